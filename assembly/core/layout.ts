// Every matrix is a list of panels. A panel is four rows, stored column after column, so it is already in the order
// that the micro-kernel reads and a factorization never repacks. A symmetric matrix keeps only the tiles on and below
// the diagonal: panel p has p + 1 of them. Above the diagonal, a diagonal tile of a factor holds stale values that
// nothing may use. In float32 a column of a panel has the same size in bytes, and so eight rows. A tile is then 8 × 4.

// The parameters of kernels have these two types. Both count bytes here, but float64 numbers in TypeScript: the build
// generates the calls that convert them.

/** Where an operand starts. */
export type Address = usize;
/** A distance or a length. */
export type Span = usize;

/** Bytes in one column of a panel. */
export const COLUMN: usize = 32;
/** Bytes in a 4 × 4 tile. */
export const TILE: usize = 128;
/**
 * Panels in one task of an update: enough work to hide the cost of claiming it, and enough tasks to share out evenly.
 */
export const TASK_PANELS: usize = 4;

export function panelCount(n: usize): usize {
  return (n + 3) >> 2;
}

/** How many blocks of `size` it takes to cover `count`. */
export function blockCount(count: usize, size: usize): usize {
  return (count + size - 1) / size;
}

/** Address of panel p of a symmetric matrix. */
export function panel(A: usize, p: usize): usize {
  return A + p * (p + 1) * (TILE / 2);
}

/** Address of entry (i, j), i ≥ j, of a symmetric matrix. */
export function entry(A: usize, i: usize, j: usize): usize {
  return panel(A, i >> 2) + j * COLUMN + (i & 3) * 8;
}

export function panelRows<T>(): usize {
  return COLUMN / sizeof<T>();
}

/** Address of entry (i, 0) of a symmetric matrix in either precision. */
export function rowStart<T>(A: usize, i: usize): usize {
  const rows = panelRows<T>();
  const p = i / rows;
  return A + p * (p + 1) * rows * (COLUMN / 2) + (i % rows) * sizeof<T>();
}

/** Address of entry (i, j) of a rectangular matrix whose panels are `stride` bytes apart. */
export function cell(M: usize, stride: usize, i: usize, j: usize): usize {
  return M + (i >> 2) * stride + j * COLUMN + (i & 3) * 8;
}

export function get(vector: usize, i: usize): f64 {
  return load<f64>(vector + i * 8);
}

export function set(vector: usize, i: usize, value: f64): void {
  store<f64>(vector + i * 8, value);
}

export function getIndex(indices: usize, i: usize): usize {
  return load<u32>(indices + i * 4);
}

export function swap<T>(a: usize, b: usize): void {
  const held = load<T>(a);
  store<T>(a, load<T>(b));
  store<T>(b, held);
}

/** Exchanges two rows of panels, given their first entries. */
export function swapRows(a: usize, b: usize, columns: usize): void {
  if (columns === 0) return;
  const end = a + columns * COLUMN;
  do {
    swap<u64>(a, b);
    a += COLUMN;
    b += COLUMN;
  } while (a !== end);
}

export function fillIdentityPermutation(permutation: usize, n: usize): void {
  for (let i: usize = 0; i < n; i++) store<u32>(permutation + i * 4, <u32>i);
}
