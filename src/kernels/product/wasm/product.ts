import type { Arenas } from '../../runtime/arena.js';
import { PANEL_PADDING } from '../../runtime/blocking.js';
import { padded, panelStride } from '../../runtime/layout.js';
import { blockOf, rowMajor, type Strided, transposed } from '../../strided.js';
import { FRESH, IS_SYMMETRIC, PRODUCT } from './kernels.js';
import { loadPanels, stageLength, storePanels } from './panels.js';

/** Three square blocks of this side fit in the shared arena, and copying them is 2% of their product. */
const LONGEST_SIDE = 1100;

/** The side of equal blocks that cover a length. */
function blockSide(length: number): number {
  return length <= LONGEST_SIDE ? length : padded(Math.ceil(length / Math.ceil(length / LONGEST_SIDE)));
}

/** Up to this many entries in each matrix, all three fit in L1 twice over. */
const MOST_PLAIN_ENTRIES = 1024;

/** It copies all of each matrix's array, and so takes any steps. */
function multiplyPlain(arenas: Arenas, out: Float64Array, A: Strided, B: Strided): boolean {
  const { rows, columns: depth } = A;
  const { columns } = B;
  const left = out.length;
  const right = left + A.entries.length;
  const scratch = padded(right + B.entries.length);
  const arena = arenas.claim(scratch + (padded(rows) + padded(columns)) * depth + padded(rows) * padded(columns));
  const { f64 } = arena;
  f64.set(A.entries, left);
  f64.set(B.entries, right);
  const isAllFinite = arena.kernelsOf(PRODUCT).multiplyPlain({
    C: 0,
    A: left,
    rowStepA: A.rowStep,
    columnStepA: A.columnStep,
    B: right,
    rowStepB: B.rowStep,
    columnStepB: B.columnStep,
    rows,
    columns,
    depth,
    scratch,
  });
  out.set(arena.start(out.length));
  return isAllFinite === 1;
}

/** See `multiplyInto`. It works on one block of each matrix at a time, so the arena does not grow with them. */
export function wasmMultiply(arenas: Arenas, out: Float64Array, A: Strided, B: Strided, isSymmetric: boolean): boolean {
  if (Math.max(out.length, A.entries.length, B.entries.length) <= MOST_PLAIN_ENTRIES)
    return multiplyPlain(arenas, out, A, B);
  const height = blockSide(A.rows);
  const width = blockSide(B.columns);
  const depth = blockSide(B.rows);
  const left = padded(width) * (padded(height) + PANEL_PADDING);
  const right = left + padded(height) * (depth + PANEL_PADDING);
  const stage = right + padded(width) * (depth + PANEL_PADDING);
  const side = Math.max(height, width, depth);
  const arena = arenas.claim(stage + stageLength(side, side));
  const result = rowMajor(out, A.rows, B.columns);
  let isAllFinite = true;
  for (let i = 0; i < A.rows; i += height) {
    for (let j = 0; j < (isSymmetric ? i + 1 : B.columns); j += width) {
      const C = blockOf(result, i, j, height, width);
      const shape = isSymmetric && i === j ? IS_SYMMETRIC : 0;
      for (let k = 0; k < B.rows; k += depth) {
        const count = Math.min(depth, B.rows - k);
        const stride = 4 * (count + PANEL_PADDING);
        loadPanels(arena, { at: left, stride }, transposed(blockOf(A, i, k, height, depth)), -1, stage);
        loadPanels(arena, { at: right, stride }, blockOf(B, k, j, depth, width), 1, stage);
        const flags = k === 0 ? shape | FRESH : shape;
        arena.kernelsOf(PRODUCT).multiplyPanels({
          C: 0,
          A: left,
          B: right,
          rows: C.rows,
          columns: C.columns,
          depth: count,
          padding: PANEL_PADDING,
          flags,
        });
      }
      const sums = { at: 0, stride: panelStride(C.rows) };
      isAllFinite = storePanels(arena, sums, C, stage) && isAllFinite;
      if (isSymmetric && i !== j) storePanels(arena, sums, transposed(blockOf(result, j, i, width, height)), stage);
    }
  }
  return isAllFinite;
}
