"""The names of types, and values that come labelled by them: dicts, Series and DataFrames."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from numpy.typing import ArrayLike

from slvc import _checks as check

Names = tuple[str, ...] | None
PerType = ArrayLike | Mapping[str, Any]


def checked_names(names: Iterable[str] | None, *parameters: object) -> Names:
    """Without `names`, take those of the first parameter that is labelled with strings."""
    if names is None:
        for labels in (labels for value in parameters for labels in _labels(value)):
            if labels and all(isinstance(label, str) for label in labels):
                return checked_names(labels)
        return None
    ordered = isinstance(names, Iterable) and not isinstance(names, str | set | frozenset)
    listed = tuple(names) if ordered else ()
    if not listed or not all(isinstance(name, str) for name in listed):
        raise ValueError(f"names must be a list of strings, one a type, not {names!r}")
    if len(set(listed)) < len(listed):
        raise ValueError(f"names must all differ: {listed}")
    return tuple(map(str, listed))


def in_order(name: str, value: PerType, names: Names, matrix: bool = False) -> ArrayLike:
    """Put the last axis of a labelled value, or both axes of a `matrix`, in the model's order."""
    if isinstance(value, Mapping):
        if names is None:
            raise ValueError(f"{name} is a dict, but the model has no names to match: give it some")
        entries = list(value.values())
        value = [entries[i] for i in _positions(name, list(value), names)]
        if not matrix:
            return check.numbers(name, value).T
    if matrix and isinstance(value, list | tuple):
        return [in_order(name, row, names) for row in value]  # type: ignore[return-value]
    if not (axes := _labels(value)):
        return value
    array = check.numbers(name, value)
    for axis, labels in list(enumerate(axes))[0 if matrix else -1 :]:
        if labels == list(range(len(labels))):  # pandas' way of having no labels
            continue
        if names is not None:
            array = array.take(_positions(name, labels, names), axis)
        elif not (
            all(isinstance(label, Integral) for label in labels) and labels == sorted(labels)
        ):
            check.warn(
                f"{name} has the labels {labels}, but the model has no names, so it is read by "
                "position; give the model names=, or pass an array",
                UserWarning,
            )
    return array


def shown(names: Names, types: int) -> list[str]:
    """How tables call the types: by name, or else numbered from 1 as in the text."""
    return list(names or map(str, range(1, types + 1)))


def _labels(value: object) -> list[list[Any]]:
    if isinstance(value, Mapping):
        return [list(value)]
    return [list(axis) for axis in getattr(value, "axes", [])]


def _positions(name: str, labels: Sequence[Any], names: tuple[str, ...]) -> list[int]:
    if len(labels) != len(names) or set(labels) != set(names):
        raise ValueError(
            f"{name} must be labelled with each of the model's names {list(names)} once, "
            f"not with {labels}"
        )
    return [labels.index(label) for label in names]
