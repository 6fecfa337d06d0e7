// Tallies of how the runs ended, with the theory's chance marked across each bar.

import { counted, percent, range, sum } from "../numbers.js";
import { proportion } from "../tally.js";
import { spreading } from "../theory/laws.js";
import { laneKey } from "./colours.js";
import { DASHED, percentTicks } from "./plot.js";
import { remembered } from "./remembered.js";

/** Endings that get a bar of their own once they have happened, so the bars always sum to 1. */
const OTHERS = { died: "all died", exploded: "exploded", frozen: "frozen" };

/** A column has a `label`, a `count(tally)`, and perhaps a `type` and theories' chances. */
function tallyView(title, columnsOf, theoryName = () => "first-order theory") {
  const any = (columns, field) => columns.some((column) => column[field] !== undefined);
  return {
    title,
    key(state, colours) {
      const [{ scene }, columns] = [state, columnsOf(state)];
      return [
        ...(scene.lanes.length > 1 ? laneKey(scene, colours) : []),
        ...(any(columns, "theory") ? [[theoryName(scene), colours.ink, "line"]] : []),
        ...(any(columns, "corrected") ? [["weighted by 1/b", colours.corrected, "dashed"]] : []),
      ];
    },
    describe(state) {
      const { scene, tallies } = state;
      const columns = columnsOf(state);
      const told = (name, chance) => {
        const known = columns.filter((column) => chance(column) !== undefined);
        const list = known.map((column) => `${column.label} ${percent(chance(column))}`);
        return known.length ? [`${name}: ${list.join(", ")}.`] : [];
      };
      return [
        `${title}, in ${counted(tallies[0].runs, "run")}.`,
        ...tallies.flatMap((tally, lane) =>
          tally.runs ? told(scene.lanes[lane].name, (c) => c.count(tally) / tally.runs) : [],
        ),
        ...told(`By ${theoryName(scene)}`, (column) => column.theory),
        ...told("Weighted by 1/b", (column) => column.corrected),
      ].join(" ");
    },
    draw: (plot, state) => drawColumns(plot, state, columnsOf(state)),
  };
}

function drawColumns(plot, { scene, tallies }, columns) {
  const { colours } = plot;
  const room = Math.floor((plot.width - 64) / columns.length / 6); // letters
  const fitted = ({ label, type }) => {
    if (label.length <= room) return label;
    return label === `type ${type + 1}` ? `${type + 1}` : `${label.slice(0, room - 1)}…`;
  };
  plot.axes({
    x: [-0.5, columns.length - 0.5],
    y: [0, 1],
    xTicks: columns.map((column, k) => [k, fitted(column)]),
    yTicks: percentTicks(1),
    xLabel: tallies[0].runs ? counted(tallies[0].runs, "run") : "no runs yet",
    yLabel: "share of runs",
    box: { top: 20 },
  });
  const width = 0.7 / tallies.length;
  for (const [k, column] of columns.entries()) {
    const marks = [column.theory ?? 0, column.corrected ?? 0];
    for (const [lane, tally] of tallies.entries()) {
      if (!tally.runs) continue;
      const { value, low, high } = proportion(column.count(tally), tally.runs);
      const left = k - 0.35 + lane * width;
      const own = colours.types[column.type] ?? colours.grey;
      const colour = tallies.length > 1 ? colours[scene.lanes[lane].name] : own;
      plot.bar([left, left + width], [0, value], colour, 0.65);
      plot.errorBar(left + width / 2, low, high);
      // The figure steps over any theory's mark that it would cover.
      const floor = marks
        .sort()
        .reduce((y, mark) => (mark > y && mark < y + 0.11 ? mark : y), high);
      const fits = (width * (plot.width - 64)) / columns.length > 22;
      if (fits)
        plot.text([left + width / 2, Math.min(floor, 1) + 0.06], `${Math.round(100 * value)}%`);
    }
    const across = (y) => [k - 0.43, k + 0.43].map((x) => [x, y]);
    if (column.theory !== undefined) plot.line(across(column.theory), colours.ink, { width: 2 });
    if (column.corrected === undefined) continue;
    plot.line(across(column.corrected), colours.corrected, { width: 2.5, dash: DASHED });
  }
}

/** The columns, and after them whichever other endings there have been. */
function completed(columns, tallies, others) {
  const listed = [
    ...columns,
    ...Object.entries(others).map(([ending, label]) => ({
      label,
      count: (tally) => tally.endings[ending],
    })),
  ];
  const rest = (tally) => tally.runs - sum(listed.map((column) => column.count(tally)));
  return [...listed, { label: "unfinished", count: rest }].filter(
    (column, k) => k < columns.length || tallies.some(column.count),
  );
}

const typeColumns = (scene, field) =>
  range(scene.types).map((type) => ({
    type,
    label: scene.names[type],
    count: (tally) => tally[field][type],
    theory: scene.theory[field]?.[type],
    corrected: field === "wins" ? scene.theory.byLifetime?.[type] : undefined,
  }));

export function winners() {
  return tallyView("Who wins", ({ scene, tallies }) =>
    completed(typeColumns(scene, "wins"), tallies, OTHERS),
  );
}

export function firstLost() {
  return tallyView("Who is lost first", ({ scene, tallies }) =>
    completed(typeColumns(scene, "firstLost"), tallies, {}),
  );
}

export function survival() {
  const extinct = remembered(
    ({ lanes: [{ model, start }], until }) => spreading(model, start[0], until, 200, 1)?.at(-1)[0],
  );
  const columnsOf = ({ scene, tallies }) => {
    const chance = extinct(scene);
    const columns = [
      { label: "died out", count: (tally) => tally.endings.died, theory: chance },
      {
        label: "alive",
        type: 0,
        count: (tally) => tally.endings.time,
        theory: chance === undefined ? chance : 1 - chance,
      },
    ];
    return completed(columns, tallies, { exploded: OTHERS.exploded, frozen: OTHERS.frozen });
  };
  return tallyView("At the end", columnsOf, () => "master equation");
}
