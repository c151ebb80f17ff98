// One QR step on a tridiagonal matrix. Its twin, src/kernels/spectral/ts/sweep.ts, explains it.
import { Address, get, set } from '../core/layout';

const SMALLEST_SQUARES: f64 = 1e-100;
const LARGEST_SQUARES: f64 = 1e100;

function isNegligibleSquare(square: f64, above: f64, below: f64): bool {
  const limit = (f64.EPSILON / 2) * (abs(above) + abs(below)) + f64.EPSILON * f64.EPSILON;
  return abs(square) <= limit * limit;
}

export function sweepTridiagonal(
  d: Address,
  e: Address,
  rotations: Address,
  start: usize,
  end: usize,
  shift: f64,
): usize {
  let minor = get(d, start) - shift;
  let minorBefore: f64 = 1;
  let squares: f64 = 1;
  let reciprocal: f64 = 1;
  let own = minor;
  let sine: f64 = 0;
  let split = start;
  for (let i = start; i < end; i++) {
    const beside = get(e, i);
    const below = get(d, i + 1);
    const nextMinor = (below - shift) * minor - abs(beside) * minorBefore;
    const lower = beside * squares;
    squares = minor * minor + abs(lower);
    const above = sine * squares * reciprocal;
    reciprocal = 1 / squares;
    const share = minor * reciprocal;
    sine = lower * reciprocal;
    store<f64>(rotations + i * 16, share * abs(minor));
    store<f64>(rotations + i * 16, sine, 8);
    const nextOwn = share * nextMinor;
    const diagonal = own + (below - nextOwn);
    set(d, i, diagonal);
    if (i > start) {
      set(e, i - 1, above);
      if (isNegligibleSquare(above, get(d, i - 1), diagonal)) split = i;
    }
    own = nextOwn;
    minorBefore = minor;
    minor = nextMinor;
    if (squares < LARGEST_SQUARES && squares > SMALLEST_SQUARES) continue;
    minor *= sqrt(reciprocal);
    minorBefore *= sqrt(reciprocal);
    squares = reciprocal = 1;
  }
  set(d, end, own + shift);
  set(e, end - 1, sine * minor * abs(minor) * reciprocal);
  if (split > start) set(e, split - 1, 0);
  return split;
}
