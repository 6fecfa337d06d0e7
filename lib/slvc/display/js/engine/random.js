// Seeded random numbers: xoshiro128++, and exponential waits by the ziggurat method.

// A logarithm would cost more than the rest of an event. The ziggurat covers the curve exp(-x)
// with layers of equal area, and needs one only for the few points that fall near the curve.
const LAYERS = 256;
const TAIL = 7.69711747013105; // the width at which the top layer ends exactly at x = 0
const WIDTHS = new Float64Array(LAYERS + 1);
WIDTHS.set([TAIL + 1, TAIL]);
for (let k = 2; k < LAYERS; k++) {
  const area = (TAIL + 1) * Math.exp(-TAIL);
  WIDTHS[k] = -Math.log(Math.exp(-WIDTHS[k - 1]) + area / WIDTHS[k - 1]);
}

function scramble(word) {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

export class Random {
  /** Each pair of a seed and a stream, both whole numbers below 2³², has its own sequence. */
  constructor(seed, stream) {
    this.state = new Int32Array(4).map((_, k) =>
      scramble(scramble(seed + Math.imul(k + 1, 0x9e3779b9)) + scramble(stream + k)),
    );
  }

  bits() {
    const s = this.state;
    const s0 = s[0];
    const s1 = s[1];
    const s2 = s[2] ^ s0;
    const s3 = s[3] ^ s1;
    const sum = (s0 + s[3]) | 0;
    s[0] = s0 ^ s3;
    s[1] = s1 ^ s2;
    s[2] = s2 ^ (s1 << 9);
    s[3] = (s3 << 11) | (s3 >>> 21);
    return (((sum << 7) | (sum >>> 25)) + s0) | 0;
  }

  /** Strictly between 0 and 1. */
  uniform() {
    return (this.bits() + 2147483648.5) * 2 ** -32;
  }

  /** With a mean of 1. */
  exponential() {
    const bits = this.bits();
    const layer = bits & (LAYERS - 1);
    const x = ((bits >>> 8) + 0.5) * 2 ** -24 * WIDTHS[layer];
    return x < WIDTHS[layer + 1] ? x : this.nearCurve(layer, x);
  }

  nearCurve(layer, x) {
    if (layer === 0) return TAIL + this.exponential();
    const floor = Math.exp(-WIDTHS[layer]);
    const height = floor + this.uniform() * (Math.exp(-WIDTHS[layer + 1]) - floor);
    return height < Math.exp(-x) ? x : this.exponential();
  }
}
