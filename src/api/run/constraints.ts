// What minimising and fitting share once they have constraints.
import type { Backend } from '../../backend/backend.js';
import { type Entry, readEntries } from '../../problem/constraints/entries.js';
import { Evaluator } from '../../problem/constraints/evaluator.js';
import { readFunctions } from '../../problem/constraints/functions.js';
import type { Objective } from '../../problem/objective.js';
import { Engine } from '../../solver/constrained/engine.js';
import { type Aim, ConstrainedLoop } from '../../solver/constrained/loop.js';
import { explain } from '../../solver/verdict/endings.js';
import type { Task } from '../../task.js';
import type { ConstrainedResult } from '../../types/constraints.js';
import type { MethodOptions, RunOptions } from '../../types/minimize.js';
import { describeConflict } from './conflict.js';
import { isLower, solveFromEach } from './multistart.js';
import { reportPoint } from './report.js';
import type { Run } from './run.js';

/** One run's objective, and what makes its result of the one that all have. */
export interface Subject<Result> extends Aim {
  readonly objective: Objective;
  finish(result: ConstrainedResult): Result;
}

export interface MaybeConstrained {
  constraints?: unknown;
}

/** The entries of the option, or nothing if there is no such option. */
export function readConstraints(options: MethodOptions & MaybeConstrained, n: number): Entry[] | undefined {
  const { constraints, method = 'ellipsoid' } = options;
  if (constraints === undefined || constraints === null) return undefined;
  const entries = readEntries(constraints, n);
  if (method !== 'ellipsoid' && entries.length > 0)
    throw new RangeError(`method '${method}' takes no constraints, but there is constraints[0]; leave out method`);
  return entries;
}

/** For a call whose list of constraints is empty. */
export function withoutConstraints<Result extends object>(result: Result): Result {
  return Object.assign(result, { violation: 0, multipliers: [] });
}

/** Of several starts, a feasible end is better than any other, and of those the one with the least violation. */
export function* solveConstrained<Result extends ConstrainedResult>(
  first: Run,
  entries: readonly Entry[],
  starts: RunOptions['starts'],
  backend: Backend,
  subjectOf: (run: Run) => Subject<Result>,
): Task<Result> {
  const { box, caller } = first;
  const functions = yield* readFunctions(entries, caller, first.x);
  const { rows } = functions;
  const violations = new Map<Result, number>();

  function* solve(run: Run): Task<Result> {
    const subject = subjectOf(run);
    const { objective } = subject;
    const engine = new Engine(backend);
    const loop = new ConstrainedLoop(run, new Evaluator(objective, box, run.scales, functions), engine, subject);
    const ending = yield* loop.solve();
    const { point, main } = loop;
    const { c } = point;
    const isConflict = ending.kind === 'infeasible';
    const [status, message] = isConflict
      ? [ending.kind, describeConflict(rows, ending.y, functions.curved.length > 0)]
      : explain(ending, !objective.differences, objective.noise);
    if (isConflict) main?.y.fill(0);
    const local = main?.localAt(point);
    const violation = rows.violation(c);
    const common = {
      ...reportPoint(box, point, loop.unheld()),
      converged: status === 'converged',
      status,
      message,
      iterations: loop.iterations,
      evaluations: caller.evaluations,
      factorizations: engine.factorizations,
      backend: backend.name,
      violation,
      multipliers: rows.split(main?.y.map((value) => value + 0) ?? c.map(() => Number.NaN)),
    };
    const result = subject.finish(common);
    violations.set(result, common.converged || local?.isFeasible() ? 0 : local ? violation : Infinity);
    return result;
  }

  return yield* solveFromEach(first, starts, solve, (next, best) => {
    const [own, other] = [next, best].map((result) => violations.get(result) as number);
    return own === other ? isLower(next, best) : own < other;
  });
}
