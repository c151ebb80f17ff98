/**
 * Thrown by `solve` and `inverse` for a matrix that is singular to working precision, however its
 * rows and columns are scaled.
 *
 * @example
 * try {
 *   inverse([[1, 2], [2, 4]]);
 * } catch (error) {
 *   if (!(error instanceof SingularMatrixError)) throw error;
 * }
 */
export class SingularMatrixError extends Error {
  override readonly name = 'SingularMatrixError';

  constructor(message = 'the matrix is singular to working precision') {
    super(message);
  }
}
