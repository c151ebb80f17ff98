import { selectBackend } from '../../backend/select.js';
import { readFunction, readOptions } from '../../input/options.js';
import { readTriangle } from '../../input/symmetry.js';
import type { Vector } from '../../input/vector.js';
import { FunctionObjective } from '../../problem/function-objective.js';
import { type Derivative, UserFunctions } from '../../problem/user-functions.js';
import { givenCurvature } from '../../solver/constrained/goal.js';
import { functionCriteria } from '../../solver/verdict/criteria.js';
import { andThen, runAsync, runSync, type Task } from '../../task.js';
import type { ConstrainedResult, Constraint, WithConstraints } from '../../types/constraints.js';
import type { MinimizeAsyncOptions, MinimizeOptions, MinimizeResult, ObjectiveFunction } from '../../types/minimize.js';
import { type MaybeConstrained, readConstraints, solveConstrained, withoutConstraints } from '../run/constraints.js';
import { chooseMethod, METHOD_OPTIONS } from '../run/method.js';
import { solveFromEach } from '../run/multistart.js';
import { countVariables, MAX_VARIABLES, RUN_OPTIONS, Run, readAmount, readPoint } from '../run/run.js';
import { ADVICE } from './advice.js';
import { chooseModel, readModelChoice } from './model-choice.js';

const OPTIONS = ['gradient', 'hessian', 'memory', 'scale', 'noise', 'triangle', 'constraints'] as const;

type AsyncObjective = ObjectiveFunction<PromiseLike<ReturnType<ObjectiveFunction>>>;

function prepare(
  f: Derivative,
  x0: Vector,
  options: (MinimizeAsyncOptions & MaybeConstrained) | undefined,
  isAsync: boolean,
): Task<MinimizeResult | ConstrainedResult> {
  readFunction(f, 'f');
  const given = readOptions(options, [...RUN_OPTIONS, ...METHOD_OPTIONS, ...OPTIONS], 'options', ADVICE);
  const n = countVariables(x0, 'x0', MAX_VARIABLES);
  const entries = readConstraints(given, n);
  const choice = readModelChoice(given, n);
  const first = new Run(
    readPoint(x0, 'x0', MAX_VARIABLES),
    given,
    isAsync,
    'use minimizeAsync for callbacks that await',
  );
  const method = chooseMethod(given, first.box);
  const user = new UserFunctions(first.caller, f, given.gradient, readTriangle(given.triangle));
  const noise = readAmount(given.noise ?? undefined, 'noise', 0);
  const backend = selectBackend(given.backend, first.box.n);
  if (entries?.length) {
    const known = typeof choice.hessian === 'function' ? givenCurvature(user, choice.hessian) : undefined;
    return solveConstrained(first, entries, given.starts, backend, ({ box, scales }) => ({
      objective: new FunctionObjective(user, box, scales, noise),
      known,
      finish: (result) => result,
    }));
  }
  const task = solveFromEach(first, given.starts, (run) => {
    const { box, scales } = run;
    const objective = new FunctionObjective(user, box, scales, noise);
    const model = chooseModel(choice, !method, user, { objective, box, scales }, backend);
    return run.minimize(objective, model, backend, method, functionCriteria());
  });
  return entries ? andThen(task, withoutConstraints) : task;
}

/**
 * Finds a local minimum of a smooth f within bounds and `constraints`. No callback ever sees a point outside the bounds.
 * A run that fails to converge does not throw: check `converged`.
 *
 * @param f - May return NaN or Infinity where it is undefined, except at the start.
 * @example
 * const { x, converged } = minimize(([a, b]) => (a - 3) ** 2 + (b + 1) ** 2, [1, 1], { lower: 0 }); // x ≈ [3, 0]
 */
export function minimize(
  f: ObjectiveFunction,
  x0: Vector,
  options: WithConstraints<MinimizeOptions>,
): ConstrainedResult;
export function minimize(f: ObjectiveFunction, x0: Vector, options?: MinimizeOptions): MinimizeResult;
export function minimize(
  f: ObjectiveFunction,
  x0: Vector,
  options?: MinimizeOptions,
): MinimizeResult | ConstrainedResult {
  return runSync(prepare(f, x0, options, false));
}

/**
 * {@link minimize} for callbacks that await, with the same iterates. Callbacks run one at a time.
 * Timers and rendering get a turn every few milliseconds, so a `signal` can stop it.
 *
 * @example
 * const { x } = await minimizeAsync(async ([a]) => (a - 3) ** 2, [0], { signal: AbortSignal.timeout(5000) });
 */
export function minimizeAsync(
  f: AsyncObjective,
  x0: Vector,
  options: WithConstraints<MinimizeAsyncOptions, Constraint<PromiseLike<unknown>>>,
): Promise<ConstrainedResult>;
export function minimizeAsync(f: AsyncObjective, x0: Vector, options?: MinimizeAsyncOptions): Promise<MinimizeResult>;
export async function minimizeAsync(
  f: AsyncObjective,
  x0: Vector,
  options?: MinimizeAsyncOptions,
): Promise<MinimizeResult | ConstrainedResult> {
  return runAsync(prepare(f, x0, options, true), options?.signal ?? undefined);
}
