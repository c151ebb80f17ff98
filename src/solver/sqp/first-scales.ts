import { rowOf } from '../../matrix/products.js';
import { copyOf } from '../../pool.js';
import type { Evaluator, Iterate } from '../../problem/constraints/evaluator.js';
import { roundedZero } from '../../qp/rounded-zeros.js';
import type { Task } from '../../task.js';
import { norm } from '../../vectors.js';

/** A move suits as a variable's scale only if it changes the functions by at least this fraction of their size. */
const LEAST_CHANGE = 1e-3;
/** The move must also change them by at most this multiple of their size. */
const LARGEST_CHANGE = 1e3;
const MOST_SCALE_TRIES = 6;

/**
 * Finds scales for variables that start at or near 0. Such a start says nothing of the unit, and curvature cannot
 * supply it later if the variable enters linearly. So the scale is a move that noticeably changes f or a row. Returns
 * whether any scale has changed.
 */
export function* findScales(evaluator: Evaluator, start: Iterate): Task<boolean> {
  const { box, scales, rows } = evaluator;
  const { x, f, g, c, J } = start;
  const { n } = box;
  const finite = (value: number): number => (Number.isFinite(value) ? Math.abs(value) : 0);
  /** A size that is 0 but for rounding, as that of 0.3 − 0.1 − 0.2, says nothing. */
  const unlessRounded = (size: number, slopes: Float64Array): number =>
    size > roundedZero(norm(slopes, scales.of)) ? size : 0;
  const sizes = Array.from(evaluator.terms(start), (terms, k) =>
    unlessRounded(terms + (finite(rows.lower[k]) || finite(rows.upper[k])), rowOf(J, n, k)),
  );
  sizes.push(
    unlessRounded(
      x.reduce((sum, value, i) => sum + Math.abs(value * g[i]), Math.abs(f)),
      g,
    ),
  );
  /**
   * The median relative change of the functions that change at all, since one size may be 0 by chance. f comes last.
   */
  const medianChange = (change: (k: number) => number): number => {
    const shares = sizes.map((size, k) => size && Math.abs(change(k)) / size).filter((share) => share !== 0);
    return shares.sort((a, b) => a - b)[shares.length >> 1] ?? 0;
  };
  let hasChanged = false;
  for (let i = 0; i < n && !scales.given; i++) {
    const [shortest, longest] = x[i] === 0 ? [0, Infinity] : [scales.of[i], 1];
    let move = scales.of[i];
    let size = move;
    const isNatural = (share: number): boolean =>
      (share >= LEAST_CHANGE || move >= longest) && (share <= LARGEST_CHANGE || move <= shortest);
    const isKnown = box.isFixed(i) || isNatural(medianChange((k) => move * (k < c.length ? J[k * n + i] : g[i])));
    for (let count = 0; count < MOST_SCALE_TRIES && !isKnown; count++) {
      const y = copyOf(x);
      y[i] = box.clip(i, x[i] + (box.upper[i] - x[i] >= x[i] - box.lower[i] ? move : -move));
      const near = yield* evaluator.at(y);
      const share = Number.isFinite(near.f)
        ? medianChange((k) => (k < c.length ? near.c[k] - c[k] : near.f - f))
        : Infinity;
      // The square root is exact for a quadratic change, and does not overshoot for a linear one.
      const next = Math.min(move / Math.min(Math.max(Math.sqrt(share), LEAST_CHANGE), LARGEST_CHANGE), longest);
      if (isNatural(share) && count > 0) [size, hasChanged] = [Math.max(next, shortest), true];
      if (isNatural(share) || (share < LEAST_CHANGE && y[i] !== x[i] + move && y[i] !== x[i] - move)) break;
      move = next;
    }
    scales.expect(i, size);
  }
  scales.follow(x);
  return hasChanged;
}
