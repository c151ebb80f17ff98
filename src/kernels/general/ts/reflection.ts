// Householder reflections, on matrices that are stored column after column.

/** A sum of squares between this and its reciprocal has lost nothing to underflow or overflow. */
const SAFE_SQUARES = 1e-280;
/** Brings any column whose squares are not safe into the range where they are. */
const RESCALE = 2 ** 600;

function sumSquares(M: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let i = from; i < to; i++) sum += M[i] * M[i];
  return sum;
}

/**
 * Turns M[head…end) into the v, with v₀ = 1, of a reflection I − τ·v·vᵀ that clears it. Returns τ, and leaves R's entry
 * at `head`.
 */
export function makeReflection(M: Float64Array, head: number, end: number): number {
  let squares = sumSquares(M, head + 1, end);
  const all = squares + M[head] * M[head];
  const scale = all < SAFE_SQUARES ? RESCALE : all > 1 / SAFE_SQUARES ? 1 / RESCALE : 1;
  if (scale !== 1) {
    for (let i = head + 1; i < end; i++) M[i] *= scale;
    squares = sumSquares(M, head + 1, end);
  }
  if (squares === 0) return 0;
  const alpha = M[head] * scale;
  const norm = (alpha < 0 ? -1 : 1) * Math.sqrt(alpha * alpha + squares);
  const reciprocal = 1 / (alpha + norm);
  for (let i = head + 1; i < end; i++) M[i] *= reciprocal;
  M[head] = -norm / scale;
  return (alpha + norm) / norm;
}

/**
 * Reflects the `length` entries from X[start] on, and the same rows of each later column, by the v that
 * `makeReflection` left at H[head].
 */
export function reflect(
  X: Float64Array,
  start: number,
  height: number,
  H: Float64Array,
  head: number,
  length: number,
  tau: number,
): void {
  for (let column = start; tau !== 0 && column < X.length; column += height) {
    let weight = X[column];
    for (let i = 1; i < length; i++) weight += H[head + i] * X[column + i];
    weight *= tau;
    X[column] -= weight;
    for (let i = 1; i < length; i++) X[column + i] -= weight * H[head + i];
  }
}
