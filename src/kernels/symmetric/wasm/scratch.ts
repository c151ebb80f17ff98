// The scratch that each symmetric kernel needs, in numbers. Callers and the plans of threads both take it from here.
import {
  BLOCK_ROWS,
  definiteRows,
  pivotedColumns,
  SWEEP_COLUMNS,
  singleRows,
  stagedRows,
} from '../../runtime/blocking.js';
import { padded, paddedSingle, TILE_LENGTH } from '../../runtime/layout.js';

/** A batch of input rows, and the two past it that packing may read. */
function stagingScratch(n: number): number {
  return (stagedRows(n) + 2) * padded(n);
}

/** A tile for the count of factored rows, and a block of L·D for each thread. */
export function definiteScratch(n: number, threads = 1): number {
  return TILE_LENGTH + threads * definiteRows(n) * padded(n);
}

/** The same in float32. */
export function singleScratch(n: number, threads = 1): number {
  return TILE_LENGTH + (threads * singleRows(n) * paddedSingle(n)) / 2;
}

/** A block of L·D and three single columns, each of which runs two panels over. */
export function pivotedScratch(n: number): number {
  return (pivotedColumns(n) + 3) * (padded(n) + 8);
}

/** A block of rows and one more panel, for each thread. */
export function inverseScratch(n: number, threads = 1): number {
  return threads * (BLOCK_ROWS + 4) * padded(n);
}

/** A block of right-hand sides and a panel of Lᵀ, for each thread. */
export function sweepScratch(n: number, threads = 1): number {
  return threads * (SWEEP_COLUMNS + 4) * padded(n);
}

/** Enough to load a matrix, factor it in either way, and solve with it. */
export function workspaceScratch(n: number): number {
  return Math.max(stagingScratch(n), definiteScratch(n), pivotedScratch(n));
}
