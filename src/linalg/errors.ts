/** A mark that every copy of this package shares, so that `instanceof` works across its ES and CommonJS builds. */
function brand(name: string): symbol {
  return Symbol.for(`boxmin.${name}`);
}

function mark(error: Error): void {
  Object.defineProperty(error, brand(error.name), { value: true });
}

/** `instanceof`, by the mark for one of our classes, and as usual for a user's subclass of it. */
function isInstance(value: unknown, type: object, name: string): boolean {
  if (Object.getPrototypeOf(type) !== Error) return Function.prototype[Symbol.hasInstance].call(type, value);
  return brand(name) in Object(value);
}

/**
 * Thrown by `solve` and `inverse` for a matrix that is singular to working precision, however its
 * rows and columns are scaled, and for a tall one whose columns are dependent.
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
    mark(this);
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: it may be a subclass
    return isInstance(value, this, 'SingularMatrixError');
  }
}

/**
 * Thrown by `cholesky`, `downdate` and `append` at the first pivot that is not positive.
 *
 * @example
 * try {
 *   cholesky([[1, 2], [2, 1]]);
 * } catch (error) {
 *   if (!(error instanceof NotPositiveDefiniteError && error.row === 1)) throw error;
 * }
 */
export class NotPositiveDefiniteError extends Error {
  override readonly name = 'NotPositiveDefiniteError';

  constructor(
    message: string,
    /** The row of that pivot, counted from 0. */
    readonly row: number,
  ) {
    super(message);
    mark(this);
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: it may be a subclass
    return isInstance(value, this, 'NotPositiveDefiniteError');
  }
}
