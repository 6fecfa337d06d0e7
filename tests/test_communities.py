"""Communities from outside the book. Each method is right, warns, or refuses with advice."""

import warnings

import numpy as np
import pytest

import slvc
from benchmarks import approximations
from slvc import LotkaVolterra, Moran

rng = np.random.default_rng(2017)


def scattered(types, spread, volume):
    birth, death, *competition = 1 + spread * rng.uniform(-1, 1, (types + 2, types))
    return LotkaVolterra(2.5 * birth, 0.8 * death, 0.3 * np.array(competition), volume)


def paired(own, other, volume):
    return LotkaVolterra([1.5, 1.52], 0.5, [[own, other], [other, own]], volume)


COMMUNITIES = {
    "thirty neutral types": (LotkaVolterra.neutral(1.7, 0.4, 0.2, 23, 30), [2, 5, 8] * 10),
    "twelve unequal types": (scattered(12, 0.02, 21), [10] * 12),
    "five unequal types": (scattered(5, 0.02, 18), [30, 10, 20, 25, 17]),
    "one rare invader": (LotkaVolterra([2.06, 2], 1, 0.05, 7.5), [1, 149]),
    "two rare types": (Moran(150, 0.02, [[1, 0, 2], [0, 1, 1], [1, 1, 0]]), [2, 3, 145]),
    "strong selection": (LotkaVolterra([3, 1.6], [1, 0.7], [[1, 1.4], [0.5, 0.8]], 50), [12, 60]),
    "strong bistability": (paired(1, 1.9, 120), [38, 44]),
    "unequal turnover": (LotkaVolterra([1.1, 2, 3.5], [0.1, 1, 2.5], 1, 90), [20, 30, 40]),
    "long coexistence": (paired(1, 0.84, 130), [60, 80]),
    "founders in an empty habitat": (LotkaVolterra([2, 2.1], 1.2, 0.01, 2), [3, 4]),
}
# The fraction by which a silent answer may be off, beyond four standard errors.
ALLOWED = {"diffusion": 0.1, "corrected": 0.1, "exact": 0}
RUNS = 4000


@pytest.mark.parametrize("name", COMMUNITIES)
def test_no_method_is_silently_wrong(name):
    model, start = COMMUNITIES[name]
    runs = slvc.simulate(model, start, RUNS, rng=1, max_events=None)
    for question in (
        "fixation_probability",
        "first_extinction_probability",
        "mean_extinction_time",
    ):
        estimate = getattr(runs, question)()
        for method, allowed in ALLOWED.items():
            if method == "exact" and name == "unequal turnover":
                continue  # slow, and checked against reference values elsewhere
            with warnings.catch_warnings(record=True, action="always") as caught:
                try:
                    answer = getattr(slvc, question)(model, start, method=method)
                except ValueError as refusal:
                    assert "Use simulate" in str(refusal)
                    continue
            assert all(warning.category is slvc.ApproximationWarning for warning in caught)
            slack = allowed * estimate.value
            error = np.maximum(estimate.error, 1 / RUNS)
            right = np.all(np.abs(answer - estimate.value) <= 4 * error + slack)
            assert right or (caught and method != "exact"), (question, method, answer, estimate)


def test_warnings_follow_the_error_on_random_communities():
    """The measurement of `make verify`, on fewer and smaller communities."""
    kinds = [(LotkaVolterra, 2, 3, (30, 60)), (Moran, 2, 1, (20, 3000)), (Moran, 3, 1, (20, 60))]
    for method, shares in approximations.shares(40, seed=1, kinds=kinds).items():
        assert shares.unwarned > 30 and shares.right > 20
        assert shares.wrong <= approximations.MOST_SILENT * shares.unwarned
        assert method == "auto" or shares.warned <= approximations.MOST_NEEDLESS * shares.right
