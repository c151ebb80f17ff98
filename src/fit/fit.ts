import { selectBackend } from '../backend/select.js';
import { FitSubject } from '../constrained/fit.js';
import { type MaybeConstrained, readConstraints, solveConstrained, withoutConstraints } from '../constrained/solve.js';
import type { ConstrainedResult } from '../constrained/types.js';
import { solveFromEach } from '../optimize/multistart.js';
import { RUN_OPTIONS, Run } from '../optimize/run.js';

import { chooseMethod, METHOD_OPTIONS } from '../optimize/thesis/choose.js';
import { done, runSync, type Task } from '../task.js';
import { type DataErrors, endFit } from './ending.js';
import { Loss } from './loss.js';
import { Linearization } from './model/linearization.js';
import { type ResidualSource, Residuals } from './residuals.js';
import { fitInBox } from './solve.js';
import type { FitOptions, FitResult } from './types.js';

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
