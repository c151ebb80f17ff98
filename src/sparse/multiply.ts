// `multiply` with a sparse factor: its options, and the shapes of its factors.

import { checkEntries, checkFinite, isRows, readMatrixList, toRows } from '../input/matrix.js';
import { readFinite, readFlag } from '../input/options.js';
import { fillOut, readOut } from '../input/out.js';
import { readColumns } from '../input/right-sides.js';
import type { SparseMatrix } from '../input/sparse-matrix.js';
import { isSparse } from '../input/sparse-matrix.js';
import { checkFiniteVector, readList } from '../input/vector.js';
import { selectBackend } from '../kernels/select.js';
import { scaleAndAdd } from '../kernels/small/ts/product.js';
import type { Strided } from '../kernels/strided.js';
import { rowMajor, transposed } from '../kernels/strided.js';
import { readAddend, refuseSum } from '../linalg/product/addend.js';
import type { Shape } from '../linalg/rectangle.js';
import { readRectangle, shapeOfRows } from '../linalg/rectangle.js';
import type { ProductOptions } from '../linalg/sparse-operations.js';
import type { Compressed } from './pattern.js';
import { compressedOf, transposeCompressed } from './pattern.js';
import { addDenseProduct, multiplyCompressed } from './product.js';
import { readWhole } from './read.js';

/** A factor as it was given, and its shape in the product. */
interface Factor<Kind> {
  readonly matrix: Kind;
  readonly isTransposed: boolean;
  readonly shape: Shape;
}

function sparseFactor(A: SparseMatrix, isTransposed: boolean): Factor<Compressed> {
  return { matrix: compressedOf(A), isTransposed, shape: isTransposed ? [A.columns, A.rows] : [A.rows, A.columns] };
}

function checkShapes([m, depth]: Shape, [height, n]: Shape, columns: number | undefined): void {
  if (depth !== height)
    throw new RangeError(
      `the factors are ${m} × ${depth} and ${height} × ${n}, ` +
        'but the first must have as many columns as the second has rows',
    );
  if (columns !== undefined && columns !== n)
    throw new RangeError(`columns is ${columns}, but the product has ${n} columns`);
}

/** Reads the dense factor. If it is flat, `ifFlat` is its shape in the product. */
function denseFactor(list: ArrayLike<unknown>, name: string, isTransposed: boolean, ifFlat: Shape): Factor<Strided> {
  const [rows, columns] = isRows(list) ? shapeOfRows(list, name) : isTransposed ? [ifFlat[1], ifFlat[0]] : ifFlat;
  checkEntries(rows, columns, name);
  if (!isRows(list)) readList(list, name, rows * columns);
  const given = readRectangle(list, name, rows, columns);
  // An empty column of the sparse factor would hide a NaN.
  if (isRows(list) || (rows > 1 && columns > 1)) checkFinite(given.entries, name, columns);
  else checkFiniteVector(given.entries, name);
  const matrix = isTransposed ? transposed(given) : given;
  return { matrix, isTransposed, shape: [matrix.rows, matrix.columns] };
}

function multiplyBothSparse(
  A: Factor<Compressed>,
  B: Factor<Compressed>,
  times: number,
  { add, out }: ProductOptions,
): Compressed {
  if (out !== undefined) throw new TypeError('out needs a flat result, but this one is sparse; omit out');
  const addend = add === undefined ? undefined : isSparse(add) ? compressedOf(add) : readWhole(add, B.shape[1], 'add');
  if (addend && (addend.pattern.rows !== A.shape[0] || addend.pattern.columns !== B.shape[1])) {
    throw new RangeError(
      `add must be ${A.shape[0]} × ${B.shape[1]}, but it is ${addend.pattern.rows} × ${addend.pattern.columns}`,
    );
  }
  const [left, right] = [A, B].map(({ matrix, isTransposed }) => (isTransposed ? transposeCompressed(matrix) : matrix));
  return multiplyCompressed(left, right, times, addend);
}

/** The m × n result in the form of the dense factor. `fill` adds the product to zeros. */
function finishDense(
  m: number,
  n: number,
  asRows: boolean,
  times: number,
  options: ProductOptions,
  fill: (C: Strided) => void,
): number[][] | Float64Array {
  checkEntries(m, n, 'the product');
  const out = readOut(options.out, m * n, asRows);
  const add = readAddend(options.add, m, n);
  const C = new Float64Array(m * n);
  fill(rowMajor(C, m, n));
  if (!scaleAndAdd(C, times, add)) refuseSum(add, n);
  if (out) return fillOut(out, C);
  return asRows ? toRows(C, m, n) : C;
}

export function multiplySparse(
  A: unknown,
  B: unknown,
  options: ProductOptions,
): Compressed | number[][] | Float64Array {
  // It runs in TypeScript, as copying the factors would take as long, but a wrong name is still an error.
  selectBackend(options.backend, 0);
  const transposeA = readFlag(options.transposeA, 'transposeA') ?? false;
  const transposeB = readFlag(options.transposeB, 'transposeB') ?? false;
  const times = options.times === undefined ? 1 : readFinite(options.times, 'times');
  const columns = readColumns(options.columns);
  if (!isSparse(A)) {
    const [list, right] = [readMatrixList(A, 'A'), sparseFactor(B as SparseMatrix, transposeB)];
    const left = denseFactor(list, 'A', transposeA, [Math.ceil(list.length / right.shape[0]) || 0, right.shape[0]]);
    checkShapes(left.shape, right.shape, columns);
    return finishDense(left.shape[0], right.shape[1], isRows(list), times, options, (C) =>
      addDenseProduct(transposed(C), right.matrix, !transposeB, transposed(left.matrix)),
    );
  }
  const left = sparseFactor(A, transposeA);
  if (isSparse(B)) {
    const right = sparseFactor(B, transposeB);
    checkShapes(left.shape, right.shape, columns);
    return multiplyBothSparse(left, right, times, options);
  }
  const [list, depth] = [readMatrixList(B, 'B'), left.shape[1]];
  const right = denseFactor(list, 'B', transposeB, [
    depth,
    columns ?? (list.length === depth * depth && depth > 1 ? depth : 1),
  ]);
  checkShapes(left.shape, right.shape, columns);
  return finishDense(left.shape[0], right.shape[1], isRows(list), times, options, (C) =>
    addDenseProduct(C, left.matrix, transposeA, right.matrix),
  );
}
