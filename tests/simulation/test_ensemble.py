import numpy as np
import pytest

import slvc
from slvc import LotkaVolterra, Moran
from slvc.simulation import Estimate

LV = LotkaVolterra.neutral(2, 1, 0.1, volume=2, types=3)
MORAN = Moran.neutral(20, 3)
START = [10, 6, 4]
both = pytest.mark.parametrize("model", [LV, MORAN], ids=["Lotka-Volterra", "Moran"])


@both
@pytest.mark.parametrize("extinctions", [0, 1, 2, None])
def test_runs_stop_at_the_last_extinction_asked_for(model, extinctions):
    runs = slvc.simulate(model, START, 200, extinctions, rng=1)
    lost = runs.final == 0
    assert runs.finished.all()
    assert (lost.sum(axis=1) == (2 if extinctions is None else extinctions)).all()
    np.testing.assert_array_equal(np.isfinite(runs.extinction_times), lost)
    np.testing.assert_array_equal(np.where(lost, runs.extinction_times, 0).max(axis=1), runs.time)


@both
def test_a_run_depends_only_on_the_seed_and_its_number(model):
    many = slvc.simulate(model, START, 500, rng=7, workers=1)
    for runs, workers in [(1, 1), (17, 2), (500, 3), (100, 200)]:
        few = slvc.simulate(model, START, runs, rng=np.random.default_rng(7), workers=workers)
        for name in ("final", "extinction_times", "time", "events"):
            np.testing.assert_array_equal(getattr(few, name), getattr(many, name)[:runs])


def test_a_generator_moves_on():
    rng = np.random.default_rng(1)
    first, second = (slvc.simulate(LV, START, 100, rng=rng).time for _ in range(2))
    assert not np.isin(first, second).any()


def test_estimates_match_the_neutral_answers():
    runs = slvc.simulate(MORAN, START, 20_000, rng=1)
    wins, first = runs.fixation_probability(), runs.first_extinction_probability()
    assert (abs(wins.value - np.array(START) / 20) < 4 * wins.error).all()
    np.testing.assert_allclose(wins.error, (runs.final > 0).std(axis=0) / np.sqrt(20_000))
    exact = slvc.first_extinction_probability(MORAN, START, method="exact")
    assert (abs(first.value - exact) < 4 * first.error).all()
    for extinctions in (1, 2):
        time = runs.mean_extinction_time(extinctions)
        exact = slvc.mean_extinction_time(MORAN, START, extinctions, method="exact")
        assert abs(time.value - exact) < 4 * time.error
    assert time.error == pytest.approx(runs.time.std(ddof=1) / np.sqrt(20_000))


def test_the_last_type_left_has_fixed_even_if_it_then_dies():
    model = LotkaVolterra(1, [1.5, 2], 0, 1)
    to_one, to_none = (slvc.simulate(model, [3, 5], 300, k, rng=1) for k in (1, 2))
    assert not to_none.final.any()
    np.testing.assert_array_equal(*(r.fixation_probability().value for r in (to_one, to_none)))
    assert to_none.mean_extinction_time(1).value == to_one.mean_extinction_time().value


@both
def test_absent_types_never_count_as_extinctions(model):
    runs = slvc.simulate(model, [12, 0, 8], 100, extinctions=1, rng=1)
    assert not runs.extinction_times[:, 1].any()
    first = runs.first_extinction_probability().value
    assert first[1] == 0
    assert first.sum() == pytest.approx(1)
    assert (runs.time > 0).all()


@pytest.mark.parametrize(
    ("model", "start"),
    [(LV, [0, 7, 0]), (MORAN, [0, 20, 0]), (Moran.neutral(5, 1), [5]), (LV, [0, 0, 0])],
)
def test_with_no_rival_a_run_ends_at_once(model, start):
    runs = slvc.simulate(model, start, 3, rng=1)
    assert runs.finished.all() and not runs.time.any() and not runs.events.any()
    np.testing.assert_array_equal(runs.fixation_probability().value, np.sign(start))
    assert not runs.first_extinction_probability().value.any()
    assert runs.mean_extinction_time().value == 0
    assert "nan" not in repr(runs)


