import { readAmount, readFunction, readOptions } from '../../input/options.js';
import { readSparsity } from '../../input/sparse-matrix.js';
import { checkSymmetric, readTriangle } from '../../input/symmetry.js';
import type { VectorLike } from '../../input/vector.js';
import { findNonFinite } from '../../input/vector.js';
import { selectBackend } from '../../kernels/select.js';
import { FunctionObjective } from '../../problem/function-objective.js';
import type { Objective } from '../../problem/objective.js';
import { type Derivative, UserFunctions } from '../../problem/user-functions.js';
import { ChartObjective, functionOnChart } from '../../solver/constrained/chart-objective.js';
import type { Goal } from '../../solver/constrained/goal.js';
import type { Start } from '../../solver/control.js';
import type { Formulation, Parts } from '../../solver/solve.js';
import { solve } from '../../solver/solve.js';
import type { KnownCurvature } from '../../solver/sqp/hessian.js';
import { functionCriteria } from '../../solver/verdict/criteria.js';
import { andThen, runAsync, runSync, type Task } from '../../task.js';
import type { MinimizeAsyncOptions, MinimizeOptions, MinimizeResult, ObjectiveFunction } from '../../types/minimize.js';
import { readConstraints, solveEachConstrained } from '../run/constraints.js';
import { chooseMethod, METHOD_OPTIONS } from '../run/method.js';
import { solveFromEach } from '../run/multistart.js';
import { countVariables, MAX_VARIABLES, RUN_OPTIONS, Run, readPoint } from '../run/run.js';
import { ADVICE } from './advice.js';
import { chooseModel, readModelChoice } from './model-choice.js';

const OPTIONS = ['gradient', 'hessian', 'memory', 'scale', 'noise', 'triangle', 'sparsity'] as const;

type AsyncObjective = ObjectiveFunction<PromiseLike<ReturnType<ObjectiveFunction>>>;

function givenCurvature(user: UserFunctions, hessian: Derivative): KnownCurvature {
  return {
    isExact: true,
    *fill({ x }, out) {
      const H = user.caller.lend(out.length);
      yield* user.hessian(hessian, x, H);
      if (findNonFinite(H) < 0) checkSymmetric(H, x.length, 'hessian(x)', Infinity);
      out.set(H);
    },
  };
}

function prepare(
  f: Derivative,
  x0: VectorLike,
  options: MinimizeAsyncOptions | undefined,
  isAsync: boolean,
): Task<MinimizeResult> {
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
  const user = new UserFunctions(
    first.caller,
    f,
    given.gradient,
    readTriangle(given.triangle),
    readSparsity(given.sparsity, n, n),
  );
  const noise = readAmount(given.noise ?? undefined, 'noise', 0);
  const backend = selectBackend(given.backend, first.box.n);
  const withModel = (objective: Objective, { box, scales, isRequired }: Start): Parts => {
    const model = chooseModel(choice, !method, user, { objective, box, scales, isRequired }, backend);
    return { objective, model, criteria: functionCriteria() };
  };
  if (entries.length > 0) {
    const known = typeof choice.hessian === 'function' ? givenCurvature(user, choice.hessian) : undefined;
    // Where no row is active the chart's coordinates are x, so the model that was asked for applies.
    const onChart: Goal['onChart'] = (chart, B) =>
      chart.rank === 0 && (known || !B)
        ? (start) => withModel(new ChartObjective(chart, start), start)
        : functionOnChart(chart, B, backend);
    return solveEachConstrained(first, entries, given.starts, backend, ({ box, scales }) => ({
      goal: {
        objective: new FunctionObjective(user, box, scales, noise),
        known,
        mayBeConstant: f.length === 0,
        chartFirst: 'inside',
        onChart,
      },
      finish: (result) => result,
    }));
  }
  const formulation: Formulation = (start) =>
    withModel(new FunctionObjective(user, start.box, start.scales, noise), start);
  return solveFromEach(first, given.starts, (run) => {
    const control = run.controlOn(backend);
    return andThen(solve(formulation, run, control, method), ({ ending, point, parts }) =>
      run.resultOf(ending, point, parts.objective, control),
    );
  });
}

/**
 * Finds a local minimum of a smooth f within bounds and `constraints`. No callback ever sees a point outside the
 * bounds. A run that fails to converge does not throw: check `converged`.
 *
 * @param f - May return NaN or Infinity where it is undefined, except at the start.
 * @example
 * const { x, converged } = minimize(([a, b]) => (a - 3) ** 2 + (b + 1) ** 2, [1, 1], { lower: 0 }); // x ≈ [3, 0]
 */
export function minimize(f: ObjectiveFunction, x0: VectorLike, options?: MinimizeOptions): MinimizeResult {
  return runSync(prepare(f, x0, options, false));
}

/**
 * {@link minimize} for callbacks that await, with the same iterates. Callbacks run one at a time.
 * Timers and rendering get a turn every few milliseconds, so a `signal` can stop it.
 *
 * @example
 * const { x } = await minimizeAsync(async ([a]) => (a - 3) ** 2, [0], { signal: AbortSignal.timeout(5000) });
 */
export async function minimizeAsync(
  f: AsyncObjective,
  x0: VectorLike,
  options?: MinimizeAsyncOptions,
): Promise<MinimizeResult> {
  return runAsync(prepare(f, x0, options, true), options?.signal ?? undefined);
}
