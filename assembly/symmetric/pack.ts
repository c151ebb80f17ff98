import { Address, COLUMN, entry, get, getIndex, panel, panelCount, set, TILE } from '../core/layout';
import { copyColumn, highs, lows, sumLanes } from '../core/simd';

/** Extends A to whole panels with rows of the identity, so that no other kernel has a ragged edge. */
function padWithIdentity(A: usize, n: usize): void {
  for (let i = n; i & 3; i++) {
    for (let j: usize = 0; j <= (i | 3); j++) store<f64>(entry(A, i, j), i === j ? 1 : 0);
    for (let above = i & ~3; above < n; above++) store<f64>(entry(A, above, i), 0);
  }
}

/** The largest difference between two rows of row-major numbers and the same rows of a panel. */
function compareRows(upper: usize, lower: usize, stored: usize, columns: usize): f64 {
  let largest = f64x2.splat(0);
  // pmax drops NaN, so a sum carries it instead.
  let sum = largest;
  const end = stored + columns * COLUMN;
  do {
    const a = v128.load(upper);
    const b = v128.load(lower);
    const even = f64x2.abs(f64x2.sub(lows(a, b), v128.load(stored)));
    const odd = f64x2.abs(f64x2.sub(highs(a, b), v128.load(stored, 32)));
    largest = f64x2.pmax(largest, f64x2.pmax(even, odd));
    sum = f64x2.add(sum, f64x2.add(even, odd));
    upper += 16;
    lower += 16;
    stored += 2 * COLUMN;
  } while (stored !== end);
  const nanOrZero = 0 * sumLanes(sum);
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)) + nanOrZero;
}

/**
 * Takes `count` row-major rows of a symmetric matrix, from row `first` (a multiple of 4); call it
 * for all rows in order. What lies right of the diagonal is already a column of the panels below,
 * so it is stored as it is, and what lies left is compared with what earlier rows stored.
 * Returns the largest |aᵢⱼ − aⱼᵢ| met, which is not finite if an entry is not.
 */
export function packSymmetric(A: Address, n: usize, rows: Address, first: usize, count: usize): f64 {
  const last = first + count;
  const rowBytes = n * 8;
  for (let p = first >> 2; p < panelCount(n); p++) {
    // In the last panel this reads past the last row and column, and the padding then overwrites it.
    let source = rows + p * COLUMN;
    let target = panel(A, p) + first * COLUMN;
    const end = panel(A, p) + min(last, p * 4 + 4) * COLUMN;
    do {
      copyColumn(target, source);
      copyColumn(target + COLUMN, source + rowBytes);
      source += 2 * rowBytes;
      target += 2 * COLUMN;
    } while (target < end);
  }
  if (last === n) padWithIdentity(A, n);

  let asymmetry: f64 = 0;
  for (let i = first; i < last; i += 2) {
    const row = rows + (i - first) * rowBytes;
    if (i + 1 < last) asymmetry = max(asymmetry, compareRows(row, row + rowBytes, entry(A, i, 0), i + 2));
    else for (let j: usize = 0; j <= i; j++) asymmetry = max(asymmetry, abs(get(row, j) - load<f64>(entry(A, i, j))));
  }
  return asymmetry;
}

/** A = H[free, free] + diag(shift), for `count` ascending indices. `shift` has `count` entries. */
export function gatherBlock(A: Address, H: Address, n: usize, free: Address, count: usize, shift: Address): void {
  if (count === n) {
    memory.copy(A, H, panel(0, panelCount(n)));
  } else {
    for (let i: usize = 0; i < count; i += 4) {
      const row0 = entry(H, getIndex(free, i), 0);
      const row1 = entry(H, getIndex(free, min(i + 1, count - 1)), 0);
      const row2 = entry(H, getIndex(free, min(i + 2, count - 1)), 0);
      const row3 = entry(H, getIndex(free, min(i + 3, count - 1)), 0);
      let target = panel(A, i >> 2);
      for (let j: usize = 0; j < i; j++, target += COLUMN) {
        const column = getIndex(free, j) * COLUMN;
        set(target, 0, load<f64>(row0 + column));
        set(target, 1, load<f64>(row1 + column));
        set(target, 2, load<f64>(row2 + column));
        set(target, 3, load<f64>(row3 + column));
      }
      for (let at: usize = 0; at < TILE; at += 16) v128.store(target + at, f64x2.splat(0));
      for (let k = i; k < min(i + 4, count); k++) {
        const row = entry(H, getIndex(free, k), 0);
        for (let j = i; j <= k; j++) {
          const value = load<f64>(row + getIndex(free, j) * COLUMN);
          store<f64>(entry(A, k, j), value);
          store<f64>(entry(A, j, k), value);
        }
      }
    }
    padWithIdentity(A, count);
  }
  for (let i: usize = 0; i < count; i++) store<f64>(entry(A, i, i), load<f64>(entry(A, i, i)) + get(shift, i));
}
