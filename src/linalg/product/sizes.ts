// The sizes of a product, from the forms of its factors and the option `columns`.
import { checkEntries, isRows } from '../../input/matrix.js';
import { type Shape, shapeOfRows } from '../rectangle.js';

/** A factor as it was given. */
export interface Operand {
  readonly list: ArrayLike<unknown>;
  readonly name: 'A' | 'B';
  readonly isTransposed: boolean;
}

/** An m × depth matrix times a depth × n one. */
export interface Sizes {
  readonly m: number;
  readonly depth: number;
  readonly n: number;
}

/** The shape that enters the product, if the factor has rows to show it. */
function knownShape({ list, name, isTransposed }: Operand): Shape | undefined {
  if (!isRows(list)) return undefined;
  const shape = shapeOfRows(list, name);
  return isTransposed ? [shape[1], shape[0]] : shape;
}

export const DOT_ADVICE = 'use dot(A, B) for their inner product';

const TRANSPOSES = { A: 'the transpose of A', B: 'the transpose of B' };

function nameOf({ name, isTransposed }: Operand): string {
  return isTransposed ? TRANSPOSES[name] : name;
}

/** The other dimension of a flat factor, given one of them. */
function otherSide(operand: Operand, side: number, ofWhat: string): number {
  const { length } = operand.list;
  if (length === 0 || length % side === 0) return length && length / side;
  throw new RangeError(`${operand.name} has length ${length}, which is not a multiple of the ${side} ${ofWhat}`);
}

/** Without `columns`, a flat B is one vector, or else square like any other flat matrix. */
function defaultColumns(A: Operand, B: Operand, depth: number | undefined): number {
  const { length } = B.list;
  if (depth === undefined) {
    // Two flat arrays of equal length always count as square matrices, so that the meaning does not depend on the
    // length.
    if (length !== A.list.length || length === 0) return 1;
    if (Number.isInteger(Math.sqrt(length))) return Math.sqrt(length) | 0;
    throw new RangeError(
      `A and B have length ${length}, which is not square; ` +
        `pass the columns of their product as the option columns, or if they are vectors, ${DOT_ADVICE}`,
    );
  }
  if (length === depth) return 1;
  if (length === depth * depth) return depth;
  const advice = length % depth === 0 && length > 0 ? `; if it is a matrix, pass columns: ${length / depth}` : '';
  throw new RangeError(
    `B must have length ${depth}, as ${nameOf(A)} has ${depth} columns, got length ${length}${advice}`,
  );
}

export function measureProduct(A: Operand, B: Operand, columns: number | undefined): Sizes {
  const left = knownShape(A);
  const right = knownShape(B);
  const n = right?.[1] ?? columns ?? defaultColumns(A, B, left?.[1]);
  if (columns && columns !== n) throw new RangeError(`columns is ${columns}, but ${nameOf(B)} has ${n} columns`);
  const depth = right?.[0] ?? otherSide(B, n, 'columns of the product');
  const m = left?.[0] ?? otherSide(A, depth, `rows of ${nameOf(B)}`);
  if (left && left[1] !== depth) {
    throw new RangeError(
      `${nameOf(A)} is ${m} × ${left[1]} and ${nameOf(B)} is ${depth} × ${n}, ` +
        `but the first must have as many columns as the second has rows`,
    );
  }
  checkEntries(m, depth, nameOf(A));
  checkEntries(depth, n, nameOf(B));
  checkEntries(m, n, 'the product');
  return { m, depth, n };
}
