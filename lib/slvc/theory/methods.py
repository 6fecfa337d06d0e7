"""What each method does with a question."""

from collections.abc import Callable
from contextlib import suppress

from slvc._checks import Floats
from slvc.theory import CannotAnswer, corrected, exact, first_order, verdict
from slvc.theory.reach import Question, exact_seconds

PATIENCE = 4  # seconds that method="auto" will spend on the master equation


def _diffusion(question: Question, method: str = "diffusion") -> Floats:
    value = question.put_to(first_order)
    verdict.check_first_order(question, value, method)
    return value


def _exact(question: Question) -> Floats:
    return question.put_to(exact)


def _corrected(question: Question) -> Floats:
    answer = question.put_to(corrected)
    verdict.check(question, answer, "corrected")
    return answer.value


def _auto(question: Question) -> Floats:
    """The master equation is given longer when the corrected answer will not do."""
    seconds = exact_seconds(question)
    if seconds <= PATIENCE and (value := _exact_or_none(question)) is not None:
        return value
    second_chance = PATIENCE < seconds <= 2 * PATIENCE
    try:
        answer = question.put_to(corrected)
    except CannotAnswer as refusal:
        if second_chance and (value := _exact_or_none(question)) is not None:
            return value
        if isinstance(refusal, corrected.TooMany):
            with suppress(CannotAnswer):
                return _diffusion(question, "auto")
        raise
    doubtful = verdict.worst(question, answer) > verdict.TOLERATED["auto"]
    if second_chance and doubtful and (value := _exact_or_none(question)) is not None:
        return value
    verdict.check(question, answer, "auto")
    return answer.value


def _exact_or_none(question: Question) -> Floats | None:
    with suppress(CannotAnswer):
        return question.put_to(exact)
    return None


METHODS: dict[str, Callable[[Question], Floats]] = {
    "diffusion": _diffusion,
    "exact": _exact,
    "corrected": _corrected,
    "auto": _auto,
}
