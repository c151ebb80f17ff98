// The scratch that each general kernel needs, in numbers. Callers and the plans of threads both take it from here.
import { BLOCK_COLUMNS } from '../../runtime/blocking.js';
import { padded, triangleLength } from '../../runtime/layout.js';

/** The rows of one block of Gauss-Jordan steps. */
export function gaussJordanScratch(n: number): number {
  return BLOCK_COLUMNS * padded(n);
}

/** The D⁻¹ of an LU factorization, as a sweep reads it. */
export function pivotsScratch(n: number): number {
  return 2 * padded(n);
}

/** A block of reflections as columns and as rows, their triangle, and their weights in each column of the matrix. */
export function reflectionsScratch(depth: number, width: number, block: number): number {
  return block * (2 * depth + width) + triangleLength(block);
}
