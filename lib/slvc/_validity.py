"""Warnings for models that lie outside the reach of an approximation."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from slvc import _checks as check
from slvc.models import Model, Moran
from slvc.reduction import Reduction

WEAK = 0.2  # the largest relative departure of a rate that counts as weak selection
LARGE = 20  # the smallest effective population that counts as large

_quiet = ContextVar("quiet", default=False)


class ApproximationWarning(UserWarning):
    """An answer rests on an approximation that this model strains."""


def warn(message: str) -> None:
    """Warn at the line of the first caller outside this package."""
    if not _quiet.get():
        check.warn(message, ApproximationWarning)


@contextmanager
def quietly() -> Iterator[None]:
    """Silence `warn` without touching the filters, which every thread shares."""
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


def warn_unless_weak_and_large(model: Model) -> None:
    for strain in strains(model):
        warn(strain)


def strains(model: Model) -> Iterator[str]:
    """Each assumption of the first-order theory that the model breaks."""
    if isinstance(model, Moran):
        departures = {"a fitness": model.s * model.payoff}
        measure, size = "N", float(model.size)
    else:
        reduction = Reduction(model)
        b0, d0, _, epsilon = reduction.reference
        departures = {
            "a growth rate": epsilon * reduction.phi,
            "a competition rate": epsilon * reduction.gamma,
        }
        if (turnover := np.abs(model.birth / b0 - 1).max()) > WEAK * (1 + 1e-9):
            yield f"turnover is unequal: a birth rate departs by {turnover:.3g}, above {WEAK}"
        # This is 1 over the squared relative size of the fluctuations about the capacity.
        size = reduction.capacity * (b0 - d0) / b0
        measure = f"the capacity {reduction.capacity:g} times (b0 - d0)/b0"
    if size < LARGE * (1 - 1e-9):
        yield f"the population is small: {measure} is {size:.3g}, below {LARGE}"
    largest, name = max((np.abs(values).max(), name) for name, values in departures.items())
    if largest > WEAK * (1 + 1e-9):
        yield f"selection is not weak: {name} departs from neutral by {largest:.3g}, above {WEAK}"
