import { padded, triangleLength } from '../../runtime/layout.js';

/** The D⁻¹ of an LU factorization, as a sweep reads it. */
export function pivotsLength(n: number): number {
  return 2 * padded(n);
}

/** A block of reflections as columns and as rows, their triangle, and their weights in each column of the matrix. */
export function reflectionsScratch(depth: number, width: number, block: number): number {
  return block * (2 * depth + width) + triangleLength(block);
}
