// Each model as a list of events. An event adds one individual to the type `gain` and takes one
// from the type `loss`, either of which may be NOBODY. Its `rate` is a formula in the counts
// n0, n1, ... and the model's constants, times a shared `scale`. loop.js turns them into code.

import { range } from "../numbers.js";
import { compile } from "./loop.js";

export const NOBODY = -1;

export const isMoran = (model) => "payoff" in model;

/** The events as a `list`, their `rates(counts)`, and the `loop` that makes them happen. */
export function eventsOf(model) {
  const constants = [];
  const constant = (value) => `k${constants.push(value) - 1}`;
  const { list, shared } = (isMoran(model) ? moran : lotkaVolterra)(model, constant);
  const types = (model.payoff ?? model.birth).length;
  return { list, mutates: Boolean(model.mutation), ...compile(types, list, shared, constants) };
}

/** The formula for the sum over types b of weights[b] times the variable with b's number. */
const weighted = (weights, variable, constant) =>
  `(${weights.map((weight, b) => `${constant(weight)} * ${variable}${b}`).join(" + ")})`;

/** Births of each type, then deaths of each. Rates are per unit of τ = t/V. */
function lotkaVolterra({ birth, death, competition, volume, mutation }, constant) {
  const births = birth.map((own, a) => {
    const fromEach = mutation && birth.map((b, parent) => b * mutation[parent][a]);
    const rate = mutation ? weighted(fromEach, "n", constant) : `${constant(own)} * n${a}`;
    return { gain: a, loss: NOBODY, rate };
  });
  const deaths = death.map((own, a) => {
    const harm = competition[a].map((c) => c / volume);
    const rate = `n${a} * (${constant(own)} + ${weighted(harm, "n", constant)})`;
    return { gain: NOBODY, loss: a, rate };
  });
  return { list: [...births, ...deaths], shared: ["scale = 1"] };
}

/**
 * Type a replaces type b, for each pair. Replacements come at the rate `pace`. Those within a
 * type change nothing, and are listed only if `idle` asks for them.
 */
function moran({ size, s, payoff, mutation, pace, idle }, constant) {
  const types = range(payoff.length);
  const shared = payoff.map((row, a) => {
    const fitness = row.map((g) => 1 + s * g);
    return `w${a} = n${a} * ${weighted(fitness, "n", constant)}`;
  });
  shared.push(`weight = ${types.map((a) => `w${a}`).join(" + ")}`);
  shared.push(`scale = weight > 0 ? ${constant(pace / size)} / weight : 0`);
  for (const a of types) {
    const chances = mutation?.map((row) => row[a]);
    shared.push(`born${a} = ${mutation ? weighted(chances, "w", constant) : `w${a}`}`);
  }
  const list = types
    .flatMap((a) => types.map((b) => ({ gain: a, loss: b, rate: `born${a} * n${b}` })))
    .filter(({ gain, loss }) => idle || gain !== loss);
  return { list, shared };
}
