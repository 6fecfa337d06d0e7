"""Labelled values are matched to a model's names, and never read in the wrong order unannounced."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_equal

import slvc
from slvc import LotkaVolterra, Moran
from slvc.models import checked_start, restricted

NAMES = ("oak", "ash", "<elm>")
LV = LotkaVolterra([2, 2, 2.02], 1, 0.1, 6, names=NAMES)
MORAN = Moran.constant(60, 0.01, [0, 0, 1], names=NAMES)


class Labelled:
    """The little that the library asks of a pandas Series or DataFrame."""

    def __init__(self, values, *axes):
        self.values, self.axes = np.array(values), axes

    def __array__(self, dtype=None, copy=None):
        return np.array(self.values, dtype)


SHUFFLED = [{"<elm>": 40, "oak": 20, "ash": 0}, Labelled([40, 20, 0], ["<elm>", "oak", "ash"])]


@pytest.mark.parametrize("start", SHUFFLED)
@pytest.mark.parametrize("model", [LV, MORAN])
@pytest.mark.parametrize(
    "call",
    [
        lambda m, n: slvc.fixation_probability(m, n, "exact"),
        lambda m, n: slvc.first_extinction_probability(m, n, "exact"),
        lambda m, n: slvc.mean_extinction_time(m, n, method="exact"),
        lambda m, n: slvc.state_distribution(m, n, [1]),
        lambda m, n: slvc.simulate(m, n, 3, rng=1).final,
        lambda m, n: slvc.trajectory(m, n, rng=1).counts,
        lambda m, n: slvc.sample_paths(m, n, [5], rng=1),
        lambda m, n: slvc.sample_sde(m, n, [5], rng=1),
        lambda m, n: slvc.deterministic_path(m, n, [5]),
        lambda m, n: m.rates(n),
        lambda m, n: slvc.Reduction(LV).projected_start(n),
    ],
)
def test_a_start_is_matched_by_name(call, model, start):
    assert_equal(call(model, start), call(model, [20, 0, 40]))


def test_a_winner_can_be_named():
    by_name, by_number = (
        slvc.extinction_time_distribution(MORAN, [20, 0, 40], [900], winner=winner)
        for winner in ("<elm>", 2)
    )
    assert_equal(by_name, by_number)


@pytest.mark.parametrize(
    "start",
    [
        {"oak": 20, "ash": 40},
        {"oak": 20, "ash": 40, "<elm>": 0, "yew": 0},
        Labelled([20, 20, 20], ["oak", "oak", "ash"]),
        Labelled([10, 20, 30], [2, 0, 1]),
    ],
)
def test_wrong_or_missing_labels_are_refused(start):
    with pytest.raises(ValueError, match="^start must be labelled"):
        checked_start(MORAN, start)


@pytest.mark.filterwarnings("error")
def test_a_model_without_names_says_that_it_ignores_labels():
    unnamed = replace(MORAN, names=None)
    for model, index in [(MORAN, range(3)), (unnamed, range(3)), (unnamed, [4, 7, 8])]:
        assert_equal(checked_start(model, Labelled([10, 20, 30], index)), [10, 20, 30])
    for index in (NAMES, [2, 0, 1]):
        with pytest.warns(UserWarning, match="no names") as caught:
            answer = slvc.fixation_probability(unnamed, Labelled([0, 0, 60], index), "exact")
        assert_equal(answer, [0, 0, 1])
        assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="no names"):
        checked_start(unnamed, SHUFFLED[0])


def test_parameters_give_the_names_and_are_matched_to_them():
    expected = LotkaVolterra([2, 3], [1, 0], [[1, 2], [3, 4]], 1, names=["a", "b"])
    for matrix in (
        Labelled([[3, 4], [1, 2]], ["b", "a"], ["a", "b"]),
        Labelled([[2, 1], [4, 3]], [0, 1], ["b", "a"]),
        {"b": {"b": 4, "a": 3}, "a": [1, 2]},
    ):
        assert LotkaVolterra({"a": 2, "b": 3}, Labelled([0, 1], "ba"), matrix, 1) == expected
        assert_equal(Moran(5, 1, matrix, names=["a", "b"]).payoff, expected.competition)


def test_names_are_carried_and_shown():
    mapping = slvc.to_moran(LV)
    assert slvc.to_lotka_volterra(mapping.moran, 2, 1, 0.1).names == NAMES
    assert restricted(MORAN, np.array([2, 0])).names == ("<elm>", "oak")
    runs = slvc.simulate(MORAN, [20, 20, 20], 5, rng=1)
    for table in (mapping, runs, runs.fixation_probability()):
        assert "<elm>" in repr(table) and "&lt;elm&gt;" in table._repr_html_()
