// The sums of a secular equation, which src/kernels/spectral/secular.ts describes. A table is six padded vectors: the
// poles' values, halves and weights, then the roots' values, halves and offsets.
import { Address, COLUMN, panelCount } from '../core/layout';
import { lows, sumPairs } from '../core/simd';

/** From one vector of a table to the next. */
export function tableStep(count: usize): usize {
  return panelCount(count) * COLUMN;
}

/** p − q, for poles with these values and halves. */
function gap(p: v128, halfOfP: v128, q: v128, halfOfQ: v128): v128 {
  return f64x2.mul(f64x2.sub(p, q), f64x2.add(halfOfP, halfOfQ));
}

/** Stores the sum and the slope of `count` terms, from the pair at `at` on by `move` bytes. An odd one is at `last`. */
function sumSide(
  out: usize,
  at: usize,
  move: isize,
  count: usize,
  last: usize,
  step: usize,
  origin: usize,
  offset: v128,
): void {
  const value = v128.load64_splat(origin);
  const half = v128.load64_splat(origin + step);
  const one = f64x2.splat(1);
  let sum = f64x2.splat(0);
  let slope = sum;
  for (const end = at + (count >> 1) * move; at !== end; at += move) {
    const inverse = f64x2.div(one, f64x2.sub(gap(v128.load(at), v128.load(at + step), value, half), offset));
    const term = f64x2.mul(v128.load(at + 2 * step), inverse);
    sum = f64x2.add(sum, term);
    slope = f64x2.add(slope, f64x2.mul(term, inverse));
  }
  let both = sumPairs(sum, slope);
  if (count & 1) {
    const inverse = f64x2.div(
      one,
      f64x2.sub(gap(v128.load64_splat(last), v128.load64_splat(last + step), value, half), offset),
    );
    both = f64x2.add(both, f64x2.mul(f64x2.mul(v128.load64_splat(last + 2 * step), inverse), lows(one, inverse)));
  }
  v128.store(out, both);
}

export function sumSecular(
  sums: Address,
  table: Address,
  count: usize,
  origin: usize,
  offset: f64,
  split: usize,
): void {
  const step = tableStep(count);
  const nearest = table + split * 8;
  const both = f64x2.splat(offset);
  sumSide(sums, table, 16, split + 1, nearest, step, table + origin * 8, both);
  sumSide(sums + 16, table + (count - 2) * 8, -16, count - 1 - split, nearest + 8, step, table + origin * 8, both);
}

/** Replaces the table's weights by those for which its roots are exact. */
export function findExactWeights(table: Address, count: usize): void {
  const step = tableStep(count);
  const end = table + count * 8;
  const one = f64x2.splat(1);
  for (let pair = table; pair < end; pair += 16) {
    const values = v128.load(pair);
    const halves = v128.load(pair + step);
    let product = one;
    for (let at = table; at < end; at += 8) {
      const toOrigin = gap(v128.load64_splat(at + 3 * step), v128.load64_splat(at + 4 * step), values, halves);
      const toPole = gap(v128.load64_splat(at), v128.load64_splat(at + step), values, halves);
      // Only a pole's gap to itself is zero, and it has no such factor.
      const divisor = v128.or(toPole, v128.and(f64x2.eq(toPole, f64x2.splat(0)), one));
      product = f64x2.mul(product, f64x2.div(f64x2.add(toOrigin, v128.load64_splat(at + 5 * step)), divisor));
    }
    v128.store(pair + 2 * step, product);
  }
}

/**
 * Writes one panel of −S, where column i of S is the unit vector along wⱼ / (pⱼ − λᵢ). If `fixedRow` is below `count`,
 * that entry is −1 before the normalisation.
 */
export function weighColumns(panel: usize, S: usize, table: usize, count: usize, fixedRow: usize): void {
  const step = tableStep(count);
  const end = table + count * 8;
  S += panel * count * COLUMN;
  for (let half: usize = 0; half < COLUMN; half += 16) {
    const roots = table + 3 * step + panel * COLUMN + half;
    const values = v128.load(roots);
    const halves = v128.load(roots + step);
    const offsets = v128.load(roots + 2 * step);
    let squares = f64x2.splat(fixedRow < count ? 1 : 0);
    for (let at = table, to = S + half; at < end; at += 8, to += COLUMN) {
      const toOrigin = gap(v128.load64_splat(at), v128.load64_splat(at + step), values, halves);
      const weight = f64x2.div(v128.load64_splat(at + 2 * step), f64x2.sub(toOrigin, offsets));
      squares = f64x2.add(squares, f64x2.mul(weight, weight));
      v128.store(to, weight);
    }
    if (fixedRow < count) v128.store(S + half + fixedRow * COLUMN, f64x2.splat(-1));
    const factor = f64x2.div(f64x2.splat(-1), f64x2.sqrt(squares));
    for (let to = S + half; to < S + count * COLUMN; to += COLUMN) v128.store(to, f64x2.mul(v128.load(to), factor));
  }
}
