import { randomSource } from '../../examples/problems/matrices.js';
import { multiply, sparse } from '../../src/index.js';

export function toDense({ rows, columns, columnStarts, row, value }) {
  const dense = Array.from({ length: rows }, () => new Array(columns).fill(0));
  for (let j = 0; j < columns; j++)
    for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) dense[row[at]][j] = value[at];
  return dense;
}

/** About `perRow` entries in each row, in any order and with repeats. */
export function randomEntries(rows, columns, perRow, seed) {
  const random = randomSource(seed);
  const index = (count) => Math.floor(((random() + 1) / 2) * count) % count;
  return Array.from({ length: Math.round(perRow * rows) }, () => [index(rows), index(columns), random()]);
}

/** `diagonal` gets the index, and the sum of the sizes of its row's other entries. Undefined leaves the entry out. */
export function randomSymmetric(n, perRow, seed, diagonal = (_, sum) => sum + 0.1) {
  const below = randomEntries(n, n, perRow / 2, seed)
    .filter(([i, j]) => i !== j)
    .map(([i, j, value]) => [Math.max(i, j), Math.min(i, j), value]);
  const entries = below.flatMap(([i, j, value]) => [
    [i, j, value],
    [j, i, value],
  ]);
  const sums = new Array(n).fill(0);
  for (const [i, , value] of entries) sums[i] += Math.abs(value);
  return sparse(n, n, [
    ...entries,
    ...sums.map((sum, i) => [i, i, diagonal(i, sum)]).filter(([, , value]) => value !== undefined),
  ]);
}

export function entriesOf({ columns, columnStarts, row, value }) {
  return Array.from({ length: columns }, (_, j) =>
    [...row.subarray(columnStarts[j], columnStarts[j + 1])].map((i, k) => [i, j, value[columnStarts[j] + k]]),
  ).flat();
}

const largest = (values) => values.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);

export const distance = (found, expected) =>
  largest(expected.map((entry, i) => entry - found[i])) / (largest(expected) || 1);

/** The residual beside the sizes of its terms, in the worst row. */
export function backwardError(A, x, b) {
  const sizes = multiply(A.withValues(A.value.map(Math.abs)), x.map(Math.abs));
  return largest(multiply(A, x).map((entry, i) => (entry - b[i]) / (sizes[i] + Math.abs(b[i]))));
}
