"""Turn what a user typed into clean values, or raise a ValueError that names the argument."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]

LARGEST_COUNT = 2**53  # beyond this, floats no longer tell whole numbers apart


def numbers(name: str, value: ArrayLike, minimum: float = -np.inf) -> Floats:
    """Return a copy of `value` as finite floats, none below `minimum`."""
    try:
        if np.asarray(value).dtype.kind in "USc":
            raise TypeError
        array = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must hold real numbers in a regular shape: {value!r}") from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite: {value!r}")
    if (array < minimum).any():
        raise ValueError(f"{name} must be at least {minimum:g}, but holds {array.min():g}")
    return array


def number(name: str, value: Any, minimum: float = -np.inf) -> float:
    array = numbers(name, value, minimum)
    if array.ndim:
        raise ValueError(f"{name} must be a single number, not of shape {array.shape}")
    return float(array)


def positive(name: str, value: Any) -> float:
    result = number(name, value)
    if result <= 0:
        raise ValueError(f"{name} must be positive, not {result:g}")
    return result


def whole_numbers(name: str, value: ArrayLike, minimum: int = 0) -> Counts:
    array = numbers(name, value, minimum)
    if (array != np.round(array)).any():
        raise ValueError(f"{name} must be whole, not fractional: {value!r}")
    if (array > LARGEST_COUNT).any():
        raise ValueError(f"{name} must be at most 2**53, but holds {array.max():g}")
    return array.astype(np.int64)


def whole_number(name: str, value: Any, minimum: int = 0) -> int:
    number(name, value)
    return int(whole_numbers(name, value, minimum))


def shaped(name: str, array: Floats, shape: tuple[int, ...]) -> Floats:
    """Return `array` read-only in the given shape; a single number fills it."""
    if array.ndim and array.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, not {array.shape}")
    result = np.broadcast_to(array, shape).copy()
    result.flags.writeable = False
    return result


def per_type(name: str, value: ArrayLike, types: int, minimum: float = 0) -> Floats:
    """Return one state or a stack of states, with the types along the last axis."""
    array = numbers(name, value, minimum)
    if array.shape[-1:] != (types,):
        raise ValueError(f"{name} must have {types} entries, one a type, not shape {array.shape}")
    return array


def frequencies(name: str, value: ArrayLike, types: int) -> Floats:
    # The slack lets through a last entry computed as one minus the rest, and finite differences.
    array = per_type(name, value, types, minimum=-1e-9)
    if (np.abs(array.sum(axis=-1) - 1) > 1e-4).any():
        raise ValueError(f"{name} must hold all {types} frequencies, which sum to 1")
    return np.maximum(array, 0)


def times(value: ArrayLike) -> Floats:
    array = numbers("times", value, 0)
    if array.ndim != 1 or not array.size:
        raise ValueError(f"times must be a list of at least one time, not of shape {array.shape}")
    if (np.diff(array) < 0).any():
        raise ValueError("times must be in increasing order")
    return array
