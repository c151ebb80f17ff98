import type { Operator } from '../matrix/operator.js';

/**
 * Minimise ½ xᵀHx + g·x with lower ≤ C·x ≤ upper, where C is the identity above A: the first n limits are the bounds.
 */
export interface Program {
  readonly n: number;
  readonly m: number;
  readonly H: Operator | null;
  readonly g: Float64Array;
  readonly A: Operator;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The rounding error already in each row's limits. A row within this distance of a limit is on it. */
  readonly roundings?: Float64Array | undefined;
  /** The relative error of each row of A, beyond rounding. */
  readonly rowErrors?: Float64Array | undefined;
  /** How far each row may miss its limits, beyond rounding, if the rows conflict. */
  readonly limitErrors?: Float64Array | undefined;
  /** An elastic row may be broken, which adds excess² / (2·elasticity) to the objective. Other rows have 0. */
  readonly elasticity?: Float64Array | undefined;
}

/** At a solution, H·x + g = Cᵀy. */
export interface Point {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** For each row of C: −1 if it is held at its lower limit, 1 at its upper, else 0. */
  readonly sides: Float64Array;
}

/** What a solver proposes. It is no answer until it has been checked. */
export type Candidate =
  /** It `isExact` if the solver can see nothing wrong with it but rounding. */
  | ({ readonly kind: 'minimum'; readonly isExact: boolean } & Point)
  /** Multipliers of the rows of C whose combination no x can meet. */
  | { readonly kind: 'conflict'; readonly y: Float64Array }
  /** A direction in which f falls for ever. */
  | { readonly kind: 'ray'; readonly direction: Float64Array };
