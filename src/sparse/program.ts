import { checkFinite, copyMatrix } from '../input/matrix.js';
import { isSparse } from '../input/sparse-matrix.js';
import type { Backend } from '../kernels/backend.js';
import type { Block, ProgramMatrices } from '../matrix/program-matrices.js';
import { SparseKkt } from './kkt.js';
import { SparseOperator } from './operator.js';
import type { Compressed } from './pattern.js';
import { compressedOf, transposeCompressed } from './pattern.js';
import { readWhole } from './read.js';
import { requireSymmetric } from './symmetric.js';

function readBlock({ name, matrix, rows }: Block, n: number): Compressed {
  if (isSparse(matrix)) return compressedOf(matrix);
  const entries = copyMatrix(matrix, name, rows, n);
  checkFinite(entries, name, n);
  return readWhole(entries, n);
}

/** The blocks one below another. */
function stack(blocks: readonly Block[], n: number): SparseOperator {
  const parts = blocks.map((block) => transposeCompressed(readBlock({ ...block, name: `${block.name}.matrix` }, n)));
  const count = parts.reduce((sum, { value }) => sum + value.length, 0);
  const columns = blocks.reduce((sum, { rows }) => sum + rows, 0);
  const [columnStarts, row, value] = [new Int32Array(columns + 1), new Int32Array(count), new Float64Array(count)];
  let first = 0;
  for (const part of parts) {
    const start = columnStarts[first];
    row.set(part.pattern.row, start);
    value.set(part.value, start);
    columnStarts.set(
      part.pattern.columnStarts.map((at) => at + start),
      first,
    );
    first += part.pattern.columns;
  }
  return new SparseOperator({ pattern: { rows: n, columns, columnStarts, row }, value });
}

/** See `SparseSolving`. */
export function sparseProgramMatrices(
  backend: Backend,
  n: number,
  given: unknown,
  triangle: unknown,
  blocks: readonly Block[],
): ProgramMatrices {
  const symmetric =
    given === null ? undefined : requireSymmetric(readBlock({ name: 'H', matrix: given, rows: n }, n), 'H', triangle);
  const H = symmetric?.value.some((entry) => entry !== 0)
    ? new SparseOperator({ pattern: symmetric.form.pattern, value: symmetric.value })
    : null;
  return {
    H,
    A: stack(blocks, n),
    hessianEntries: symmetric?.value ?? new Float64Array(0),
    kktWith: (rows) => new SparseKkt(backend, H, rows as SparseOperator),
  };
}
