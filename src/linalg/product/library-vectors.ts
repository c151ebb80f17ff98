// A vector of ml-matrix or mathjs may be a row or a column. As a factor, it is taken as the one that fits.
import { libraryShape, libraryVectorLength } from '../../input/libraries.js';
import { isRows } from '../../input/matrix.js';
import { readFlag } from '../../input/options.js';
import { isSparse } from '../../input/sparse-matrix.js';
import { isList, vectorLength } from '../../input/vector.js';
import { DOT_ADVICE } from './sizes.js';

interface Layout {
  transposeA?: boolean | undefined;
  transposeB?: boolean | undefined;
  columns?: number | undefined;
}

/** The number of columns or of rows. Undefined for a flat factor. */
function sideOf(factor: unknown, isColumns: boolean): number | undefined {
  if (isSparse(factor)) return isColumns ? factor.columns : factor.rows;
  if (isList(factor)) return !isRows(factor) ? undefined : isColumns ? vectorLength(factor[0]) : factor.length;
  const shape = libraryShape(factor);
  return shape?.length === 2 ? shape[Number(isColumns)] : undefined;
}

const flatLength = (factor: unknown): number | undefined =>
  isList(factor) && !isRows(factor) ? factor.length : undefined;

/**
 * Returns the options, changed to transpose such a vector if the shapes match only then. Shapes that already match are
 * left alone.
 */
export function orientVectors<Options extends Layout>(A: unknown, B: unknown, given: Options): Options {
  const [left, right] = [libraryVectorLength(A), libraryVectorLength(B)];
  if (left === undefined && right === undefined) return given;
  const transposeA = readFlag(given.transposeA, 'transposeA') ?? false;
  const transposeB = readFlag(given.transposeB, 'transposeB') ?? false;
  const [columnsOfA, rowsOfB] = [sideOf(A, !transposeA), sideOf(B, transposeB)];
  const length = left ?? flatLength(A) ?? 0;
  if (length > 1 && length === (right ?? flatLength(B))) {
    const fits = columnsOfA === undefined ? rowsOfB !== undefined : columnsOfA === (rowsOfB ?? length);
    if (fits || given.columns !== undefined) return given;
    throw new RangeError(`A and B are both vectors of length ${length}: ${DOT_ADVICE}`);
  }
  if (rowsOfB === 1 && columnsOfA !== 1 && right !== undefined && right === columnsOfA)
    return { ...given, transposeB: !transposeB };
  if (columnsOfA === 1 && rowsOfB !== 1 && left !== undefined && left === rowsOfB)
    return { ...given, transposeA: !transposeA };
  return given;
}
