// Copies between panels and a plain matrix, whose entry for lane i and depth k is at i·laneStep + k·depthStep bytes.
import { Address, COLUMN, Span } from '../core/layout';

/** The offset of a lane. Lanes past the end repeat the last one. */
function laneAt(i: usize, lanes: usize, laneStep: usize): usize {
  return min(i, lanes - 1) * laneStep;
}

/** The factor for lanes i and i + 1, which is zero past the last. */
function factorsAt(i: usize, lanes: usize, factor: f64): v128 {
  return f64x2(i < lanes ? factor : 0, i + 1 < lanes ? factor : 0);
}

function pair(a: usize, b: usize): v128 {
  return v128.load64_lane(b, v128.load64_zero(a), 1);
}

/** M = factor·plain, where `depth` > 0. If `plain` is finite, the lanes that pad the last panel are zero. */
export function packPanels(
  M: Address,
  stride: Span,
  plain: Address,
  lanes: usize,
  depth: usize,
  laneStep: Span,
  depthStep: Span,
  factor: f64,
): void {
  for (let i: usize = 0; i < lanes; i += 4, M += stride, plain += 4 * laneStep) {
    const second = laneAt(1, lanes - i, laneStep);
    const third = laneAt(2, lanes - i, laneStep);
    const fourth = laneAt(3, lanes - i, laneStep);
    const top = factorsAt(i, lanes, factor);
    const bottom = factorsAt(i + 2, lanes, factor);
    const end = M + depth * COLUMN;
    let column = M;
    let from = plain;
    do {
      v128.store(column, f64x2.mul(pair(from, from + second), top));
      v128.store(column, f64x2.mul(pair(from + third, from + fourth), bottom), 16);
      from += depthStep;
      column += COLUMN;
    } while (column !== end);
  }
}

/** plain = M, where `depth` > 0. Returns whether all that it read is finite. */
export function unpackPanels(
  M: Address,
  stride: Span,
  plain: Address,
  lanes: usize,
  depth: usize,
  laneStep: Span,
  depthStep: Span,
): bool {
  let nanOrZero = f64x2.splat(0);
  for (let i: usize = 0; i < lanes; i += 4, M += stride, plain += 4 * laneStep) {
    const second = laneAt(1, lanes - i, laneStep);
    const third = laneAt(2, lanes - i, laneStep);
    const fourth = laneAt(3, lanes - i, laneStep);
    const end = M + depth * COLUMN;
    let column = M;
    let to = plain;
    do {
      const top = v128.load(column);
      const bottom = v128.load(column, 16);
      // In this order, the last lane overwrites those that pad the panel.
      v128.store64_lane(to + fourth, bottom, 1);
      v128.store64_lane(to + third, bottom, 0);
      v128.store64_lane(to + second, top, 1);
      v128.store64_lane(to, top, 0);
      nanOrZero = v128.or(nanOrZero, v128.or(f64x2.sub(top, top), f64x2.sub(bottom, bottom)));
      to += depthStep;
      column += COLUMN;
    } while (column !== end);
  }
  return !v128.any_true(nanOrZero);
}
