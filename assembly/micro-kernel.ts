import { COLUMN } from './layout';
import { addProduct, subtractFrom } from './simd';

/**
 * C −= A·Bᵀ, for a tile C and `depth` columns of the panels A and B. All O(n³) work happens here.
 *
 * The tile is 4 × 4 because V8 issues every load of a basic block before its arithmetic: 8 sums,
 * 6 operands and a product fill the 15 registers that it allocates on x64, and a larger tile
 * spills. For the same reason the two unrolled steps are kept apart by a branch.
 */
export function subtractProduct(C: usize, A: usize, B: usize, depth: usize): void {
  if (depth === 0) return;
  const end = A + depth * COLUMN;
  let top0 = f64x2.splat(0);
  let top1 = top0;
  let top2 = top0;
  let top3 = top0;
  let bottom0 = top0;
  let bottom1 = top0;
  let bottom2 = top0;
  let bottom3 = top0;
  do {
    let top = v128.load(A);
    let bottom = v128.load(A, 16);
    let b = v128.load64_splat(B);
    top0 = addProduct(top0, top, b);
    bottom0 = addProduct(bottom0, bottom, b);
    b = v128.load64_splat(B, 8);
    top1 = addProduct(top1, top, b);
    bottom1 = addProduct(bottom1, bottom, b);
    b = v128.load64_splat(B, 16);
    top2 = addProduct(top2, top, b);
    bottom2 = addProduct(bottom2, bottom, b);
    b = v128.load64_splat(B, 24);
    top3 = addProduct(top3, top, b);
    bottom3 = addProduct(bottom3, bottom, b);
    if (A + COLUMN === end) break;

    top = v128.load(A, 32);
    bottom = v128.load(A, 48);
    b = v128.load64_splat(B, 32);
    top0 = addProduct(top0, top, b);
    bottom0 = addProduct(bottom0, bottom, b);
    b = v128.load64_splat(B, 40);
    top1 = addProduct(top1, top, b);
    bottom1 = addProduct(bottom1, bottom, b);
    b = v128.load64_splat(B, 48);
    top2 = addProduct(top2, top, b);
    bottom2 = addProduct(bottom2, bottom, b);
    b = v128.load64_splat(B, 56);
    top3 = addProduct(top3, top, b);
    bottom3 = addProduct(bottom3, bottom, b);
    A += 2 * COLUMN;
    B += 2 * COLUMN;
  } while (A !== end);
  subtractFrom(C, top0);
  subtractFrom(C + 16, bottom0);
  subtractFrom(C + 32, top1);
  subtractFrom(C + 48, bottom1);
  subtractFrom(C + 64, top2);
  subtractFrom(C + 80, bottom2);
  subtractFrom(C + 96, top3);
  subtractFrom(C + 112, bottom3);
}
