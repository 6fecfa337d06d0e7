// Histograms that fill in under a theory's curve: of times, of a count, and of a frequency.

import { SAMPLES } from "../engine/trial.js";
import { counted, figures, percent, range, roundUp, sum } from "../numbers.js";
import { estimate, FREQUENCY_BINS, occupancy, proportion } from "../tally.js";
import { ceiling, spreading, stationary } from "../theory/laws.js";
import { meanTimeWords } from "../words.js";
import { laneKey } from "./colours.js";
import { percentTicks, ticks } from "./plot.js";
import { remembered } from "./remembered.js";

/** `bars` has a list of {from, to, value, low, high} for each lane. */
function histogram(plot, scene, bars, curve, { top, ...axes }) {
  const tallest = Math.max(0, ...bars.flat().map((bar) => (bar.value ? bar.high : 0)));
  const y = [0, Math.min(roundUp(Math.max(top, tallest)), 1)];
  plot.axes({ y, yTicks: percentTicks(y[1]), yLabel: "share of runs", ...axes });
  plot.clipped(() => {
    for (const [lane, list] of bars.entries()) {
      for (const { from, to, value, low, high } of list.filter((bar) => bar.value)) {
        const width = (0.92 * (to - from)) / bars.length;
        const left = from + 0.04 * (to - from) + lane * width;
        plot.bar([left, left + width], [0, value], plot.colours[scene.lanes[lane].name], 0.65);
        plot.errorBar(left + width / 2, low, high);
      }
    }
    if (curve) plot.line(curve, plot.colours.ink, { width: 2 });
  });
}

const peak = (curve) => Math.max(...curve.map(([, y]) => y));
const runsLabel = ({ runs }) => (runs ? counted(runs, "run") : "no runs yet");

export function times() {
  const [bins, fine] = [12, 8];
  const curveOf = remembered((scene, until) => {
    const ended = scene.theory.ended?.(until, bins * fine);
    return ended
      ?.slice(1)
      .map((p, k) => [(until * (k + 0.5)) / bins / fine, (p - ended[k]) * fine]);
  });

  /** The theory sets the axis, unless the runs show it to be far out. */
  function axisOf({ theory, span }, tally) {
    const expected = Number.isFinite(theory.meanTime) ? theory.meanTime : span / 2;
    const seen = tally.runs >= 20 ? tally.meanTime().value || expected : expected;
    return roundUp(3 * (seen > 2 * expected || seen < expected / 3 ? seen : expected));
  }

  return {
    title: "How long it takes",
    key: ({ scene, tallies }, colours) => [
      ...laneKey(scene, colours).map(([name, ...mark], lane) => {
        const words = tallies[lane].runs ? `: mean ${meanTimeWords(tallies[lane])}` : "";
        return [name + words, ...mark];
      }),
      ...(scene.theory.ended
        ? [[`first-order theory: ${figures(scene.theory.meanTime)}`, colours.ink, "line"]]
        : []),
    ],
    describe(state) {
      const means = this.key(state, {}).map(([words]) => `${words}.`);
      const heading = `How long it takes, in ${state.scene.clock} (${runsLabel(state.tallies[0])}).`;
      return [heading, ...means].join(" ");
    },
    draw(plot, { scene, tallies }) {
      const until = axisOf(scene, tallies[0]);
      const width = until / bins;
      // Beyond the axis stand the runs that ended later, and then those that did not end.
      const cut = tallies.some((tally) => tally.cutTimes.length);
      const places = [...range(bins), bins + 1.6, bins + 5];
      const bars = tallies.map((tally) => {
        const counts = [...new Array(bins + 1).fill(0), tally.cutTimes.length];
        for (const time of tally.times) counts[Math.min(Math.floor(time / width), bins)] += 1;
        const edges = (k) => ({ from: places[k] * width, to: (places[k] + 1) * width });
        return tally.runs
          ? counts.map((n, k) => ({ ...edges(k), ...proportion(n, tally.runs) }))
          : [];
      });
      const beyond = [[bins + 2.1, "later"], ...(cut ? [[bins + 5.5, "unfinished"]] : [])];
      const curve = curveOf(scene, until);
      histogram(plot, scene, bars, curve, {
        x: [0, (bins + (cut ? 7 : 3)) * width],
        xTicks: [
          ...ticks([0, 0.9 * until], figures, 3),
          ...beyond.map(([k, text]) => [k * width, text]),
        ],
        xLabel: `${scene.clock} (${runsLabel(tallies[0])})`,
        top: curve ? Math.min(1.25 * peak(curve), 0.6) : 0.3,
      });
    },
  };
}

