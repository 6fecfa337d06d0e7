"""An explorer's controls: the stops that a chapter lists, and the finer values between them."""

import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral, Real
from typing import Any

_POSITIONS = 100  # the fewest that a numeric slider has with a kernel, unless it is whole


@dataclass(frozen=True)
class Control:
    argument: str
    label: str
    stops: tuple[Any, ...]
    texts: tuple[str, ...]
    start: int
    numeric: bool  # or else its stops are categories, with nothing between them

    @cached_property
    def values(self) -> tuple[Any, ...]:
        """The stops and round numbers between them, about as many in each gap."""
        if not self.numeric:
            return self.stops
        whole = all(isinstance(stop, Integral) for stop in self.stops)
        values = [self.stops[0]]
        for first, last in itertools.pairwise(self.stops):
            low, high = sorted([float(first), float(last)])
            step = _round_down((high - low) * (len(self.stops) - 1) / _POSITIONS)
            step = max(round(step), 1) if whole else step
            multiples = range(math.floor(low / step + 1e-6) + 1, math.ceil(high / step - 1e-6))
            between = [k * step if whole else float(f"{k * step:.12g}") for k in multiples]
            values += [*(between if first < last else between[::-1]), last]
        return tuple(values)

    def nearest_stop(self, value: Any) -> Any:
        return min(self.stops, key=lambda stop: abs(stop - value)) if self.numeric else value


def control(draw: Callable[..., Any], argument: str, label: str, choices: Any) -> Control:
    parameter = inspect.signature(draw).parameters.get(argument)
    if parameter is None:
        raise ValueError(f"the slider {argument} is not an argument of the function that draws")
    if isinstance(choices, str) or not isinstance(choices, Iterable):
        raise ValueError(f"the slider {argument} needs a list of values, not {choices!r}")
    stops = tuple(choices.values() if isinstance(choices, Mapping) else choices)
    texts = tuple(map(text_of, choices if isinstance(choices, Mapping) else stops))
    if len(stops) < 2:
        raise ValueError(f"the slider {argument} needs at least two values")
    numeric = not isinstance(choices, Mapping) and _is_scale(stops)
    default = stops[0] if parameter.default is inspect.Parameter.empty else parameter.default
    for start, stop in enumerate(stops):
        if stop is default or text_of(stop) == text_of(default):  # forgives rounding in linspace
            return Control(argument, label, stops, texts, start, numeric)
    raise ValueError(f"the default {argument}={default!r} is not one of that slider's values")


def text_of(value: Any) -> str:
    if isinstance(value, Real) and not isinstance(value, Integral):
        return f"{round(float(value), 12) + 0.0:g}"
    return str(value)


def _is_scale(stops: tuple[Any, ...]) -> bool:
    if not all(isinstance(s, Real) and not isinstance(s, bool) and math.isfinite(s) for s in stops):
        return False
    gaps = [float(last) - float(first) for first, last in itertools.pairwise(stops)]
    return min(gaps) > 0 or max(gaps) < 0


def _round_down(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return power * max((k for k in (2, 5) if k * power <= value), default=1)
