/** Above this size, one more operation could overflow. */
export const HUGE = 1e300;
/** The square of this does not underflow, and the reciprocal of that square does not overflow. */
export const TINY = 1e-150;

// In a loop over all variables, Math.min and Math.max cost more than the rest, because they handle NaN and −0.
// biome-ignore-start lint/complexity/useMathMinMax: see above
export const smaller = (a: number, b: number): number => (a < b ? a : b);
export const larger = (a: number, b: number): number => (a > b ? a : b);
// biome-ignore-end lint/complexity/useMathMinMax: see above

/** from + move, within limits. A move of exactly the distance to a limit lands on it, whatever the rounding. */
export function stepWithin(from: number, move: number, low: number, high: number): number {
  return move <= low - from ? low : move >= high - from ? high : smaller(high, larger(low, from + move));
}

/** Up to this length a loop is faster than a call into the engine. */
const SHORT_VECTOR = 24;

export function copy(out: Float64Array, source: Float64Array): void {
  if (source.length > SHORT_VECTOR) out.set(source);
  else for (let i = 0; i < source.length; i++) out[i] = source[i];
}

export function clear(out: Float64Array): void {
  if (out.length > SHORT_VECTOR) out.fill(0);
  else for (let i = 0; i < out.length; i++) out[i] = 0;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function isSame(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** The largest magnitude; NaN if there is one. */
export function maxAbs(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) {
    const size = Math.abs(x[i]);
    if (size <= largest) continue;
    if (Number.isNaN(size)) return size;
    largest = size;
  }
  return largest;
}

/** ‖diag(weights)·x‖, or ‖x‖ without weights, safe from overflow and underflow. */
export function norm(x: Float64Array, weights?: Float64Array): number {
  let sum = 0;
  let largest = 0;
  for (let i = 0; i < x.length; i++) {
    const value = weights ? x[i] * weights[i] : x[i];
    sum += value * value;
    if (Math.abs(value) > largest) largest = Math.abs(value);
  }
  if ((sum > 1e-280 && sum < 1e280) || largest === 0 || largest === Infinity) return Math.sqrt(sum);
  sum = 0;
  for (let i = 0; i < x.length; i++) {
    const value = (weights ? x[i] * weights[i] : x[i]) / largest;
    sum += value * value;
  }
  return largest * Math.sqrt(sum);
}

/** ‖a − b‖ */
export function distance(a: Float64Array, b: Float64Array): number {
  return norm(a.map((value, i) => value - b[i]));
}

/** The scaled infinity norm, max |moveᵢ| / sizesᵢ. */
export function lengthIn(move: Float64Array, sizes: Float64Array): number {
  let longest = 0;
  for (let i = 0; i < move.length; i++)
    if (Math.abs(move[i]) > longest * sizes[i]) longest = Math.abs(move[i]) / sizes[i];
  return longest;
}

/** out = factor·x */
export function scaleInto(out: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = factor * x[i];
}

/** out = x + factor·y */
export function addScaled(out: Float64Array, x: Float64Array, factor: number, y: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = x[i] + factor * y[i];
}

/** An orthonormal basis for the vectors diag(weights)·z, which must be independent. */
export function orthonormalize(vectors: Float64Array[], weights: Float64Array): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const z of vectors) {
    const v = z.map((entry, i) => entry * weights[i]);
    for (const other of basis) addScaled(v, v, -dot(v, other), other);
    scaleInto(v, 1 / norm(v), v);
    basis.push(v);
  }
  return basis;
}

/**
 * A fixed pseudo-random number for each index, of size ½ to 1 and either sign. No structured problem is orthogonal to a
 * vector of these.
 */
export function scatter(index: number): number {
  let hash = Math.imul(index + 1, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  hash ^= hash >>> 13;
  return hash / 4294967296 + (hash < 0 ? -0.5 : 0.5);
}

/** The golden ratio spreads a sample evenly over a pattern of any period. */
const GOLDEN = 0.6180339887498949;

/** The kth of n indices, in an order whose first terms are spread evenly. If n ≤ `size`, it is simply k. */
export function sampleIndex(k: number, n: number, size: number): number {
  return n > size ? Math.floor((k * GOLDEN - Math.floor(k * GOLDEN)) * n) : k;
}
