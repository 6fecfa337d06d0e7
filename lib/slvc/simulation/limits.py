"""Paths of a large population: the deterministic limit, and the diffusion about it."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from slvc import _checks as check
from slvc._checks import Floats
from slvc.models import Model, Moran, checked_amounts
from slvc.reduction import Reduction
from slvc.simulation._batch import Seed, random_key
from slvc.simulation._euler import Equation, EulerBatch
from slvc.simulation._schedule import run_batches


def deterministic_path(model: Model, start: ArrayLike, times: ArrayLike) -> Floats:
    """Follow the model's drift with no noise.

    Parameters
    ----------
    model : LotkaVolterra or Moran
        The Moran drift keeps every order in s, as in `Moran.drift`.
    start : array_like, shape (M,)
        The counts at time 0, which may be fractional.
    times : array_like
        Times in the model's own t, in order.

    Returns
    -------
    ndarray, shape (len(times), M)
        Counts.

    Examples
    --------
    >>> import slvc
    >>> lv = slvc.LotkaVolterra(birth=2, death=1, competition=0.1, volume=10)
    >>> slvc.deterministic_path(lv, [10], [0, 20, 200]).round(1).tolist()
    [[10.0], [45.1], [100.0]]
    """
    start, times = checked_amounts(model, start), check.times(times)
    if times[-1] == 0 or not start.any():
        return np.tile(start, (len(times), 1))
    scale = model.size if isinstance(model, Moran) else model.volume
    # In logarithms a type can come very near to extinction, and return. With mutation none does.
    logarithmic = model.mutation is None
    moving = start > 0 if logarithmic else np.full(model.types, True)

    def counts(y: Floats, floor: float = -np.inf) -> Floats:
        n = np.zeros((*y.shape[:-1], model.types))
        n[..., moving] = np.exp(np.clip(y, floor, 240)) if logarithmic else np.clip(y, 0, 1e104)
        return scale * n / n.sum(axis=-1, keepdims=True) if isinstance(model, Moran) else n

    def slope(t: float, y: Floats) -> Floats:
        n = counts(y, floor=-600)  # above zero, so that the rate per individual is defined
        return model.drift(n / scale)[moving] / (n[moving] if logarithmic else 1)

    def explosion(t: float, y: Floats) -> float:
        return float(counts(y).max() - 1e100)

    explosion.terminal = True  # type: ignore[attr-defined]
    y = np.log(start[moving]) if logarithmic else start
    grid, places = np.unique(times, return_inverse=True)
    solution = solve_ivp(
        slope, (0, grid[-1]), y, "LSODA", grid, events=explosion, rtol=1e-10, atol=1e-10
    )
    if solution.status:
        cause = "the population passes 1e100" if solution.status > 0 else solution.message
        raise ValueError(f"times go up to {times[-1]:g}, but {cause}")
    return np.where(times[:, None] > 0, counts(solution.y.T)[places], start)


def sample_sde(
    model: Model,
    start: ArrayLike,
    times: ArrayLike,
    runs: int = 1,
    rng: Seed = None,
    *,
    reduced: bool = False,
    step: float | None = None,
) -> Floats:
    """Sample the stochastic differential equation (5) or (17), or the reduced equation (47).

    The method is Euler-Maruyama, with straight lines between steps. A count that would fall below
    zero is set to zero, where it stays unless the model has mutation.

    Parameters
    ----------
    model : LotkaVolterra or Moran
        The Moran equation is of first order in s, as in the paper.
    start : array_like, shape (M,)
        As in `deterministic_path`.
    times : array_like
        Times in the model's own t, in order. They have no effect on the paths.
    runs, rng
        As in `simulate`.
    reduced : bool
        For a Lotka-Volterra model, follow the frequencies z on the slow manifold from the
        projected start, and return them multiplied by the carrying capacity.
    step : float, optional
        The time step, in the model's own t. In Eq. (5) the default lets no individual have more
        than 0.04 births or deaths a step. Otherwise it is 1/5000 of the time scale of neutral
        drift (N² in the Moran model), or 1/100 of that of selection or mutation if shorter.

    Returns
    -------
    ndarray, shape (runs, len(times), M)
        Counts, which need not be whole.

    Examples
    --------
    >>> import slvc
    >>> lv = slvc.LotkaVolterra.neutral(b0=2, d0=1, c0=0.1, volume=10, types=2)
    >>> slvc.sample_sde(lv, [10, 30], [0, 100], rng=1, reduced=True)[0, 0]
    array([25., 75.])
    """
    start, times = checked_amounts(model, start), check.times(times)
    runs = check.whole_number("runs", runs, 1)
    equation = _equation(model, reduced)
    if step is not None:
        equation = equation._replace(step=check.positive("step", step))
    if equation.step and times[-1] > 1e11 * equation.step:
        raise ValueError(f"times go up to {times[-1]:g}, too far for a step of {equation.step:g}")
    if reduced:
        if not start.any():
            raise ValueError("start must hold some individuals to be projected on the manifold")
        start = equation.size * (start / start.sum())
    paths = np.empty((runs, len(times), model.types))
    begin = partial(EulerBatch, equation, start, times, random_key(rng), paths)
    run_batches(begin, lambda batch: None, runs, bytes_per_run=1)
    return paths


def _equation(model: Model, reduced: bool) -> Equation:
    mutation = np.empty((0, 0)) if model.mutation is None else model.mutation.copy()
    if isinstance(model, Moran):
        if reduced:
            raise ValueError(
                "reduced=True needs a LotkaVolterra model: a Moran model has no fast mode"
            )
        size, turnover = float(model.size), 1 / model.size
        game = model.s * model.payoff / size
    else:
        birth, death = model.birth / model.volume, model.death / model.volume
        harm = np.ascontiguousarray(model.competition) / model.volume**2
        if not reduced:
            return Equation(birth, death, -harm, mutation, 0.0, 0.0)
        # Eq. (45) is the replicator equation whose payoffs are the growth rates at capacity.
        reduction = Reduction(model)
        size, turnover = float(reduction.capacity), reduction.reference.b0 / model.volume
        game = (birth - death)[:, None] - harm * size
    game = np.ascontiguousarray(game - game.mean(axis=0))
    fastest = np.ptp(game, axis=0).max() + turnover * (1 - mutation.diagonal().min(initial=1))
    step = 1 / max(5000 * turnover / size, 100 * fastest)
    rates = np.full(model.types, turnover)
    return Equation(rates, rates, game / size, mutation, size, float(step))
