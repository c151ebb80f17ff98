import type { Kkt } from './kkt.js';
import type { Operator } from './operator.js';

/** The Hessian and the rows of a quadratic program, in one form of storage. */
export interface ProgramMatrices {
  readonly H: Operator | null;
  readonly A: Operator;
  /** The stored entries of H. */
  readonly hessianEntries: Float64Array;
  /** For H and `rows`, which is A or the result of its `dropBelow`. */
  kktWith(rows: Operator): Kkt;
}

/** A matrix of the caller's, in any form, that is to have this many rows. */
export interface Block {
  readonly name: string;
  readonly matrix?: unknown;
  readonly rows: number;
}
