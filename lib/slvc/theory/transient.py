"""A model's master equation followed through time, or conditioned on who wins."""

from collections.abc import Callable
from math import comb

import numpy as np
from scipy import sparse

from slvc._checks import Counts, Floats
from slvc.models import LotkaVolterra, Model, Moran
from slvc.theory import CannotAnswer, Endless
from slvc.theory.absorption import TOLERANCE, Mask, reachable
from slvc.theory.elimination import Elimination
from slvc.theory.evolution import evolve
from slvc.theory.exact import RARITY
from slvc.theory.master import Chain, capped_chain, chain_of, moran_chain, rare_total, state_limit

MOST_ENTRIES = 250_000_000  # times by states: 2 GB
LEAST_CHANCE = 1e-250  # of a win that can be conditioned on, short of underflow

Reader = Callable[[Floats], Floats]


def states_at(model: Model, start: Counts, times: Floats) -> tuple[Counts, Floats]:
    def whole(chain: Chain) -> tuple[sparse.csr_array, Reader]:
        if len(times) * len(chain.overflow) > MOST_ENTRIES:
            raise CannotAnswer(
                f"{len(times):,} times by {len(chain.overflow):,} states is beyond the limit of "
                f"{MOST_ENTRIES:,} numbers"
            )
        return chain.jumps, lambda p: p

    return _followed(model, start, times, whole)


def stopping_time(model: Model, start: Counts, times: Floats, extinctions: int) -> Floats:
    """For each time, the chance that the extinctions have happened, and its rate of increase."""

    def stopped(chain: Chain) -> tuple[sparse.csr_array, Reader]:
        return _stopped(chain.jumps, (chain.lattice.states == 0).sum(axis=1) >= extinctions)

    return _followed(model, start, times, stopped)[1]


def winning_time(model: Model, start: Counts, times: Floats, winner: int) -> Floats:
    """As `stopping_time`, given the winner: each jump is weighed by how it changes that chance."""
    chain, source, _, chances = _contest(model, start)
    chance = chances[:, winner]
    if not source @ chance > LEAST_CHANCE:
        raise ValueError(f"winner has a chance of winning below {LEAST_CHANCE:g}")
    kept = chance > LEAST_CHANCE * 1e-40
    jumps, chance = chain.jumps[kept][:, kept].tocoo(), chance[kept]
    jumps.data *= chance[jumps.coords[1]] / chance[jumps.coords[0]]
    jumps, read = _stopped(jumps.tocsr(), np.count_nonzero(chain.lattice.states[kept], axis=1) < 2)
    path = evolve(jumps, 0 * chance, source[kept], times, chain.lattice.dimension)
    return np.array([read(_whole(p)) for p in path])


def mean_winning_times(model: Model, start: Counts) -> Floats:
    _, source, occupation, chances = _contest(model, start)
    wins = source @ chances
    return occupation @ chances / np.where(wins > LEAST_CHANCE, wins, np.nan)


def _contest(model: Model, start: Counts) -> tuple[Chain, Floats, Floats, Floats]:
    """The chain, its source, the mean time in each state, and each type's chance from there."""
    rarity = float(RARITY)
    while True:
        chain = chain_of(model, start, rarity)
        source, alive = chain.source(start), chain.lattice.states > 0
        ended = alive.sum(axis=1) < 2
        running = ~ended & reachable(_stopped(chain.jumps, ended)[0], source > 0)
        if (running & ~reachable(chain.jumps.T, ended)).any():
            raise Endless
        rows, chances = chain.jumps[running], (alive & ended[:, None]).astype(float)
        leaving = rows @ ended + chain.overflow[running]
        solve = Elimination(rows[:, running], leaving, chain.lattice.dimension).solve
        occupation = np.zeros(len(source))
        occupation[running] = solve(source[running], True)
        chances[running] = solve(rows @ chances, False)
        # The share of each type's wins that the ceiling cuts off, with room for their being slow.
        lost = (occupation * chain.overflow) @ chances / np.maximum(source @ chances, LEAST_CHANCE)
        error = 10 * float(lost.max() + occupation @ chain.overflow)
        if error < TOLERANCE:
            return chain, source, occupation, chances
        rarity = rarity * 1.6 if error > 1 else rarity + np.log(error / TOLERANCE) + 3


def _stopped(jumps: sparse.csr_array, ended: Mask) -> tuple[sparse.csr_array, Reader]:
    jumps = sparse.diags_array(1.0 - ended).tocsr() @ jumps
    readings = np.array([ended, jumps @ ended])
    return jumps, lambda p: readings @ p


def _followed(
    model: Model,
    start: Counts,
    times: Floats,
    prepare: Callable[[Chain], tuple[sparse.csr_array, Reader]],
) -> tuple[Counts, Floats]:
    """Read the distribution at each time, raising the ceiling until next to nothing passes it."""
    ceiling = 0 if isinstance(model, Moran) else _first_ceiling(model, start, times[-1])
    while True:
        chain = moran_chain(model) if isinstance(model, Moran) else capped_chain(model, ceiling)
        (jumps, read), source = prepare(chain), chain.source(start)
        overflow = chain.overflow * (jumps.sum(axis=1) > 0)  # a run that has stopped stays put
        readings = np.empty((len(times), len(read(source))))
        for i, p in enumerate(evolve(jumps, overflow, source, times, chain.lattice.dimension)):
            if ceiling and p.sum() < 1 - TOLERANCE:
                break
            readings[i] = read(_whole(p))
        else:
            return chain.lattice.states, readings
        ceiling += ceiling // 2


def _first_ceiling(model: LotkaVolterra, start: Counts, time: float) -> int:
    """A total that is hard to reach so soon, or at any time, whichever is lower."""
    growth = max((model.birth - model.death).max(), 0) * time / model.volume
    mean = start.sum() * np.exp(min(growth, 40))
    births = model.birth.max() * min(time / model.volume, 1e100)
    spread = np.sqrt(mean * np.exp(min(growth, 40)) * min(births, 10))
    ceiling = int(mean + 10 * spread) + 30
    try:
        ceiling = min(ceiling, rare_total(model, start + (not start.any()), 20 + np.log1p(births)))
    except CannotAnswer:  # a population with no bound can still be followed for a while
        if comb(ceiling + model.types, model.types) > state_limit(model.types):
            raise
    return max(ceiling, 2)


def _whole(p: Floats) -> Floats:
    if not abs(p.sum() - 1) < TOLERANCE:
        raise CannotAnswer("the times are too long to follow accurately")
    p = np.maximum(p, 0)
    return p / p.sum()
