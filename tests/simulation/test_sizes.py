"""Calls that could not fit in memory, or could not finish, say so before they begin."""

import tracemalloc

import pytest

import slvc
from slvc import LotkaVolterra, Moran
from slvc.simulation import paths

SMALL = Moran.neutral(10, 2), [5, 5]


@pytest.mark.parametrize(
    "call",
    [
        lambda: slvc.simulate(*SMALL, runs=1e9),
        lambda: slvc.sample_paths(*SMALL, range(1000), runs=1e6),
        lambda: slvc.sample_sde(*SMALL, [1], runs=1e9),
    ],
)
def test_too_many_runs_are_refused(call):
    with pytest.raises(ValueError, match="^runs.*limit of 4 GB"):
        call()


def test_a_record_is_refused_only_if_the_run_is_too_long_for_it(monkeypatch):
    monkeypatch.setattr(paths, "RECORD_BYTES", 0)
    assert slvc.trajectory(*SMALL, rng=1, max_events=1e9).finished
    endless = Moran(1000, 1, [[0, 1], [1, 0]]), [500, 500]
    tracemalloc.start()
    with pytest.raises(ValueError, match="limit of 5,000,000 events"):
        slvc.trajectory(*endless, rng=1, max_events=1e9)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("max_events", [10**7, None])
@pytest.mark.parametrize(
    "model", [Moran.constant(10**9, 0.01, [1, 0]), LotkaVolterra([2.01, 2], 1, 0.1, 1e8)]
)
def test_a_win_that_is_out_of_reach_is_announced_before_any_run(model, max_events):
    with pytest.raises(RuntimeWarning, match="too large to simulate.*999,999,999 events"):
        slvc.simulate(model, [1, 10**9 - 1], max_events=max_events)
