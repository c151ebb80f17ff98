// Conversion to and from float32. The arithmetic in float32 shares its code with float64.
import { Address, COLUMN, get, panel, rowStart, set } from '../core/layout';
import { flushed, lows } from '../core/simd';
import { substituteBackward, substituteForward } from './vector';

/** With a unit diagonal, a smaller pivot shows a matrix that float32 cannot solve with. */
export const SMALLEST_SINGLE_PIVOT: f32 = 2 ** -18;

/** A right-hand side is brought to this size: far above what is flushed, with room for the solution to grow. */
const RIGHT_SIDE_SIZE: f64 = 2 ** 64;

/** Rounds the four rows from i on of S·A·S, up to their diagonal tile. */
function roundRows(target: usize, A: usize, i: usize, S: usize): void {
  const top = v128.load(S + i * 8);
  const bottom = v128.load(S + i * 8, 16);
  const end = S + (i + 4) * 8;
  let source = panel(A, i >> 2);
  do {
    const scale = v128.load64_splat(S);
    const upper = f32x4.demote_f64x2_zero(f64x2.mul(f64x2.mul(v128.load(source), top), scale));
    const lower = f32x4.demote_f64x2_zero(f64x2.mul(f64x2.mul(v128.load(source, 16), bottom), scale));
    v128.store(target, flushed<f32>(lows(upper, lower)));
    source += COLUMN;
    target += COLUMN;
    S += 8;
  } while (S !== end);
}

function fillIdentityRows(target: usize, i: usize): void {
  for (let j: usize = 0; j < i + 4; j++) v128.store(target + j * COLUMN, f32x4.splat(0));
  for (let k: usize = 0; k < 4; k++) store<f32>(target + (i + k) * COLUMN + k * 4, 1);
}

/** Rounds rows [first, last) of S·A·S to the float32 triangle L, which is padded with rows of the identity. */
export function roundToSingle(L: usize, A: usize, n: usize, S: usize, first: usize, last: usize): void {
  for (let i = first; i < last; i += 4) {
    if (i < n) roundRows(rowStart<f32>(L, i), A, i, S);
    else fillIdentityRows(rowStart<f32>(L, i), i);
  }
}

/**
 * Solves A·x = b in place, to float32 accuracy, with the factors that `factorSingle` made of S·A·S. y is a float32
 * vector of scratch.
 */
export function solveSingle(L: Address, n: usize, inverseDiagonal: Address, S: Address, x: Address, y: Address): void {
  let largest: f64 = 0;
  for (let i: usize = 0; i < n; i++) {
    const size = abs(get(x, i) * get(S, i));
    if (size > largest) largest = size;
  }
  if (largest === 0) largest = 1;
  for (let i: usize = 0; i < n; i++)
    store<f32>(y + i * 4, <f32>(((get(x, i) * get(S, i)) / largest) * RIGHT_SIDE_SIZE));
  for (let i = n; i & 7; i++) store<f32>(y + i * 4, 0);
  substituteForward<f32>(L, n, y);
  for (let at: usize = 0; at < n * 4; at += 16) {
    v128.store(y + at, f32x4.mul(v128.load(y + at), v128.load(inverseDiagonal + at)));
  }
  substituteBackward<f32>(L, n, y);
  for (let i: usize = 0; i < n; i++) set(x, i, (<f64>load<f32>(y + i * 4) / RIGHT_SIDE_SIZE) * largest * get(S, i));
}
