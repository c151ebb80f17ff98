// The updates that limited-memory BFGS makes after a step.
import { Address, Span } from '../core/layout';
import { sumLanes } from '../core/simd';
import { dot, plusProduct } from './sum';

/**
 * s = x − x0 and y = g − g0. A variable that has not moved gets y = 0, as it says nothing of the others' curvature.
 * Returns s·y.
 */
export function takeSecant(
  s: Address,
  y: Address,
  x: Address,
  x0: Address,
  g: Address,
  g0: Address,
  length: Span,
): f64 {
  const zero = f64x2.splat(0);
  for (let at: usize = 0; at < length; at += 16) {
    const move = f64x2.sub(v128.load(x + at), v128.load(x0 + at));
    v128.store(s + at, move);
    v128.store(y + at, v128.and(f64x2.sub(v128.load(g + at), v128.load(g0 + at)), f64x2.ne(move, zero)));
  }
  return dot(s, y, length);
}

/**
 * Where s is not 0, yy = fading·yy + weight·y², and ss likewise. With r = √(yy / ss), D is then `mean` clamped to
 * [r / spread, r·spread], or `mean` itself if r is 0 or not finite. Returns Σ y² / D, summed in two lanes.
 */
export function learnDiagonal(
  D: Address,
  yy: Address,
  ss: Address,
  s: Address,
  y: Address,
  fading: f64,
  weight: f64,
  mean: f64,
  spread: f64,
  length: Span,
): f64 {
  const zero = f64x2.splat(0);
  const fade = f64x2.splat(fading);
  const weigh = f64x2.splat(weight);
  const low = f64x2.splat(mean / spread);
  const high = f64x2.splat(mean * spread);
  let sum = zero;
  for (let at: usize = 0; at < length; at += 16) {
    const move = v128.load(s + at);
    const change = v128.load(y + at);
    const hasMoved = f64x2.ne(move, zero);
    let above = v128.load(yy + at);
    let below = v128.load(ss + at);
    above = v128.bitselect(plusProduct(f64x2.mul(fade, above), f64x2.mul(change, weigh), change), above, hasMoved);
    below = v128.bitselect(plusProduct(f64x2.mul(fade, below), f64x2.mul(move, weigh), move), below, hasMoved);
    v128.store(yy + at, above);
    v128.store(ss + at, below);
    const isLow = f64x2.lt(above, f64x2.mul(f64x2.mul(low, below), low));
    const isOff = v128.or(isLow, f64x2.gt(above, f64x2.mul(f64x2.mul(high, below), high)));
    let entry = f64x2.splat(mean);
    if (v128.any_true(isOff)) {
      const ratio = f64x2.sqrt(f64x2.div(above, below));
      const isUsable = v128.and(isOff, v128.and(f64x2.gt(ratio, zero), f64x2.lt(ratio, f64x2.splat(Infinity))));
      const nearer = f64x2.mul(ratio, v128.bitselect(f64x2.splat(spread), f64x2.splat(1 / spread), isLow));
      entry = v128.bitselect(nearer, entry, isUsable);
    }
    v128.store(D + at, entry);
    sum = plusProduct(sum, f64x2.div(change, entry), change);
  }
  return sumLanes(sum);
}

/** v = factor·v */
export function scaleVector(v: Address, factor: f64, length: Span): void {
  const factors = f64x2.splat(factor);
  for (let at: usize = 0; at < length; at += 16) v128.store(v + at, f64x2.mul(factors, v128.load(v + at)));
}

/** d = d / D where `free` is not 0, and else 0. */
export function divideFree(d: Address, D: Address, free: Address, length: Span): void {
  const zero = f64x2.splat(0);
  for (let at: usize = 0; at < length; at += 16) {
    const quotient = f64x2.div(v128.load(d + at), v128.load(D + at));
    v128.store(d + at, v128.and(quotient, f64x2.ne(v128.load(free + at), zero)));
  }
}
