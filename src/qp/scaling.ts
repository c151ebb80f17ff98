// The solvers work on the caller's unscaled numbers. Scales serve only to compare sizes, and "in units" means scaled.
import { powerOfTwoNear } from '../linalg/powers-of-two.js';
import type { Kkt } from '../matrix/kkt.js';
import { mapOf, zeros } from '../pool.js';

/** Each pass halves the logarithm of the remaining imbalance, so these undo any units. Most programs need a few. */
const MOST_PASSES = 12;

/**
 * Sets the scales so that each row and column has a largest entry near 1, which no tiny entry can disturb (Ruiz, 2001).
 * The roots of H's diagonal count as one more row.
 */
export function equilibrate({ H, A, scales }: Kkt): void {
  const { rows: m, columns: n } = A;
  const roots = H ? mapOf(H.diagonal(), (entry) => Math.sqrt(Math.abs(entry))) : zeros(n);
  const [C, R] = [zeros(n).fill(1), zeros(m).fill(1)];
  let rootScale = 1;
  for (let pass = 0, isDone = false; pass < MOST_PASSES && !isDone; pass++) {
    const { rows, columns } = A.maxNorms(R, C);
    isDone = true;
    const shrink = (norm: number): number => {
      if (norm > 0 && (norm > 2 || norm < 0.5)) isDone = false;
      return norm > 0 ? 1 / Math.sqrt(norm) : 1;
    };
    let rootNorm = 0;
    for (let i = 0; i < n; i++) {
      const root = roots[i] * C[i] * rootScale;
      rootNorm = Math.max(rootNorm, root);
      C[i] *= shrink(Math.max(columns[i], root));
    }
    for (let k = 0; k < m; k++) R[k] *= shrink(rows[k]);
    rootScale *= shrink(rootNorm);
  }
  for (let k = 0; k < n + m; k++) scales[k] = powerOfTwoNear(k < n ? C[k] * rootScale : R[k - n] / rootScale);
}
