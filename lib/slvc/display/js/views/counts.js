// Counts against time: lines for one model, and a stacked strip for each model of a race.

import { cumulative, figures, range, roundUp, sum } from "../numbers.js";
import { deterministicPath } from "../theory/flow.js";
import { headcounts } from "../words.js";
import { typeKey } from "./colours.js";
import { DASHED, ticks } from "./plot.js";
import { remembered } from "./remembered.js";

/** A count stays as it is until the next point. */
function staircase(path, height) {
  return path.flatMap((point, k) => [
    ...(k ? [[point.time, height(path[k - 1].counts)]] : []),
    [point.time, height(point.counts)],
  ]);
}

export function counts() {
  const limit = remembered(deterministicPath);

  function drawLines(plot, scene, watch) {
    const path = watch.path(0);
    const tallest = Math.max(...path.map((point) => Math.max(...point.counts)));
    const fixed = scene.lanes[0].name === "Moran";
    const top = fixed ? scene.headcount : roundUp(Math.max(1.3 * scene.headcount, tallest));
    plot.axes({ x: [0, watch.span], y: [0, top], xLabel: scene.clock, yLabel: "individuals" });
    const smooth = scene.deterministic
      ? limit(scene.lanes[0].model, watch.origin, watch.span)
      : null;
    plot.clipped(() => {
      for (const a of range(scene.types)) {
        const colour = plot.colours.types[a];
        const expected = smooth?.map(({ time, counts: n }) => [time, n[a]]);
        if (expected) plot.line(expected, colour, { dash: DASHED, width: 1.2 });
        const points = staircase(path, (n) => n[a]);
        plot.line(points, colour);
        plot.dots([points.at(-1)], colour, 3);
      }
    });
  }

  function drawStrips(plot, scene, watch) {
    const paths = range(2).map((lane) => watch.path(lane));
    const tallest = Math.max(1.3 * scene.headcount, ...paths.flat().map((p) => sum(p.counts)));
    const y = [0, roundUp(tallest)];
    const depth = (plot.height - 36) / 2;
    for (const [lane, path] of paths.entries()) {
      const box = { top: lane * depth + 17, bottom: (lane + 1) * depth };
      const labels = lane ? { xLabel: scene.clock } : { xTicks: [] };
      plot.axes({ x: [0, watch.span], y, yTicks: ticks(y, figures, 2), box, ...labels });
      for (const a of range(scene.types).reverse()) {
        const edge = staircase(path, (n) => cumulative(n)[a]);
        plot.fill([[0, 0], ...edge, [path.at(-1).time, 0]], plot.colours.types[a]);
      }
      plot.pixels();
      plot.text([52, box.top - 7], scene.lanes[lane].name, { align: "left" });
    }
    plot.text([7, depth], "individuals", { upright: true });
  }

  return {
    title: "This run",
    moves: true,
    key: ({ scene }, colours) => [
      ...typeKey(scene, colours),
      ...(scene.deterministic ? [["deterministic", colours.ink, "dashed"]] : []),
    ],
    describe: ({ scene, watch }) =>
      `Counts against ${scene.clock}, from 0 to ${figures(watch.time)}. ${headcounts(scene, watch)}`,
    draw: (plot, { scene, watch }) =>
      (scene.lanes.length > 1 ? drawStrips : drawLines)(plot, scene, watch),
  };
}
