// The TypeScript implementation works on matrices that are stored column after column.
import { zeros } from '../../../pool.js';
import { reflect } from '../../general/ts/reflection.js';
import type { Strided } from '../../strided.js';

/** A copy of factor·A, with zeros below it up to `height` rows. */
export function toColumns(A: Strided, factor: number, height = A.rows): Float64Array {
  const { entries, rows, columns, rowStep, columnStep } = A;
  const M = zeros(height * columns);
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) M[j * height + i] = factor * entries[i * rowStep + j * columnStep];
  }
  return M;
}

export function fromColumns(A: Strided, M: Float64Array): void {
  const { entries, rows, columns, rowStep, columnStep } = A;
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) entries[i * rowStep + j * columnStep] = M[j * rows + i];
  }
}

/** X = Q·X. Column k of H holds reflection k from row k + `offset` down: its τ, and then the tail of its v. */
export function reflectBack(X: Float64Array, H: Float64Array, height: number, offset: number): void {
  for (let k = H.length / height - 1 - offset; k >= 0; k--) {
    const head = k * height + k + offset;
    reflect(X, k + offset, height, H, head, height - k - offset, H[head]);
  }
}
