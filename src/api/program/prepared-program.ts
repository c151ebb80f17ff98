import { readOptions } from '../../input/options.js';
import { readVector, type VectorLike } from '../../input/vector.js';
import type { Backend } from '../../kernels/backend.js';
import type { Kkt } from '../../matrix/kkt.js';
import type { Operator } from '../../matrix/operator.js';
import { zeros } from '../../pool.js';
import { Box } from '../../problem/box.js';
import type { RowLimits } from '../../problem/constraints/entries.js';
import { listEntries } from '../../problem/constraints/entries.js';
import { type Convexity, findConvexity } from '../../qp/convexity.js';
import type { Program } from '../../qp/program.js';
import { largestLimit, roundedZero, withoutRoundedZeros } from '../../qp/rounded-zeros.js';
import { equilibrate } from '../../qp/scaling.js';
import { guessOf } from '../../qp/search.js';
import { Setup } from '../../qp/setup.js';
import { type Outcome, solve } from '../../qp/solve.js';
import { explain } from '../../solver/verdict/endings.js';
import type { MinimizeResult } from '../../types/minimize.js';
import type { QuadraticOptions } from '../../types/quadratic.js';
import { maxAbs } from '../../vectors.js';
import { describeConflict } from '../run/conflict.js';
import { reportPoint } from '../run/report.js';
import { roundingShift } from './hessian-rounding.js';
import type { Hessian } from './matrices.js';
import { storeMatrices } from './matrices.js';
import { type Accuracy, joinLimits, type ProgramLimits, readAccuracy, replaceRowLimits } from './program-input.js';

/**
 * Without a `tolerance`, a limit may be missed by this fraction of itself, which admits numbers typed to ten digits. It
 * is also the absolute cap, since all digits of a number such as a Unix time are significant.
 */
const TYPED_DIGITS = 1e-10;

const MESSAGES = {
  converged: 'Converged: x is the minimum.',
  'max-iterations': 'Reached maxIterations. Raise it.',
  stalled: 'Stalled: rounding hides the minimum. Rows may be nearly dependent, or nearly in conflict.',
};

/** H and the rows of a program, with what the last solve has learnt of them. */
export class PreparedProgram {
  private readonly box: Box;
  private readonly rows: RowLimits;
  private readonly accuracy: Accuracy;
  private readonly backend: Backend;
  private readonly H: Operator | null;
  private readonly A: Operator;
  private readonly hessianEntries: Float64Array;
  private readonly kkt: Kkt;
  /** The prepared equalities and fixed variables, and what H is like on them. */
  private readonly equalities: number[] = [];
  private readonly convexity: Convexity;
  /** The active set of the last minimum. */
  private sides: Float64Array | undefined;
  private factorizations = 0;

  /** A `typicalG` helps to scale it. */
  constructor(H: Hessian, n: number, options: QuadraticOptions, typicalG?: VectorLike) {
    const entries = listEntries(options.constraints ?? [], n);
    const curved = entries.find(({ f }) => f);
    if (curved)
      throw new TypeError(`${curved.name} must have a matrix; use minimize for constraints that are functions`);
    const stored = storeMatrices(H, n, entries, options);
    this.box = new Box(options.lower, options.upper, n);
    this.accuracy = readAccuracy(options);
    this.rows = stored.rows;
    this.backend = stored.backend;
    this.H = stored.H;
    this.A = stored.A;
    this.hessianEntries = stored.hessianEntries;
    const { m } = this.rows;
    const program = this.programOf(typicalG ? readVector(typicalG, 'g', n) : zeros(n), this.box, this.rows);
    this.kkt = stored.kktWith(withoutRoundedZeros(program));
    equilibrate(this.kkt);
    this.convexity = this.checkConvex(program);
    for (let k = 0; k < n + m; k++) if (program.lower[k] === program.upper[k]) this.equalities.push(k);
  }

