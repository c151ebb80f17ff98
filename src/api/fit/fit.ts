import { selectBackend } from '../../kernels/select.js';
import type { Entry } from '../../problem/constraints/entries.js';
import { Loss } from '../../problem/loss.js';
import { type ResidualSource, Residuals } from '../../problem/residuals.js';
import { solveConstrained } from '../../solver/constrained/solve.js';
import type { Control, Start } from '../../solver/control.js';
import type { FitParts } from '../../solver/fit/formulation.js';
import { fitParts } from '../../solver/fit/formulation.js';
import { FitGoal } from '../../solver/fit/goal.js';
import type { Solution } from '../../solver/solve.js';
import { solve } from '../../solver/solve.js';
import { restrictionOf } from '../../statistics/restriction.js';
import { done, runSync, type Task } from '../../task.js';
import type { FitOptions, SparseFitResult } from '../../types/fit.js';
import type { Attempt } from '../run/constraints.js';
import { solveEachConstrained } from '../run/constraints.js';
import { chooseMethod, METHOD_OPTIONS } from '../run/method.js';
import { solveFromEach } from '../run/multistart.js';
import { RUN_OPTIONS, Run } from '../run/run.js';
import { type DataErrors, endFit } from './ending.js';
import { narrowTowards } from './narrowing.js';

export function fitKeys(): (keyof FitOptions | 'jacobian')[] {
  return [...RUN_OPTIONS, ...METHOD_OPTIONS, 'jacobian', 'scale', 'loss', 'lossScale'];
}

export function prepareFit(start: Float64Array, options: FitOptions): Run {
  return new Run(start, options, false, 'fits are synchronous, so give minimizeAsync the sum of squares instead');
}

export function runFit(
  first: Run,
  source: ResidualSource,
  entries: Entry[],
  options: FitOptions,
  errors: DataErrors,
): SparseFitResult {
  const { box, caller } = first;
  const method = chooseMethod(options, box);
  const loss = new Loss(options);
  const residuals = new Residuals(source, caller, first.x);
  const backend = selectBackend(options.backend, Math.cbrt(3 * residuals.count * box.n ** 2));

  if (entries.length > 0) {
    const attempt = (run: Run): Attempt<FitParts, SparseFitResult> => {
      const goalOf = (own: Loss, start: Start): FitGoal => new FitGoal(residuals, own, start, backend);
      const goal = goalOf(loss, run);
      return {
        goal,
        prepare: (control, functions) =>
          narrowTowards(loss, residuals, run, control, false, (wide, start, brief) =>
            solveConstrained(goalOf(wide, start), functions, start, brief),
          ),
        finish: (result, solution) => endFit(result, goal.linear, false, run, errors, restrictionOf(solution)),
      };
    };
    return runSync(solveEachConstrained(first, entries, options.starts, backend, attempt));
  }
  // No generator function: making one for each fit would cost more than a small fit does.
  const fitFrom = (run: Run): Task<SparseFitResult> => {
    const control = run.controlOn(backend);
    // A probe's run must not displace the residuals that this one keeps.
    const solveWith = (own: Loss, from: Start, by: Control): Task<Solution<FitParts>> =>
      solve(
        (start) => fitParts(start === from ? residuals : new Residuals(source, caller, start.x), own, start, backend),
        from,
        by,
        method,
      );
    narrowTowards(loss, residuals, run, control, true, solveWith);
    const { ending, point, parts } = runSync(solveWith(loss, run, control));
    const result = run.resultOf(ending, point, parts.objective, control);
    return done(endFit(result, parts.linear, !!parts.criteria.flaw, run, errors));
  };
  return runSync(solveFromEach(first, options.starts, fitFrom));
}