export function spread() {
  const lawsOf = remembered(({ lanes: [{ model, start }], until }) =>
    spreading(model, start[0], until, SAMPLES, 4),
  );
  // Before the run on show has begun, an ensemble is shown at its end.
  const moment = ({ watch, tallies: [tally] }) =>
    watch.time === 0 && tally.runs ? SAMPLES : watch.marks - 1;
  const timeOf = (state) => figures((state.scene.until * moment(state)) / SAMPLES);
  return {
    title: "Many runs at one moment",
    moves: true,
    key: (_, colours) => [["Fokker-Planck equation", colours.ink, "line"]],
    describe(state) {
      const found = state.tallies[0].spread[moment(state)];
      const counts = found.flatMap((runs, n) => new Array(runs).fill(n));
      if (counts.length < 2) return "Press Play or Run 100 for the counts of many runs.";
      const { value, error } = estimate(counts);
      const width = figures(error * Math.sqrt(counts.length));
      return `At time ${timeOf(state)}, ${counted(counts.length, "run")} have a mean count of ${figures(value)} and a standard deviation of ${width}.`;
    },
    draw(plot, state) {
      const { scene, tallies } = state;
      const [{ model, start }] = scene.lanes;
      const top = Math.min(ceiling(model, start[0]), 2 * scene.headcount + 50);
      const width = Math.ceil(top / 40);
      const found = tallies[0].spread[moment(state)];
      const bars = range(Math.ceil((top + 1) / width)).map((k) => ({
        from: k * width - 0.5,
        to: (k + 1) * width - 0.5,
        ...proportion(sum(found.slice(k * width, (k + 1) * width)), tallies[0].runs || 1),
      }));
      const laws = lawsOf(scene);
      // Those that died out are a lump at zero, and no part of the curve.
      const curveAt = (k) => Array.from(laws[k], (p, n) => [n, p * width]).slice(1);
      histogram(plot, scene, [bars], laws && curveAt(moment(state)), {
        x: [-0.5, top],
        xLabel: `count at time ${timeOf(state)} (${runsLabel(tallies[0])})`,
        top: laws ? 1.8 * peak(curveAt(SAMPLES)) : 0.3,
      });
    },
  };
}

export function longRun() {
  const lawOf = remembered(({ game }) => game?.mutation && stationary(game, FREQUENCY_BINS));
  const finished = remembered((tally, _runs) =>
    range(FREQUENCY_BINS).map((bin) => estimate(tally.occupancies.map((shares) => shares[bin]))),
  );

  /** The finished runs once there are two to give an error, and until then the run on show. */
  function estimates({ watch, tallies: [tally] }) {
    const runs = tally.occupancies.length;
    if (runs > 1) return { bins: finished(tally, runs), source: counted(runs, "run") };
    const shares = occupancy(watch.samples[0]) ?? [];
    const source = shares.length ? "this run" : "once the start is forgotten";
    return { bins: shares.map((value) => ({ value, error: 0 })), source };
  }

  return {
    title: "Where the time is spent",
    moves: true,
    key: ({ scene }, colours) => (lawOf(scene) ? [["stationary law", colours.ink, "line"]] : []),
    describe(state) {
      const { bins, source } = estimates(state);
      const fifths = (shares) => range(5).map((k) => percent(sum(shares.slice(4 * k, 4 * k + 4))));
      const law = lawOf(state.scene);
      return [
        `Time spent by the share of ${state.scene.names[0]} in each fifth of its range.`,
        bins.length ? `In ${source}: ${fifths(bins.map((bin) => bin.value)).join(", ")}.` : "",
        law ? `By the stationary law: ${fifths(law).join(", ")}.` : "",
      ].join(" ");
    },
    draw(plot, state) {
      const { scene } = state;
      const { bins, source } = estimates(state);
      const bars = bins.map(({ value, error }, k) => {
        const [from, to] = [k, k + 1].map((edge) => edge / FREQUENCY_BINS);
        return { from, to, value, low: value - error, high: value + error };
      });
      const curve = lawOf(scene)?.map((p, k) => [(k + 0.5) / FREQUENCY_BINS, p]);
      histogram(plot, scene, [bars], curve, {
        x: [0, 1],
        xLabel: `share of ${scene.names[0]} (${source})`,
        yLabel: "share of time",
        top: curve ? 1.25 * peak(curve) : 0.2,
      });
    },
  };
}
