import type { Backend } from '../../kernels/backend.js';
import { mapOf, zeros } from '../../pool.js';
import { type Entry, readEntries } from '../../problem/constraints/entries.js';
import type { ConstraintFunctions } from '../../problem/constraints/functions.js';
import { readFunctions } from '../../problem/constraints/functions.js';
import type { Goal } from '../../solver/constrained/goal.js';
import type { ConstrainedSolution } from '../../solver/constrained/solve.js';
import { solveConstrained } from '../../solver/constrained/solve.js';
import type { Control } from '../../solver/control.js';
import type { Parts } from '../../solver/solve.js';
import { pointOf } from '../../solver/sqp/position.js';
import type { Task } from '../../task.js';
import { andThen } from '../../task.js';
import type { MethodOptions, MinimizeResult, RunOptions } from '../../types/minimize.js';
import { describeConflict } from './conflict.js';
import { isLower, solveFromEach } from './multistart.js';
import type { Run } from './run.js';

/** The entries of the option. */
export function readConstraints(options: MethodOptions & { constraints?: unknown }, n: number): Entry[] {
  const { constraints, method = 'ellipsoid' } = options;
  if (constraints === undefined || constraints === null) return [];
  const entries = readEntries(constraints, n);
  if (method !== 'ellipsoid' && entries.length > 0)
    throw new RangeError(`method '${method}' takes no constraints, but there is constraints[0]; leave out method`);
  return entries;
}

/** One run's goal, and how to extend the common result into its own. */
export interface Attempt<Own extends Parts, Result> {
  readonly goal: Goal<Own>;
  /** May move the start. */
  prepare?(control: Control, functions: ConstraintFunctions): void;
  finish(result: MinimizeResult, solution: ConstrainedSolution<Own>): Result;
}

/** Solves from each start. A feasible result beats an infeasible one, and among those the least violation wins. */
export function* solveEachConstrained<Own extends Parts, Result extends MinimizeResult>(
  first: Run,
  entries: readonly Entry[],
  starts: RunOptions['starts'],
  backend: Backend,
  attempt: (run: Run) => Attempt<Own, Result>,
): Task<Result> {
  const functions = yield* readFunctions(entries, first.caller, first.x);
  const { rows } = functions;
  const violations = new Map<Result, number>();
  const solveFrom = (run: Run): Task<Result> => {
    const { goal, prepare, finish } = attempt(run);
    const control = run.controlOn(backend);
    prepare?.(control, functions);
    return andThen(solveConstrained(goal, functions, run, control), (solution) => {
      const { ending, point, isFeasible } = solution;
      const { conflict } = ending;
      const violation = rows.violation(point.iterate.c);
      const common = run.resultOf(
        ending,
        conflict ? pointOf(point.iterate, zeros(rows.m)) : point,
        goal.objective,
        control,
      );
      if (conflict) common.message = describeConflict(rows, conflict, functions.curved.length > 0);
      const multipliers = rows.split(mapOf(point.y, (multiplier) => (conflict ? 0 : multiplier + 0)));
      const result = finish(Object.assign(common, { violation, multipliers }), solution);
      violations.set(result, point.f === Infinity ? Infinity : isFeasible ? 0 : violation);
      return result;
    });
  };
  return yield* solveFromEach(first, starts, solveFrom, (next, best) => {
    const [own, other] = [next, best].map((result) => violations.get(result) as number);
    return own === other ? isLower(next, best) : own < other;
  });
}
