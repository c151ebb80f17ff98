import { selectBackend } from '../../backend/select.js';
import { Loss } from '../../problem/loss.js';
import { type ResidualSource, Residuals } from '../../problem/residuals.js';
import { Linearization } from '../../solver/fit/linearization.js';
import { done, runSync, type Task } from '../../task.js';
import type { ConstrainedResult } from '../../types/constraints.js';
import type { FitOptions, FitResult } from '../../types/fit.js';
import { type MaybeConstrained, readConstraints, solveConstrained, withoutConstraints } from '../run/constraints.js';
import { chooseMethod, METHOD_OPTIONS } from '../run/method.js';
import { solveFromEach } from '../run/multistart.js';
import { RUN_OPTIONS, Run } from '../run/run.js';
import { FitSubject } from './constrained.js';
import { type DataErrors, endFit } from './ending.js';
import { fitInBox } from './solve.js';

export function fitKeys(): (keyof FitOptions | 'jacobian' | 'constraints')[] {
  return [...RUN_OPTIONS, ...METHOD_OPTIONS, 'jacobian', 'loss', 'lossScale', 'constraints'];
}

export function prepareFit(start: Float64Array, options: FitOptions): Run {
  return new Run(start, options, false, 'fits are synchronous, so give minimizeAsync the sum of squares instead');
}

export function runFit(
  first: Run,
  source: ResidualSource,
  options: FitOptions & MaybeConstrained,
  errors: DataErrors,
): FitResult | ConstrainedResult<FitResult> {
  const { box, caller } = first;
  const entries = readConstraints(options, box.n);
  const method = chooseMethod(options, box);
  const loss = new Loss(options);
  const residuals = new Residuals(source, caller, first.x);
  const backend = selectBackend(options.backend, Math.cbrt(3 * residuals.count * box.n ** 2));

  if (entries?.length) {
    const subjectOf = (run: Run) =>
      new FitSubject(new Linearization(residuals, loss, run, backend), run, backend, errors);
    return runSync(solveConstrained(first, entries, options.starts, backend, subjectOf));
  }
  // No generator function: making one for each fit would cost more than a small fit does.
  const solve = (run: Run): Task<FitResult> => {
    const linear = new Linearization(residuals, loss, run, backend);
    const { result, hasFlaw } = fitInBox(linear, run, backend, method);
    return done(endFit(result, linear, hasFlaw, run, errors));
  };
  const fit = runSync(solveFromEach(first, options.starts, solve));
  return entries ? withoutConstraints(fit) : fit;
}
