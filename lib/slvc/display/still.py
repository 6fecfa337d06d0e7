"""A live simulator's still, for print: its views at the starting settings, drawn by the library."""

import warnings
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import slvc
from slvc._checks import Counts, Floats
from slvc.display.declaration import Declaration, built
from slvc.display.plots import estimates, panels
from slvc.display.style import CORRECTED, GUIDE, LV, MORAN, THEORY, TYPES
from slvc.display.triangle import simplex, ternary
from slvc.models import LotkaVolterra, Model, Moran
from slvc.paper import _split

RUNS = 1000
_FRAMES = 301


class Lane(NamedTuple):
    model: Model
    start: Counts
    clock: float  # units of the model's t in one of the simulator's τ
    name: str
    colour: str


def lanes_of(setting: dict[str, Any]) -> list[Lane]:
    """The model of an evaluated setting, and its Moran rival if there is a race."""

    def moran_lane(moran: Moran, shares: Any, clock: float) -> Lane:
        return Lane(moran, _split(moran.size, shares).astype(np.int64), clock, "Moran", MORAN)

    model, race = built(setting["model"]), setting["race"]
    if isinstance(model, Moran):
        return [moran_lane(model, setting["start"], model.size)]
    start = np.round(setting["start"]).astype(np.int64)
    lanes = [Lane(model, start, model.volume, "Lotka-Volterra", LV)]
    if race is True:
        mapping = slvc.to_moran(model)
        lanes.append(moran_lane(mapping.moran, start, mapping.time_factor * model.volume))
    elif race and isinstance(rival := built(race), Moran):
        lanes.append(moran_lane(rival, start, race["time_factor"] * model.volume))
    return lanes


