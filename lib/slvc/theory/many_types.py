"""A rough error for a first-order answer about more types than the corrected method follows.

Each class is set against all the rest, and the two theories' coefficients are compared there.
"""

import numpy as np

from slvc._checks import Floats
from slvc.models import restricted
from slvc.theory import Approximation, CannotAnswer, corrected, first_order, remainder
from slvc.theory.classes import Classes
from slvc.theory.reach import Question

MOST_POINTS = 20  # beyond so many classes, they are all compared at the start


def error_of(question: Question, value: Floats) -> Approximation:
    model, start = question.model, question.start
    classes = Classes.of_model(model, start)
    contest = corrected.contest_of(model, classes)
    moran, time_factor = first_order.equivalent(model)
    game = moran.size * moran.s * restricted(moran, classes.representatives).payoff

    # To first order, a chance of fixing feels selection as it is a third of the way there.
    unit = np.eye(len(classes))
    z = (2 * contest.z + unit) / 3 if len(classes) <= MOST_POINTS else contest.z[None]
    motion, own = contest.motion(z), (unit * z).sum(axis=1)
    contrast = (unit - z) / (1 - own)[:, None]
    loading = (contrast[:, None, :] @ motion.covariance(z))[:, 0]
    spread = (loading * contrast).sum(axis=1) * own * (1 - own)
    advantage = (contrast * motion.growth - loading * z).sum(axis=1)
    slip = np.log(contest.z * start.sum() / classes.totals)
    missed = (advantage / spread - (contrast * (z @ game.T)).sum(axis=1) / 2) * (1 - contest.z)

    if not (spread > 0).all():
        raise CannotAnswer(remainder.STRONG)
    if question.timed:
        clock = np.abs(np.log(spread * moran.size**2 / time_factor / 2)).max()
        late = (contest.lifetime / 2 + np.abs(contest.luck)).max() / value
        error = clock + late + np.abs(slip).max() + np.abs(missed).max()
    elif question.last:
        # Away from neutrality, errors in selection count up to twice as much.
        baseline = start / start.sum()
        weight = 1 + np.minimum(np.abs(np.log(np.maximum(value, 1e-9) / baseline)).max(), 1)
        error = (np.abs(slip + missed) * weight).max()
    else:  # the commonest type is the first to go only if it outlasts none of the others
        error = np.abs(slip).max() * min(model.types, 6) + 2 * np.abs(missed).max()
    error = error + remainder.selection_error(contest) * (1 + np.ptp(game, axis=0).max() / 4)
    error += contest.wobble * contest.variety / 2 + contest.tilt / 2
    return Approximation(value, error + 0 * value, "its many types differ beyond first order")
