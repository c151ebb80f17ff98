import { Address, COLUMN, panelCount, Span, TILE } from '../core/layout';
import { subtractProduct } from '../core/micro-kernel';
import { clearTile } from '../core/whole-tile';
import { packPanels, unpackPanels } from './panels';

/**
 * C = A·B in one call, for plain matrices that fit in L1. C is row-major, and `scratch` holds all three as panels.
 * Returns whether C is finite.
 */
export function multiplyPlain(
  C: Address,
  A: Address,
  rowStepA: Span,
  columnStepA: Span,
  B: Address,
  rowStepB: Span,
  columnStepB: Span,
  rows: usize,
  columns: usize,
  depth: usize,
  scratch: Address,
): bool {
  const stride = depth * COLUMN;
  const right = scratch + panelCount(rows) * stride;
  const sums = right + panelCount(columns) * stride;
  packPanels(scratch, stride, A, rows, depth, rowStepA, columnStepA, -1);
  packPanels(right, stride, B, columns, depth, columnStepB, rowStepB, 1);
  for (let tile = sums, Bq = right; Bq !== sums; Bq += stride) {
    for (let Ap = scratch; Ap !== right; Ap += stride, tile += TILE) {
      clearTile(tile);
      subtractProduct(tile, Bq, Ap, depth);
    }
  }
  return unpackPanels(sums, panelCount(rows) * TILE, C, columns, rows, 8, columns * 8);
}
