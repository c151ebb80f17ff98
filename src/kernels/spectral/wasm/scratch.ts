// The block sizes of the spectral kernels, and the scratch that each needs, in numbers.
import { padded, TILE_LENGTH } from '../../runtime/layout.js';

/** As in assembly/spectral/pending.ts. */
const MOST_PASS_TASKS = 8;
/** The rows of one task, as in assembly/core/layout.ts. */
const TASK_ROWS = 16;

/**
 * Steps of a reduction between two updates of the matrix. The work of correcting for the deferred updates runs at
 * matrix-vector speed and grows with this; the micro-kernel's cost per call shrinks with it.
 */
export function pendingSteps(n: number): number {
  return n < 200 ? 4 : n < 500 ? 8 : 16;
}

/** Reflections applied together. Their triangle costs more as this grows, and each tile of the update less. */
export function reflectedColumns(n: number): number {
  return Math.min(padded(n), n < 500 ? 32 : 48);
}

/** The pending columns on both sides, a vector of sums for each task, and a few more vectors. */
export function reductionScratch(m: number, n: number, steps: number): number {
  return (2 * steps + 3) * (padded(m) + padded(n)) + MOST_PASS_TASKS * padded(m) + 2 * steps + TILE_LENGTH;
}

/** The six vectors of a secular equation, and one more: a list of columns, or the equation's sums. */
export function tableLength(count: number): number {
  return 7 * padded(count);
}

/** The weights of `count` new columns, and the list of the old ones. */
export function weightsLength(count: number): number {
  return padded(count) * (count + 1);
}

/** A tile, and a task's rows of the old columns, for each thread. */
export function combinationScratch(count: number, threads = 1): number {
  return threads * (TILE_LENGTH + TASK_ROWS * count);
}
