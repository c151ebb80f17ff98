import { Address, Span } from '../core/layout';
import { dot } from './sum';

/** free = 0 where `Box.blocks` holds, and else 1. downhill = −free·g. */
export function findFree(
  free: Address,
  downhill: Address,
  x: Address,
  g: Address,
  lower: Address,
  upper: Address,
  length: Span,
): void {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  for (let at: usize = 0; at < length; at += 16) {
    const value = v128.load(x + at);
    const slope = v128.load(g + at);
    const low = v128.load(lower + at);
    const high = v128.load(upper + at);
    const isPressed = v128.or(
      v128.and(f64x2.eq(value, low), f64x2.gt(slope, zero)),
      v128.and(f64x2.eq(value, high), f64x2.lt(slope, zero)),
    );
    const held = v128.or(isPressed, f64x2.eq(low, high));
    v128.store(free + at, v128.andnot(one, held));
    v128.store(downhill + at, v128.andnot(f64x2.neg(slope), held));
  }
}

/** d = free·d. Returns g·d. */
export function keepFree(d: Address, free: Address, g: Address, length: Span): f64 {
  for (let at: usize = 0; at < length; at += 16) v128.store(d + at, f64x2.mul(v128.load(d + at), v128.load(free + at)));
  return dot(g, d, length);
}

/** out = [x + t·d] as `Box.move` has it, and step = out − x. */
export function propose(
  out: Address,
  step: Address,
  x: Address,
  t: f64,
  d: Address,
  lower: Address,
  upper: Address,
  length: Span,
): void {
  const factor = f64x2.splat(t);
  for (let at: usize = 0; at < length; at += 16) {
    const move = f64x2.mul(factor, v128.load(d + at));
    const from = v128.load(x + at);
    const low = v128.load(lower + at);
    const high = v128.load(upper + at);
    let to = f64x2.pmin(f64x2.pmax(f64x2.add(from, move), low), high);
    to = v128.bitselect(high, to, f64x2.ge(move, f64x2.sub(high, from)));
    to = v128.bitselect(low, to, f64x2.le(move, f64x2.sub(low, from)));
    v128.store(out + at, to);
    v128.store(step + at, f64x2.sub(to, from));
  }
}
