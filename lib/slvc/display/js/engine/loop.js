// Gillespie's direct method, written out for one list of events.
//
// With every count in a variable of its own and no inner loops, the browser makes events several
// times faster than from arrays. The text depends only on the model's shape. Its numbers, and so
// anything that a reader types, arrive as arguments and never become code.

import { range } from "../numbers.js";

const compiled = new Map();

export function compile(types, list, shared, constants) {
  const text = source(types, list, shared, constants.length);
  if (!compiled.has(text)) compiled.set(text, new Function(text)());
  const { rates, loop } = compiled.get(text);
  const values = Float64Array.from(constants);
  return {
    rates: (counts) => rates(values, Float64Array.from(counts)),
    loop: (run, end, most, crowd) =>
      loop(values, run.counts, run.random, run.clock, end, most, crowd),
  };
}

/**
 * `loop` makes events until the next is after `end`, `most` are made, a type is lost or the total
 * passes `crowd`, and returns how many it made. `clock` holds the time of the last event, the time
 * of the next, and the random number that chose the last.
 */
function source(types, list, shared, constants) {
  const each = (count, line, glue = "\n") => range(count).map(line).join(glue);
  const last = list.length - 1;
  const unpack = `
    ${each(constants, (k) => `const k${k} = constants[${k}];`)}
    ${each(types, (a) => `let n${a} = counts[${a}];`)}
    ${shared.map((formula) => `let ${formula};`).join("\n")}`;
  // The rates lie end to end, and edge k is where that of event k ends. The choice needs no scale,
  // and so does not wait for its division.
  const edges = list.map(({ rate }, k) => `edge${k} = ${k ? `edge${k - 1} + ` : ""}${rate}`);
  // Arithmetic in place of branches, which no processor could predict.
  const happens = (k) => `(${k ? `past${k - 1}` : 1} - ${k < last ? `past${k}` : 0})`;
  const change = (a) =>
    list.flatMap(({ gain, loss }, k) => [
      ...(gain === a ? [`+ ${happens(k)}`] : []),
      ...(loss === a ? [`- ${happens(k)}`] : []),
    ]);
  const alive = each(types, (a) => `+(n${a} > 0)`, " + ");
  return `
    function rates(constants, counts) {
      ${unpack}
      return [${list.map(({ rate }) => `${rate} * scale`).join(", ")}];
    }
    function loop(constants, counts, random, clock, end, most, crowd) {
      ${unpack}
      let ${edges.join(", ")};
      const alive = ${alive};
      let made = 0, now = clock[0], next = clock[1], dart = clock[2];
      while (next <= end && made < most && edge${last} > 0) {
        dart = random.uniform();
        ${each(last, (k) => `const past${k} = +(dart * edge${last} >= edge${k});`)}
        ${each(types, (a) => `n${a} += 0 ${change(a).join(" ")};`)}
        ${[...shared, ...edges].join(";\n")};
        now = next;
        next += random.exponential() / (edge${last} * scale);
        made += 1;
        if (${alive} < alive || ${each(types, (a) => `n${a}`, " + ")} > crowd) break;
      }
      ${each(types, (a) => `counts[${a}] = n${a};`)}
      clock[0] = now, clock[1] = next, clock[2] = dart;
      return made;
    }
    return { rates, loop };`;
}
