// Tridiagonalization leaves an error of ε·|λ|max in each eigenvalue, which on a fine mesh swamps the lowest. The low
// modes still span the right subspace, so a Rayleigh-Ritz step within it recovers their digits.
import { mirror } from '../../input/symmetry.js';
import type { Backend } from '../../kernels/backend.js';
import { rowMajor, type Strided, transposed } from '../../kernels/strided.js';
import { addScaled } from '../../vectors.js';
import { findEigenpairs } from './eigenpairs.js';
import { product, splitProduct } from './split-product.js';

/** An eigenvalue below this fraction of the largest has fewer than ten digits. */
const LOW = 1e-6;

/**
 * A larger component of a higher mode is not removed, as its square would show in VᵀMV. It is only noise, as between
 * two rigid-body modes.
 */
const LARGEST_COMPONENT = 1e-8;

type Range = readonly [first: number, last: number];

/**
 * The part of a range of ascending values that is small relative to the range's largest. It is contiguous, around 0.
 */
export function findLow(values: Float64Array, [first, last]: Range): Range | undefined {
  const level = LOW * Math.max(-values[first], values[last - 1]);
  let [from, to] = [first, last];
  while (from < to && values[from] <= -level) from++;
  while (from < to && values[to - 1] >= level) to--;
  return from < to ? [from, to] : undefined;
}

/**
 * The columns of a range, with their components along higher modes removed. Even a component of 1e-16 has much energy
 * if the mode is that of a very stiff support. The higher modes are rotated to stay orthogonal.
 */
function removeHigherModes(
  backend: Backend,
  K: Strided,
  values: Float64Array,
  V: Strided,
  [first, last]: Range,
): Strided {
  const [n, k] = [values.length, last - first];
  const W = rowMajor(new Float64Array(n * k), n, k);
  for (let i = 0; i < n; i++) W.entries.set(V.entries.subarray(i * n + first, i * n + last), i * k);
  const components = product(backend, transposed(V), splitProduct(backend, K, W));
  for (let j = 0; j < n; j++) {
    const isHigher = j < first || j >= last;
    for (let at = j * k; at < j * k + k; at++) {
      const component = components.entries[at] / values[j];
      components.entries[at] = isHigher && Math.abs(component) <= LARGEST_COMPONENT ? component : 0;
    }
  }
  addScaled(W.entries, W.entries, -1, product(backend, V, components).entries);
  addScaled(V.entries, V.entries, 1, product(backend, W, transposed(components)).entries);
  return W;
}

function applyRayleighRitz(backend: Backend, K: Strided, values: Float64Array, V: Strided, range: Range): void {
  const [first, last] = range;
  const [n, k] = [values.length, last - first];
  const W = removeHigherModes(backend, K, values, V, range);
  // WᵀMW is the identity already. The forces K·W of a low mode are small sums of large terms.
  const projected = product(backend, transposed(W), splitProduct(backend, K, W)).entries;
  mirror(projected, k, 'lower');
  const Z = new Float64Array(k * k);
  findEigenpairs(backend, projected, { values: values.subarray(first, last), V: Z });
  const modes = product(backend, W, rowMajor(Z, k, k)).entries;
  for (let i = 0; i < n; i++) V.entries.set(modes.subarray(i * k, i * k + k), i * n + first);
}

/** Improves the low values and their columns of V in place, and then those that are low among them, and so on. */
export function refineLowModes(backend: Backend, K: Float64Array, values: Float64Array, V: Float64Array): void {
  const n = values.length;
  for (let range = findLow(values, [0, n]); range; range = findLow(values, range)) {
    applyRayleighRitz(backend, rowMajor(K, n, n), values, rowMajor(V, n, n), range);
  }
}
