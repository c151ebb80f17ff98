// A chain of links of length 1 in the plane. Its first link hangs from the origin, and its last joint is dragged.

export interface Linkage {
  /** The joints (x, y), in a zigzag. */
  readonly x0: Float64Array;
  /** One for each link, and two that hold the last joint at the target. */
  equations(target: readonly number[]): (x: Float64Array) => Float64Array;
  /** Fills a flat matrix that comes zeroed. */
  jacobian(x: Float64Array, out: Float64Array): void;
  /** Where the last joint is dragged to in a frame, on a circle through its start. */
  targetAt(frame: number): number[];
}

const RADIUS = 3;
const TURN_PER_FRAME = 0.05;

export function linkage(joints: number): Linkage {
  const n = 2 * joints;
  const x0 = new Float64Array(n).map((_, i) => (i % 2 ? 0.8 * (((i >> 1) + 1) % 2) : 0.6 * (i / 2 + 1)));
  const span = (x: Float64Array, i: number): number => x[i] - (i < 2 ? 0 : x[i - 2]);
  return {
    x0,
    equations: (target) => (x) => {
      const r = new Float64Array(joints + 2);
      for (let k = 0; k < joints; k++) r[k] = span(x, 2 * k) ** 2 + span(x, 2 * k + 1) ** 2 - 1;
      r[joints] = x[n - 2] - target[0];
      r[joints + 1] = x[n - 1] - target[1];
      return r;
    },
    jacobian(x, out) {
      for (let i = 0; i < n; i++) {
        out[(i >> 1) * n + i] = 2 * span(x, i);
        if (i >= 2) out[(i >> 1) * n + i - 2] = -2 * span(x, i);
      }
      out[joints * n + n - 2] = out[(joints + 1) * n + n - 1] = 1;
    },
    targetAt: (frame) => [
      x0[n - 2] + RADIUS * (Math.cos(TURN_PER_FRAME * frame) - 1),
      x0[n - 1] + RADIUS * Math.sin(TURN_PER_FRAME * frame),
    ],
  };
}
