import { Address, COLUMN } from './layout';
import { addProduct } from './simd';

function subtractSums<T>(column: usize, top: v128, bottom: v128): void {
  const newTop = v128.sub<T>(v128.load(column), top);
  const newBottom = v128.sub<T>(v128.load(column, 16), bottom);
  v128.store(column, newTop);
  v128.store(column, newBottom, 16);
}

/**
 * C −= A·Bᵀ, for a tile C and `depth` columns of the panel A and of four rows B of a panel. All O(n³) work happens here.
 *
 * - A tile is two vectors by four columns because V8 issues every load of a basic block before its arithmetic: 8 sums,
 *   6 operands and a product fill the 15 registers that it allocates on x64, and a larger tile spills.
 * - Top and bottom do the same, from adjacent loads to adjacent stores, so V8 can pair them into 256-bit operations.
 * - One pointer moves, and A is found from it. It moves first, or V8 would copy it twice, which costs 15% on Zen 5.
 *   That leaves little to gain by unrolling.
 */
export function subtractProductIn<T>(C: usize, A: usize, B: usize, depth: usize): void {
  if (depth === 0) return;
  const toA = A - B;
  B -= COLUMN;
  const end = B + depth * COLUMN;
  let top0 = v128.splat<T>(0);
  let top1 = top0;
  let top2 = top0;
  let top3 = top0;
  let bottom0 = top0;
  let bottom1 = top0;
  let bottom2 = top0;
  let bottom3 = top0;
  do {
    B += COLUMN;
    const top = v128.load(B + toA);
    const bottom = v128.load(B + toA, 16);
    const b0 = v128.load_splat<T>(B);
    const b1 = v128.load_splat<T>(B, sizeof<T>());
    const b2 = v128.load_splat<T>(B, 2 * sizeof<T>());
    const b3 = v128.load_splat<T>(B, 3 * sizeof<T>());
    top0 = addProduct<T>(top0, top, b0);
    bottom0 = addProduct<T>(bottom0, bottom, b0);
    top1 = addProduct<T>(top1, top, b1);
    bottom1 = addProduct<T>(bottom1, bottom, b1);
    top2 = addProduct<T>(top2, top, b2);
    bottom2 = addProduct<T>(bottom2, bottom, b2);
    top3 = addProduct<T>(top3, top, b3);
    bottom3 = addProduct<T>(bottom3, bottom, b3);
  } while (B !== end);
  subtractSums<T>(C, top0, bottom0);
  subtractSums<T>(C + COLUMN, top1, bottom1);
  subtractSums<T>(C + 2 * COLUMN, top2, bottom2);
  subtractSums<T>(C + 3 * COLUMN, top3, bottom3);
}

/** The same in float64, which all but one factorization use. */
export function subtractProduct(C: Address, A: Address, B: Address, depth: usize): void {
  subtractProductIn<f64>(C, A, B, depth);
}
