// Matrix-vector work, in float64 or float32. Vectors are padded with zeros to whole panels.
import { Address, blockCount, COLUMN, get, panel, panelCount, panelRows, rowStart, set } from '../core/layout';
import { addProduct, flushed, subtractFrom, sumPairs } from '../core/simd';

/** y −= A·x, for an even number of columns of the panel A. */
function subtractPanelTimes<T>(y: usize, A: usize, x: usize, depth: usize): void {
  if (depth === 0) return;
  const end = x + depth * sizeof<T>();
  let topEven = v128.splat<T>(0);
  let bottomEven = topEven;
  let topOdd = topEven;
  let bottomOdd = topEven;
  do {
    const even = v128.load_splat<T>(x);
    const odd = v128.load_splat<T>(x, sizeof<T>());
    topEven = addProduct<T>(topEven, v128.load(A), even);
    bottomEven = addProduct<T>(bottomEven, v128.load(A, 16), even);
    topOdd = addProduct<T>(topOdd, v128.load(A, 32), odd);
    bottomOdd = addProduct<T>(bottomOdd, v128.load(A, 48), odd);
    x += 2 * sizeof<T>();
    A += 2 * COLUMN;
  } while (x !== end);
  subtractFrom<T>(y, v128.add<T>(topEven, topOdd));
  subtractFrom<T>(y + 16, v128.add<T>(bottomEven, bottomOdd));
}

/** The products of two columns of a panel with (top, bottom), each summed into half of the lanes. */
function twoProducts<T>(A: usize, top: v128, bottom: v128): v128 {
  const even = addProduct<T>(v128.mul<T>(v128.load(A), top), v128.load(A, 16), bottom);
  const odd = addProduct<T>(v128.mul<T>(v128.load(A, 32), top), v128.load(A, 48), bottom);
  return sumPairs<T>(even, odd);
}

/** y −= Aᵀ·x, for the columns of whole tiles of the panel A. */
function subtractTransposedTimes<T>(y: usize, A: usize, x: usize, depth: usize): void {
  if (depth === 0) return;
  const end = y + depth * sizeof<T>();
  const top = v128.load(x);
  const bottom = v128.load(x, 16);
  do {
    const first = twoProducts<T>(A, top, bottom);
    subtractFrom<T>(y, sizeof<T>() === 8 ? first : sumPairs<T>(first, twoProducts<T>(A + 2 * COLUMN, top, bottom)));
    y += 16;
    A += (16 / sizeof<T>()) * COLUMN;
  } while (y !== end);
}

/** Both of the above for panel p of a symmetric H, in one pass through memory. It starts that panel's rows of y. */
function subtractBothWays(y: usize, H: usize, x: usize, p: usize): void {
  const top = v128.load(x + p * COLUMN);
  const bottom = v128.load(x + p * COLUMN, 16);
  const end = (p + 1) * COLUMN;
  let A = panel(H, p);
  let at: usize = 0;
  let topEven = f64x2.splat(0);
  let bottomEven = topEven;
  let topOdd = topEven;
  let bottomOdd = topEven;
  do {
    const a = v128.load(A);
    const b = v128.load(A, 16);
    const c = v128.load(A, 32);
    const d = v128.load(A, 48);
    const even = addProduct(f64x2.mul(a, top), b, bottom);
    const odd = addProduct(f64x2.mul(c, top), d, bottom);
    subtractFrom(y + at, sumPairs(even, odd));
    const xEven = v128.load64_splat(x + at);
    const xOdd = v128.load64_splat(x + at, 8);
    topEven = addProduct(topEven, a, xEven);
    bottomEven = addProduct(bottomEven, b, xEven);
    topOdd = addProduct(topOdd, c, xOdd);
    bottomOdd = addProduct(bottomOdd, d, xOdd);
    at += 16;
    A += 2 * COLUMN;
  } while (at !== end);
  // The diagonal tile counts once, so this overwrites what its transpose gave.
  v128.store(y + p * COLUMN, f64x2.sub(f64x2.splat(0), f64x2.add(topEven, topOdd)));
  v128.store(y + p * COLUMN, f64x2.sub(f64x2.splat(0), f64x2.add(bottomEven, bottomOdd)), 16);
}

/** y = H·x for a symmetric H whose diagonal tiles are whole. */
export function multiply(H: Address, n: usize, x: Address, y: Address): void {
  for (let p: usize = 0; p < panelCount(n); p++) subtractBothWays(y, H, x, p);
  for (let i: usize = 0; i < n; i++) set(y, i, 0 - get(y, i));
}

function flushColumn<T>(y: usize): void {
  if (sizeof<T>() === 8) return;
  v128.store(y, flushed<T>(v128.load(y)));
  v128.store(y, flushed<T>(v128.load(y, 16)), 16);
}

/** x = L⁻¹·x, for the panels that hold the leading `size` rows. */
export function substituteForward<T extends number>(L: usize, size: usize, x: usize): void {
  const rows = panelRows<T>();
  for (let first: usize = 0; first < size; first += rows) {
    const y = x + first * sizeof<T>();
    const diagonal = rowStart<T>(L, first) + first * COLUMN;
    subtractPanelTimes<T>(y, rowStart<T>(L, first), x, first);
    for (let i = sizeof<T>(); i < COLUMN; i += sizeof<T>()) {
      let sum = load<T>(y + i);
      for (let j: usize = 0; j < i; j += sizeof<T>())
        sum = <T>(sum - load<T>(diagonal + j * rows + i) * load<T>(y + j));
      store<T>(y + i, sum);
    }
    flushColumn<T>(y);
  }
}

/** x = L⁻ᵀ·x, likewise. */
export function substituteBackward<T extends number>(L: usize, size: usize, x: usize): void {
  const rows = panelRows<T>();
  for (let p = blockCount(size, rows); p-- > 0; ) {
    const first = p * rows;
    const y = x + p * COLUMN;
    const diagonal = rowStart<T>(L, first) + first * COLUMN;
    for (let j = COLUMN - sizeof<T>(); j > 0; ) {
      j -= sizeof<T>();
      let sum = load<T>(y + j);
      for (let i = COLUMN - sizeof<T>(); i > j; i -= sizeof<T>()) {
        sum = <T>(sum - load<T>(diagonal + j * rows + i) * load<T>(y + i));
      }
      store<T>(y + j, sum);
    }
    flushColumn<T>(y);
    subtractTransposedTimes<T>(x, rowStart<T>(L, first), y, first);
  }
}

/** Solves L·D·Lᵀ·x = b in place with the leading `size` rows of the factors. */
export function solve(L: Address, size: usize, inverseDiagonal: Address, inverseCoupling: Address, x: Address): void {
  substituteForward<f64>(L, size, x);
  for (let i = size; i & 3; i++) set(x, i, 0);
  for (let i: usize = 0; i < size; i++) {
    const first = get(x, i);
    const coupling = get(inverseCoupling, i);
    set(x, i, first * get(inverseDiagonal, i));
    if (coupling === 0) continue;
    const second = get(x, i + 1);
    set(x, i, get(x, i) + coupling * second);
    i++;
    set(x, i, coupling * first + second * get(inverseDiagonal, i));
  }
  substituteBackward<f64>(L, size, x);
}