@pytest.mark.parametrize(
    ("model", "start", "final"),
    [
        (LotkaVolterra([0, 0, 0], 0, 0, 1), [1, 2, 3], [1, 2, 3]),
        (LotkaVolterra(0, [0, 0, 1], 0, 1), [1, 2, 3], [1, 2, 0]),
        (Moran.constant(6, 1, [-1, -1, -1]), [1, 2, 3], [1, 2, 3]),
        (LotkaVolterra(0, [0, 0, 1e60], 0, 1), [1, 2, 3], [1, 2, 0]),
        (Moran.constant(2**30, 1, [-1, -1]), [2**29] * 2, [2**29] * 2),
    ],
)
@pytest.mark.filterwarnings("ignore:the population is too large")
def test_a_total_rate_of_zero_is_marked(model, start, final):
    with pytest.warns(RuntimeWarning, match="5 of 5 runs.*no event can happen"):
        runs = slvc.simulate(model, start, 5, rng=1)
    assert not runs.finished.any() and np.isfinite(runs.time).all()
    assert (runs.final == final).all()


@both
def test_max_time_cuts_runs_and_estimates_say_so(model):
    whole = slvc.simulate(model, START, 400, rng=1)
    limit = np.median(whole.time)
    cut = slvc.simulate(model, START, 400, rng=1, max_time=limit)
    np.testing.assert_array_equal(cut.finished, whole.time <= limit)
    np.testing.assert_array_equal(cut.time, np.minimum(whole.time, limit))
    with pytest.warns(RuntimeWarning, match="200 of 400 runs.*lower bound"):
        wins = cut.fixation_probability()
    assert wins.unfinished == 200
    assert wins.value.sum() == pytest.approx(0.5)
    with pytest.warns(RuntimeWarning, match="lower bound"):
        time = cut.mean_extinction_time()
    assert time.value == pytest.approx(cut.time.mean())
    for result in (cut, wins, time):
        assert "200 unfinished" in repr(result) and "200 unfinished" in result._repr_html_()


@pytest.mark.parametrize("budget", [1, 255, 256, 257])
def test_the_event_budget_is_exact(budget):
    whole = slvc.simulate(LV, START, 400, rng=1)
    with pytest.warns(RuntimeWarning, match=f"max_events={budget}"):
        cut = slvc.simulate(LV, START, 400, rng=1, max_events=budget)
    np.testing.assert_array_equal(cut.events, np.minimum(whole.events, budget))
    np.testing.assert_array_equal(cut.finished, whole.events <= budget)


def test_a_run_that_ends_on_its_last_allowed_event_has_finished():
    assert slvc.simulate(Moran.neutral(2, 2), [1, 1], 5, max_events=1).finished.all()


def test_the_default_budget_stops_a_model_that_never_ends():
    with pytest.warns(RuntimeWarning, match="max_events"):
        assert not slvc.simulate(LotkaVolterra([1, 1], 0, 0, 1), [1, 1], 2).finished.any()


def test_questions_that_the_runs_did_not_reach_are_refused():
    runs = slvc.simulate(LV, START, 10, extinctions=1, rng=1)
    for question in (runs.fixation_probability, lambda: runs.mean_extinction_time(2)):
        with pytest.raises(ValueError, match="stopped at extinctions=1"):
            question()
    assert "fixation" not in repr(runs)


def test_tables():
    runs = slvc.simulate(LotkaVolterra(0, [0, 1], 0, 1), [2, 1], 10_000, rng=1)
    assert repr(runs.fixation_probability()).splitlines() == [
        "type  fixation probability",
        "   1                 1 ± 0",
        "   2                 0 ± 0",
        "10,000 runs; ± one standard error",
    ]
    assert "<td>1.235 ± 0.012</td>" in Estimate("time", 1.23456, 0.0123, 10, 0)._repr_html_()
    assert runs._repr_html_().count("<tr>") == 3


@pytest.mark.parametrize("start", [(10, 6, 4), np.array(START, np.uint8), [10.0, 6.0, 4.0]])
def test_any_whole_counts_will_do(start):
    np.testing.assert_array_equal(*(slvc.simulate(LV, s, 5, rng=1).time for s in (start, START)))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("start", x) for x in ([-1, 11, 10], [0.5, 9.5, 10], [np.nan, 1, 1], [20], [1, 1, 1])),
        *(("runs", x) for x in (0, 1.5, "many")),
        *(("extinctions", x) for x in (-1, 3, 0.5)),
        *(("rng", x) for x in (-1, 0.5, "seed")),
        *(("max_time", x) for x in (-1, np.nan)),
        ("max_events", 0),
        ("workers", 0),
        ("executor", "dask"),
        ("model", "Moran"),
        ("model", Moran.neutral(20, 3, mutation=np.full((3, 3), 1 / 3))),
    ],
)
def test_bad_input_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} "):
        slvc.simulate(**{"model": MORAN, "start": START, name: value})
