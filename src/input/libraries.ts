// Recognises the matrices and vectors of ml-matrix and mathjs by their methods, without importing either.

/** What boxmin uses of a matrix of ml-matrix. */
export interface MlMatrix {
  readonly rows: number;
  readonly columns: number;
  to2DArray(): number[][];
}

/** What boxmin uses of a matrix of mathjs, dense or sparse. One with a single dimension has the same type. */
export interface MathJsMatrix {
  size(): number[];
  toArray(): unknown;
}

export type LibraryMatrix = MlMatrix | MathJsMatrix;

/** Undefined for anything but a matrix of these libraries. */
export function libraryShape(value: unknown): readonly number[] | undefined {
  const matrix = value as MlMatrix & MathJsMatrix;
  if (typeof matrix?.to2DArray === 'function') return [matrix.rows, matrix.columns];
  return typeof matrix?.toArray === 'function' && typeof matrix.size === 'function' ? matrix.size() : undefined;
}

/**
 * The length of a matrix of these libraries that has one dimension, one row or one column. Undefined for anything else.
 */
export function libraryVectorLength(value: unknown): number | undefined {
  const shape = libraryShape(value);
  if (shape?.length === 1) return shape[0];
  return shape?.length === 2 && shape.includes(1) ? shape[0] * shape[1] : undefined;
}

/** Converts to plain arrays. The caller must check the size first, as a sparse matrix may be huge when made dense. */
export function libraryArrays(matrix: LibraryMatrix): unknown {
  return 'to2DArray' in matrix ? matrix.to2DArray() : matrix.toArray();
}