  solve(slopes: VectorLike, limits?: ProgramLimits): MinimizeResult {
    const { rows, kkt } = this;
    const { n } = rows;
    const g = readVector(slopes, 'g', n);
    const given = readOptions(limits, ['lower', 'upper', 'constraints'], 'limits');
    const { lower = this.box.lower, upper = this.box.upper } = given;
    const box = lower === this.box.lower && upper === this.box.upper ? this.box : new Box(lower, upper, n);
    const rowLimits = replaceRowLimits(rows, given.constraints);
    const program = this.programOf(g, box, rowLimits);
    const keepsEqualities = this.equalities.every((k) => program.lower[k] === program.upper[k]);
    const convexity = keepsEqualities ? this.convexity : this.checkConvex(program);
    const iterations = { count: 0, most: this.accuracy.maxIterations };
    const guess = (this.sides || convexity.isStrict) && iterations.most > 0 ? guessOf(program, this.sides) : undefined;
    const setup = new Setup(program, kkt, convexity);
    const outcome = solve(setup, iterations, guess);
    const { status, answer } = outcome;
    const { x, y, f, gradient, lagrangianGradient, values } = answer;
    if (status === 'converged') this.sides = answer.sides;
    const factorizations = kkt.factorizations - this.factorizations;
    this.factorizations = kkt.factorizations;
    let violation = 0;
    for (let k = 0; k < values.length; k++)
      violation = Math.max(violation, rowLimits.lower[k] - values[k], values[k] - rowLimits.upper[k]);
    const place = reportPoint(box, { x, f, g: lagrangianGradient, fullGradient: gradient });
    return {
      x: place.x,
      f,
      gradient: place.gradient,
      optimality: place.optimality,
      active: place.active,
      converged: status === 'converged',
      status,
      message: this.describe(outcome, setup),
      iterations: iterations.count,
      evaluations: { f: 0, gradient: 0, hessian: 0 },
      factorizations,
      backend: this.backend.name,
      violation,
      multipliers: rows.split(y.subarray(n)),
    };
  }

  /**
   * Saves the factors from the backend's shared memory. It must precede any other use of the backend, if the program is
   * to be solved again.
   */
  keep(): void {
    this.kkt.keep();
  }

  private programOf(g: Float64Array, box: Box, rowLimits: Pick<RowLimits, 'lower' | 'upper'>): Program {
    const { n, m } = this.rows;
    const { tolerance } = this.accuracy;
    const lower = joinLimits(box.lower, rowLimits.lower, -Infinity);
    const upper = joinLimits(box.upper, rowLimits.upper, Infinity);
    const limitErrors = zeros(m);
    const zero = roundedZero(largestLimit({ lower, upper }));
    for (let k = 0; k < m; k++) {
      const size = Math.min(Math.abs(lower[n + k]), Math.abs(upper[n + k]));
      if (size <= zero) limitErrors[k] = size;
      else if (size < Infinity)
        limitErrors[k] = tolerance === undefined ? TYPED_DIGITS * Math.min(size, 1) : tolerance * size;
    }
    return { n, m, H: this.H, g, A: this.A, lower, upper, limitErrors };
  }

  private checkConvex(program: Program): Convexity {
    const convexity = findConvexity(program, this.kkt, () =>
      roundingShift(this.hessianEntries, (this.H as Operator).diagonal()),
    );
    if (convexity.concaveIn === undefined) return convexity;
    throw new RangeError(
      `H must be positive semidefinite, but f curves down in a direction that moves x[${convexity.concaveIn}]; ` +
        'use minimize for a local minimum',
    );
  }

  private describe(outcome: Outcome, { units }: Setup): string {
    if (outcome.status !== 'infeasible' && outcome.status !== 'unbounded') return MESSAGES[outcome.status];
    if (outcome.status === 'infeasible')
      return describeConflict(
        this.rows,
        outcome.conflict.map((multiple, k) => multiple * units[k]),
        false,
      );
    const moves = outcome.ray.map((move, i) => move / units[i]);
    const longest = maxAbs(moves);
    const variable = moves.findIndex((move) => Math.abs(move) === longest);
    return explain({ kind: 'unbounded', variable, towards: moves[variable] * Infinity }, false, 0)[1];
  }
}
