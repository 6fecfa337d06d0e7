// The deterministic limit: what the events would do if each happened at exactly its rate.

import { eventsOf } from "../engine/events.js";
import { MOST_INDIVIDUALS } from "../engine/run.js";
import { sum } from "../numbers.js";

/** The mean rate of change of the counts, as a function of the counts. */
export function flowOf(model) {
  const { list, rates } = eventsOf(model);
  return (counts) => {
    const now = rates(counts);
    return counts.map((_, a) =>
      sum(list.map((e, k) => now[k] * ((e.gain === a) - (e.loss === a)))),
    );
  };
}

/** Points {time, counts} from `origin` to `until`, by Runge-Kutta steps that halve until sure. */
export function deterministicPath(model, origin, until) {
  const flow = flowOf(model);
  const longest = (until - origin.time) / 200;
  const path = [origin];
  let dt = longest;
  for (let tries = 0; tries < 4000; tries++) {
    const { time, counts } = path.at(-1);
    if (time >= until - 1e-9 * longest || sum(counts) > MOST_INDIVIDUALS) break;
    dt = Math.min(dt, longest, until - time);
    const rough = step(flow, counts, dt);
    const fine = step(flow, step(flow, counts, dt / 2), dt / 2);
    const sure = fine.every((n, a) => Math.abs(n - rough[a]) <= 1e-5 * n + 1e-12);
    if (sure) path.push({ time: time + dt, counts: fine });
    dt *= sure ? 1.25 : 0.5;
  }
  return path;
}

function step(flow, n, dt) {
  const ahead = (slope, part) => flow(n.map((x, a) => x + part * dt * slope[a]));
  const k1 = flow(n);
  const k2 = ahead(k1, 0.5);
  const k3 = ahead(k2, 0.5);
  const k4 = ahead(k3, 1);
  return n.map((x, a) => x + (dt / 6) * (k1[a] + 2 * k2[a] + 2 * k3[a] + k4[a]));
}
