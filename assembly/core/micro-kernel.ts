import { Address, COLUMN, TILE } from './layout';
import { addProduct, subtractFrom } from './simd';

/** Column j of the tile, from the sums for bⱼ and for the b before it. */
function subtractSums(column: usize, top: v128, topBefore: v128, bottom: v128, bottomBefore: v128): void {
  subtractFrom(column, v128.shuffle<f64>(top, topBefore, 0, 3));
  subtractFrom(column + 16, v128.shuffle<f64>(bottom, bottomBefore, 0, 3));
}

/**
 * C −= A·Bᵀ, for a tile C and `depth` columns of the panels A and B. All O(n³) work happens here.
 *
 * - The tile is 4 × 4 because V8 issues every load of a basic block before its arithmetic: 8 sums,
 *   6 operands and a product fill the 15 registers that it allocates on x64, and a larger tile spills.
 * - The loop is unrolled four times, to share its overhead. The exits keep the copies in separate blocks, and
 *   AssemblyScript cannot put a step that updates eight sums in a function.
 * - bⱼ holds entries j and j + 1 of B's column, wrapping round. A broadcast of entry j would be
 *   plainer, but V8 spends an extra instruction on the address of each, which costs 8% on a Zen 3.
 */
export function subtractProduct(C: Address, A: Address, B: Address, depth: usize): void {
  if (depth === 0) return;
  const end = B + depth * COLUMN;
  let top0 = f64x2.splat(0);
  let top1 = top0;
  let top2 = top0;
  let top3 = top0;
  let bottom0 = top0;
  let bottom1 = top0;
  let bottom2 = top0;
  let bottom3 = top0;
  let top: v128, bottom: v128, b0: v128, b1: v128, b2: v128, b3: v128;
  do {
    top = v128.load(A);
    bottom = v128.load(A, 16);
    b0 = v128.load(B);
    b1 = v128.load(B, 8);
    b2 = v128.load(B, 16);
    b3 = v128.shuffle<f64>(b2, b0, 1, 2);
    top0 = addProduct(top0, top, b0);
    bottom0 = addProduct(bottom0, bottom, b0);
    top1 = addProduct(top1, top, b1);
    bottom1 = addProduct(bottom1, bottom, b1);
    top2 = addProduct(top2, top, b2);
    bottom2 = addProduct(bottom2, bottom, b2);
    top3 = addProduct(top3, top, b3);
    bottom3 = addProduct(bottom3, bottom, b3);
    if (B === end - COLUMN) break;

    top = v128.load(A, 32);
    bottom = v128.load(A, 48);
    b0 = v128.load(B, 32);
    b1 = v128.load(B, 40);
    b2 = v128.load(B, 48);
    b3 = v128.shuffle<f64>(b2, b0, 1, 2);
    top0 = addProduct(top0, top, b0);
    bottom0 = addProduct(bottom0, bottom, b0);
    top1 = addProduct(top1, top, b1);
    bottom1 = addProduct(bottom1, bottom, b1);
    top2 = addProduct(top2, top, b2);
    bottom2 = addProduct(bottom2, bottom, b2);
    top3 = addProduct(top3, top, b3);
    bottom3 = addProduct(bottom3, bottom, b3);
    if (B === end - 2 * COLUMN) break;

    top = v128.load(A, 64);
    bottom = v128.load(A, 80);
    b0 = v128.load(B, 64);
    b1 = v128.load(B, 72);
    b2 = v128.load(B, 80);
    b3 = v128.shuffle<f64>(b2, b0, 1, 2);
    top0 = addProduct(top0, top, b0);
    bottom0 = addProduct(bottom0, bottom, b0);
    top1 = addProduct(top1, top, b1);
    bottom1 = addProduct(bottom1, bottom, b1);
    top2 = addProduct(top2, top, b2);
    bottom2 = addProduct(bottom2, bottom, b2);
    top3 = addProduct(top3, top, b3);
    bottom3 = addProduct(bottom3, bottom, b3);
    if (B === end - 3 * COLUMN) break;

    top = v128.load(A, 96);
    bottom = v128.load(A, 112);
    b0 = v128.load(B, 96);
    b1 = v128.load(B, 104);
    b2 = v128.load(B, 112);
    b3 = v128.shuffle<f64>(b2, b0, 1, 2);
    top0 = addProduct(top0, top, b0);
    bottom0 = addProduct(bottom0, bottom, b0);
    top1 = addProduct(top1, top, b1);
    bottom1 = addProduct(bottom1, bottom, b1);
    top2 = addProduct(top2, top, b2);
    bottom2 = addProduct(bottom2, bottom, b2);
    top3 = addProduct(top3, top, b3);
    bottom3 = addProduct(bottom3, bottom, b3);
    A += TILE;
    B += TILE;
  } while (B !== end);
  subtractSums(C, top0, top3, bottom0, bottom3);
  subtractSums(C + COLUMN, top1, top0, bottom1, bottom0);
  subtractSums(C + 2 * COLUMN, top2, top1, bottom2, bottom1);
  subtractSums(C + 3 * COLUMN, top3, top2, bottom3, bottom2);
}

function subtractSingleSums(column: usize, top: v128, bottom: v128): void {
  subtractFrom<f32>(column, top);
  subtractFrom<f32>(column + 16, bottom);
}

/**
 * The same in float32, where B is four rows of a panel and each entry is broadcast. One pointer moves, and A is found
 * from it. It moves first, or V8 would copy it twice, which costs 15% on Zen 5.
 */
function subtractSingleProduct(C: usize, A: usize, B: usize, depth: usize): void {
  if (depth === 0) return;
  const toA = A - B;
  B -= COLUMN;
  const end = B + depth * COLUMN;
  let top0 = v128.splat<f32>(0);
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
    const b0 = v128.load_splat<f32>(B);
    const b1 = v128.load_splat<f32>(B, 4);
    const b2 = v128.load_splat<f32>(B, 8);
    const b3 = v128.load_splat<f32>(B, 12);
    top0 = addProduct<f32>(top0, top, b0);
    bottom0 = addProduct<f32>(bottom0, bottom, b0);
    top1 = addProduct<f32>(top1, top, b1);
    bottom1 = addProduct<f32>(bottom1, bottom, b1);
    top2 = addProduct<f32>(top2, top, b2);
    bottom2 = addProduct<f32>(bottom2, bottom, b2);
    top3 = addProduct<f32>(top3, top, b3);
    bottom3 = addProduct<f32>(bottom3, bottom, b3);
  } while (B !== end);
  subtractSingleSums(C, top0, bottom0);
  subtractSingleSums(C + COLUMN, top1, bottom1);
  subtractSingleSums(C + 2 * COLUMN, top2, bottom2);
  subtractSingleSums(C + 3 * COLUMN, top3, bottom3);
}

export function subtractProductIn<T>(C: usize, A: usize, B: usize, depth: usize): void {
  if (sizeof<T>() === 8) subtractProduct(C, A, B, depth);
  else subtractSingleProduct(C, A, B, depth);
}
