// Whether a general matrix is nonsingular to working precision, judged from its computed inverse. The measure is
// ρ(|A⁻¹|·|A|), the smallest condition number that any scaling of rows and columns can give (Bauer, 1963).
import { zeros } from '../../pool.js';
import { maxAbs, scaleInto, scatter } from '../../vectors.js';
import { multiplyMagnitudes } from '../rows.js';
import { roundingLevel } from '../symmetric/conditioning.js';

const POWER_STEPS = 30;

/**
 * Elimination can magnify the entries' rounding errors by this factor, and so make a singular matrix look nonsingular.
 */
const ELIMINATION_NOISE = 64;

/** Whether power iteration shows that the spectral radius is below 1 / `level`. */
function hasRadiusBelow(level: number, A: Float64Array, inverse: Float64Array, n: number): boolean {
  const x = zeros(n).fill(1);
  const half = zeros(n);
  const image = zeros(n);
  for (let step = 0; step < POWER_STEPS; step++) {
    multiplyMagnitudes(half, A, n, x);
    multiplyMagnitudes(image, inverse, n, half);
    if (image.every((entry, i) => entry * level < x[i])) return true;
    scaleInto(x, 1 / maxAbs(image), image);
  }
  return false;
}

/**
 * |uᵀ·A·v| / (|u|ᵀ·|A|·|v|), for the u and v that the inverse magnifies most. Near singularity this is the
 * reciprocal of the spectral radius too, but the errors of the inverse enter it only squared.
 */
function rayleighQuotient(A: Float64Array, inverse: Float64Array, n: number): number {
  const v = zeros(n);
  const u = zeros(n);
  const start = v.map((_, j) => scatter(j));
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) v[i] += inverse[i * n + j] * start[j];
  scaleInto(v, 1 / maxAbs(v), v);
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) u[j] += inverse[i * n + j] * v[i];
  let sum = 0;
  let size = 0;
  for (let i = 0; i < n; i++) {
    let row = 0;
    for (let j = 0; j < n; j++) {
      const term = u[i] * A[i * n + j] * v[j];
      row += term;
      size += Math.abs(term);
    }
    sum += row;
  }
  return Math.abs(sum) / size;
}

export function isNonsingular(A: Float64Array, inverse: Float64Array, n: number): boolean {
  const level = roundingLevel(2);
  if (hasRadiusBelow(ELIMINATION_NOISE * n * level, A, inverse, n)) return true;
  return rayleighQuotient(A, inverse, n) > level && hasRadiusBelow(level, A, inverse, n);
}