def still(declaration: Declaration) -> Figure:
    with warnings.catch_warnings(action="ignore"):  # a simulator may strain the theory on purpose
        scene = _Scene(declaration.at_start(), declaration.options)
        views = declaration.options["views"][:4]
        figure, axes = panels(min(len(views), 2), (len(views) + 1) // 2)
        for ax, view in zip(np.ravel(axes), [*views, None], strict=False):
            ax.set_title("")
            getattr(scene, view)(ax) if view else ax.set_axis_off()
    return figure


class _Scene:
    """Each public method draws the view of the same name."""

    def __init__(self, setting: dict[str, Any], options: dict[str, Any]) -> None:
        self._lanes, self._names, self._until = (
            lanes_of(setting),
            setting["names"],
            setting["until"],
        )
        self._model, self._start, self._clock, *_ = self._lanes[0]
        self._setting, self._options = setting, options

    @cached_property
    def _mapped(self) -> Lane:
        return lanes_of(self._setting | {"race": True})[-1]

    @cached_property
    def _ensembles(self) -> list[Any]:
        def runs(lane: Lane) -> Any:
            limits = {"max_time": self._until and self._until * lane.clock}
            limits["max_events"] = self._options["budget"]
            extinctions = 1 if lane.model.types == 1 else None
            return slvc.simulate(lane.model, lane.start, RUNS, extinctions, rng=1, **limits)

        return [runs(lane) for lane in self._lanes]

    @cached_property
    def _typical(self) -> list[int]:
        """For each lane, the run of median length, so that the still shows no freak."""
        if self._model.mutation is not None:
            return [0] * len(self._lanes)
        return [int(np.argsort(runs.time, kind="stable")[RUNS // 2]) for runs in self._ensembles]

    @cached_property
    def _tau(self) -> Floats:
        if self._until or self._model.mutation is not None:
            return np.linspace(0, self._until or self._start.sum(), _FRAMES)
        ends = zip(self._ensembles, self._typical, self._lanes, strict=True)
        return np.linspace(0, 1.1 * max(r.time[k] / lane.clock for r, k, lane in ends), _FRAMES)

    def _paths(self, runs: int, lane: int = 0) -> Counts:
        model, start, clock, *_ = self._lanes[lane]
        return slvc.sample_paths(model, start, self._tau * clock, runs, rng=1)

    @cached_property
    def _shown(self) -> list[Counts]:
        return [self._paths(run + 1, lane)[run] for lane, run in enumerate(self._typical)]

    def dish(self, ax: Axes) -> None:
        for k, (lane, path) in enumerate(zip(self._lanes, self._shown, strict=True)):
            kinds = np.repeat(np.arange(lane.model.types), path[_FRAMES // 10])
            seats = np.arange(len(kinds))
            places = np.sqrt((seats + 0.5) / max(len(kinds), 1)) * np.exp(2.39996j * seats)
            colours = np.array(TYPES)[np.random.default_rng(1).permutation(kinds)]
            size = min(4000 / (len(kinds) + 1) / len(self._lanes) ** 1.5, 150)
            ax.scatter(places.real + 2.3 * k, places.imag, size, colours, linewidths=0)
            ax.text(2.3 * k, -1.2, lane.name, ha="center", va="top")
        ax.set(aspect="equal", xlim=(-1.15, 2.3 * len(self._lanes) - 1.15), ylim=(-1.5, 1.15))
        ax.set_axis_off()

    def counts(self, ax: Axes) -> None:
        if len(self._lanes) > 1:
            for lane, path in zip(self._lanes, self._shown, strict=True):
                ax.plot(self._tau, path[:, 0], color=lane.colour, linewidth=1, label=lane.name)
        else:
            for counts, name in zip(self._shown[0].T, self._names, strict=True):
                ax.plot(self._tau, counts, linewidth=1, label=name)
        if self._options["deterministic"]:
            limit = slvc.deterministic_path(self._model, self._start, self._tau * self._clock)
            ax.plot(self._tau, limit, **GUIDE)
        counted = self._names[0] if len(self._lanes) > 1 else "individuals"
        ax.set(xlabel=self._options["clock"], ylabel=counted, ylim=(0, None))
        self._legend(ax)

    def step(self, ax: Axes) -> None:
        model, names = self._model, self._names
        if isinstance(model, Moran):
            pairs = np.ndindex(model.types, model.types)
            rates = model.rates(self._start)
            events = {f"{a + 1} replaces {b + 1}": rates[a, b] for a, b in pairs if a != b}
        else:
            both = zip(("birth", "death"), model.rates(self._start), strict=True)
            events = {f"{e}, {n}": r for e, row in both for n, r in zip(names, row, strict=True)}
        ax.barh(
            list(events), np.array([*events.values()]) * self._clock, color=self._lanes[0].colour
        )
        ax.set(xlabel="rate at the start")
        ax.invert_yaxis()

    def plane(self, ax: Axes) -> None:
        assert isinstance(self._model, LotkaVolterra)
        reduction, z = slvc.Reduction(self._model), np.linspace([0, 1], [1, 0], 41)
        top = 1.5 * reduction.capacity
        n = np.stack(np.meshgrid(*[np.linspace(0.05, 0.95, 10) * top] * 2), axis=-1).reshape(-1, 2)
        flow = self._model.drift(n / self._model.volume)
        ax.quiver(*n.T, *(flow / (np.hypot(*flow.T)[:, None] + 1e-12) ** 0.7).T, color="0.6")
        ax.plot(*(reduction.capacity * z).T, **GUIDE)
        ax.plot(*(reduction.capacity * reduction.slow_manifold(z)).T, **THEORY)
        ax.plot(*self._shown[0].T, color=LV, linewidth=0.8)
        ax.set(xlim=(0, top), ylim=(0, top), xlabel=self._names[0], ylabel=self._names[1], aspect=1)

    def triangle(self, ax: Axes) -> None:
        simplex(ax, self._names)
        for lane, path in zip(self._lanes, self._shown, strict=True):
            alive = path[path.any(axis=1)]
            ax.plot(*ternary(alive / alive.sum(axis=1)[:, None]), color=lane.colour, linewidth=0.8)

    def well(self, ax: Axes) -> None:
        moran = self._mapped.model
        assert isinstance(moran, Moran)
        common, rare = moran.s * moran.size * (moran.payoff[0] - moran.payoff[1])
        z = np.append(np.linspace(0, 1, 101), self._start[0] / self._start.sum())
        height = -z * (rare + (common - rare) * z / 2)
        height -= height.min()
        ax.plot(z[:-1], height[:-1], **THEORY)
        ax.plot(z[-1], height[-1], "o", color=self._lanes[0].colour, markersize=10)
        ax.set(xlabel=f"share of {self._names[0]}", ylabel="height")

    def winners(self, ax: Axes) -> None:
        self._tally(ax, "fixation_probability", "share of wins")
        if self._options["lifetimes"] and isinstance(self._model, LotkaVolterra):
            weights, x = self._start / self._model.birth, np.arange(self._model.types)
            ax.hlines(weights / weights.sum(), x - 0.4, x + 0.4, **CORRECTED, label="by 1/b")
        self._legend(ax)

    def first(self, ax: Axes) -> None:
        self._tally(ax, "first_extinction_probability", "share lost first")
        self._legend(ax)

    def _tally(self, ax: Axes, question: str, label: str) -> None:
        x = np.arange(self._model.types)
        for k, (lane, runs) in enumerate(zip(self._lanes, self._ensembles, strict=True)):
            shift = 0.3 * (k - (len(self._lanes) - 1) / 2)
            estimates(ax, x + shift, getattr(runs, question)(), lane.colour, label=lane.name)
        try:
            theory = getattr(slvc, question)(self._model, self._start)
            ax.hlines(theory, x - 0.4, x + 0.4, **THEORY, label="theory")
        except ValueError:
            pass  # the runs stand alone where there is no theory
        ax.set_xticks(x, self._names if len(x) < 4 else map(str, x + 1))
        ax.set(ylabel=label, ylim=(0, 1), xlabel=f"{RUNS:,} runs")

    def times(self, ax: Axes) -> None:
        pairs = list(zip(self._lanes, self._ensembles, strict=True))
        edges = np.linspace(0, 3 * pairs[0][1].time.mean() / self._clock, 13)
        for lane, runs in pairs:
            found = np.histogram(runs.time[runs.finished] / lane.clock, edges)[0]
            ax.stairs(found / RUNS, edges, color=lane.colour, linewidth=1.6)
        if self._model.types == 2:
            moran, start, clock, *_ = self._mapped
            tau = np.linspace(0, edges[-1], 40)
            density = slvc.extinction_time_distribution(moran, start, tau * clock).density
            ax.plot(tau, density * clock * edges[1], **THEORY)
        ax.set(xlabel=f"{self._options['clock']} at the end", ylabel="share of runs")

    def survival(self, ax: Axes) -> None:
        died = self._ensembles[0].finished.mean()
        error = np.sqrt(died * (1 - died) / RUNS)
        ax.bar(["died out", "alive"], [died, 1 - died], yerr=error, color=["0.6", TYPES[0]])
        end = [self._until * self._clock]
        (exact,) = slvc.extinction_time_distribution(self._model, self._start, end, 1).cumulative
        ax.hlines([exact, 1 - exact], [-0.45, 0.55], [0.45, 1.45], **THEORY)
        ax.set(ylabel="share of runs", ylim=(0, 1), xlabel=f"{RUNS:,} runs")

    def spread(self, ax: Axes) -> None:
        counts = self._paths(RUNS)[:, :, 0]
        edges = np.arange(-0.5, counts.max() + 5, counts.max() // 40 + 1)
        frames = [_FRAMES // 30, _FRAMES // 5, _FRAMES - 1]
        times = self._tau[frames] * self._clock
        states, laws = slvc.state_distribution(self._model, self._start, times)
        for frame, law in zip(frames, laws, strict=True):
            ax.plot(states[1:, 0], law[1:] * (edges[1] - edges[0]), **THEORY | {"linewidth": 1})
            found = np.histogram(counts[:, frame], edges)[0] / len(counts)
            ax.stairs(found, edges, fill=True, alpha=0.6, label=f"time {self._tau[frame]:.2g}")
        ax.set(xlabel="count", ylabel="share of runs", xlim=edges[[0, -1]])
        self._legend(ax)

    def stationary(self, ax: Axes) -> None:
        counts = self._paths(20)[:, _FRAMES // 5 :].reshape(-1, self._model.types)
        edges = np.linspace(0, 1, 21)

        def in_bins(states: Counts) -> Floats:
            """As in js/tally.js, each possible count gets an equal stretch of the axis."""
            return np.diff(np.clip(np.outer(states.sum(axis=1) + 1, edges) - states[:, :1], 0, 1))

        colour = self._lanes[0].colour
        ax.stairs(in_bins(counts).mean(axis=0), edges, fill=True, alpha=0.6, color=colour)
        if self._model.types <= 3 and self._model.mutation is not None:
            states, law = slvc.stationary_distribution(self._mapped.model)
            ax.plot((edges[1:] + edges[:-1]) / 2, law @ in_bins(states), **THEORY)
        ax.set(xlabel=f"share of {self._names[0]}", ylabel="share of time")

    def _legend(self, ax: Axes) -> None:
        entries = len(ax.get_legend_handles_labels()[1])
        if entries > 1:
            tight = {"handlelength": 0.9, "columnspacing": 0.6, "handletextpad": 0.3}
            place = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0}
            ax.legend(**place, **tight, ncols=min(entries, 3), fontsize=9.5)
