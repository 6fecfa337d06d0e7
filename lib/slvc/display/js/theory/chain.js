// A walk on the points 0 to n that steps up and down at given rates. Every diffusion on this
// page is solved as such a walk on a fine grid.

/** `rates(k)` gives the rates up and down at point k. */
export function chain(last, rates) {
  const up = new Float64Array(last + 1);
  const down = new Float64Array(last + 1);
  for (let k = 0; k <= last; k++) [up[k], down[k]] = rates(k);
  return { up, down, last };
}

/** From `start`: the chance of reaching the top before 0, and the mean time to reach either. */
export function exit({ up, down, last }, start) {
  // From k, the walk reaches k + 1 before 0 with chance `rises`, or else `falls`. Nothing is
  // subtracted, so tiny chances stay accurate.
  let falls = 1;
  let stay = 0;
  let probability = 1;
  let time = 0;
  for (let k = 1; k < last; k++) {
    const leaving = up[k] + down[k] * falls;
    stay = (1 + down[k] * stay) / leaving;
    falls *= down[k] / leaving;
    if (k < start) continue;
    time += probability * stay;
    probability *= up[k] / leaving;
  }
  return { probability, time };
}

/** Calls `see` with the probabilities at time 0 and after each of so many equal intervals. */
export function evolve(walk, initial, interval, intervals, see) {
  // The start is a spike, which needs short steps until it has spread.
  const early = stepper(walk, interval / 8);
  const late = stepper(walk, interval);
  const p = Float64Array.from(initial);
  see(p);
  for (let k = 0; k < intervals; k++) {
    if (k < 12) for (let part = 0; part < 8; part++) early(p);
    else late(p);
    see(p);
  }
}

/** Two half steps of the implicit Euler method, extrapolated against one whole step. */
function stepper(walk, dt) {
  const whole = implicitStep(walk, dt);
  const half = implicitStep(walk, dt / 2);
  const rough = new Float64Array(walk.last + 1);
  return (p) => {
    rough.set(p);
    whole(rough);
    half(p);
    half(p);
    for (let k = 0; k < p.length; k++) p[k] = 2 * p[k] - rough[k];
  };
}

function implicitStep({ up, down, last }, dt) {
  const inverse = new Float64Array(last + 1); // of the pivots of the tridiagonal system
  let kept = 0;
  for (let k = 0; k <= last; k++) {
    const slack = 1 + dt * down[k] * kept;
    inverse[k] = 1 / (slack + dt * up[k]);
    kept = slack * inverse[k];
  }
  return (p) => {
    for (let k = 1; k <= last; k++) p[k] += dt * up[k - 1] * inverse[k - 1] * p[k - 1];
    p[last] *= inverse[last];
    for (let k = last - 1; k >= 0; k--) p[k] = (p[k] + dt * down[k + 1] * p[k + 1]) * inverse[k];
  };
}
