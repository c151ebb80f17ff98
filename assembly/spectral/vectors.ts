// Work on whole vectors, from the start of panel `first` to that of panel `last`, which must be later.
import { Address, COLUMN, get, panelCount, set } from '../core/layout';
import { addProduct, copyColumn, sumLanes } from '../core/simd';

/**
 * A tail whose sum of squares is below this counts as zero, so no reflection is made from squares that have lost bits.
 */
const NEGLIGIBLE_SQUARES: f64 = 1e-280;

export function clearVector(x: usize, first: usize, last: usize): void {
  const end = x + last * COLUMN;
  x += first * COLUMN;
  do {
    v128.store(x, f64x2.splat(0));
    v128.store(x, f64x2.splat(0), 16);
    x += COLUMN;
  } while (x !== end);
}

/** Clears the entries of x from the start of panel `first` up to entry `end`. */
export function clearHead(x: usize, first: usize, end: usize): void {
  for (let i = first * 4; i < end; i++) set(x, i, 0);
}

export function dot(x: usize, y: usize, first: usize, last: usize): f64 {
  let top = f64x2.splat(0);
  let bottom = top;
  let at = first * COLUMN;
  do {
    top = addProduct(top, v128.load(x + at), v128.load(y + at));
    bottom = addProduct(bottom, v128.load(x + at, 16), v128.load(y + at, 16));
    at += COLUMN;
  } while (at !== last * COLUMN);
  return sumLanes(f64x2.add(top, bottom));
}

/** The largest magnitude among `length` > 0 numbers, or NaN if one is not finite. It pads them with zeros. */
export function largestSize(x: Address, length: usize): f64 {
  for (let i = length; i & 3; i++) set(x, i, 0);
  const end = x + panelCount(length) * COLUMN;
  let top = f64x2.splat(0);
  let bottom = top;
  let nanOrZero = top;
  do {
    const upper = f64x2.abs(v128.load(x));
    const lower = f64x2.abs(v128.load(x, 16));
    top = f64x2.pmax(top, upper);
    bottom = f64x2.pmax(bottom, lower);
    nanOrZero = v128.or(nanOrZero, v128.or(f64x2.sub(upper, upper), f64x2.sub(lower, lower)));
    x += COLUMN;
  } while (x !== end);
  const largest = f64x2.pmax(top, bottom);
  return v128.any_true(nanOrZero) ? NaN : max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/** y = a·y + b·x */
export function blend(y: usize, a: f64, x: usize, b: f64, first: usize, last: usize): void {
  const ofY = f64x2.splat(a);
  const ofX = f64x2.splat(b);
  let at = first * COLUMN;
  do {
    v128.store(y + at, addProduct(f64x2.mul(v128.load(y + at), ofY), v128.load(x + at), ofX));
    v128.store(y + at, addProduct(f64x2.mul(v128.load(y + at, 16), ofY), v128.load(x + at, 16), ofX), 16);
    at += COLUMN;
  } while (at !== last * COLUMN);
}

/** Copies four numbers for each panel, from places `fromStep` bytes apart to places `toStep` bytes apart. */
export function copyStrided(to: usize, toStep: usize, from: usize, fromStep: usize, first: usize, last: usize): void {
  const end = to + last * toStep;
  to += first * toStep;
  from += first * fromStep;
  do {
    copyColumn(to, from);
    from += fromStep;
    to += toStep;
  } while (to !== end);
}

/** Copies the entries [first, last) of one lane, or of a vector. */
export function copyLane(to: usize, toStep: usize, from: usize, fromStep: usize, first: usize, last: usize): void {
  for (let i = first; i < last; i++) store<f64>(to + i * toStep, load<f64>(from + i * fromStep));
}

/**
 * Turns x into the Householder vector v, with ‖v‖² = 2, that zeroes it after entry `head`, and stores that entry's new
 * value β at `left`. Entries before it are dropped. Returns the c with v = c·(x − β·e), which is 0 if the tail is
 * already zero.
 */
export function makeReflection(x: usize, head: usize, first: usize, last: usize, left: usize): f64 {
  const alpha = get(x, head);
  clearHead(x, first, head + 1);
  const squares = dot(x, x, first, last);
  const isClear = squares < NEGLIGIBLE_SQUARES;
  const norm = copysign(sqrt(alpha * alpha + squares), alpha);
  const c = isClear ? 0 : 1 / sqrt(norm * (alpha + norm));
  store<f64>(left, isClear ? alpha : -norm);
  blend(x, c, x, 0, first, last);
  set(x, head, c * (alpha + norm));
  return c;
}
