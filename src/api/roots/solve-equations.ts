import { type Advice, readAmount, readFunction, readOptions } from '../../input/options.js';
import { readVector, type VectorLike } from '../../input/vector.js';
import type { Backend } from '../../kernels/backend.js';
import { selectBackend } from '../../kernels/select.js';
import { Residuals } from '../../problem/residuals.js';
import { DEFAULT_TOLERANCE } from '../../solver/control.js';
import { solveForRoot } from '../../solver/equations/solve.js';
import { done, runSync } from '../../task.js';
import type { EquationOptions, EquationResult } from '../../types/equations.js';
import { readShape, residualSource } from '../fit/residual-source.js';
import { isLower, solveFromEach } from '../run/multistart.js';
import { RUN_OPTIONS, Run } from '../run/run.js';

/** Near a simple root each step doubles the digits, so the last few cost one step at most. */
const ROOT_TOLERANCE = 1e-12;
/** A message stays readable with this many equations in it. */
const MOST_NAMED = 5;

const ADVICE: Advice = [
  ['fprime jac', "give the derivatives as 'jacobian'"],
  ['xtol ftol tol', "there is one 'tolerance'"],
  ['maxfev max_nfev', "limit the calls with 'maxEvaluations'"],
  ['bounds lb ub', "give the bounds as 'lower' and 'upper'"],
  ['constraints', 'add an equality as one more equation, and an inequality as one with a bounded slack variable'],
  ['diag x_scale', "give the variables' sizes as 'scale'"],
];

/** The worst come first, by their weighted residuals. */
function describeFailing(failing: number[], residuals: Residuals, x: Float64Array): string {
  const [r, weighted] = [residuals.plainAt(x), residuals.final(x)];
  const rows = failing.length > 0 ? failing : Array.from(r.keys()).filter((k) => r[k] !== 0);
  rows.sort((a, b) => Math.abs(weighted[b]) - Math.abs(weighted[a]));
  const textOf = (k: number): string =>
    r[k] === 0 ? '0 only by underflow or rounding' : `${Number(r[k].toPrecision(3))}`;
  const named = rows.slice(0, MOST_NAMED).map((k) => `f(x)[${k}] is ${textOf(k)}`);
  const rest = rows.length > MOST_NAMED ? `, and ${rows.length - MOST_NAMED} more equations fail` : '';
  return ` ${named.join(', ')}${rest}. If there is a root, start elsewhere, or look further with starts.`;
}

function solveFrom(run: Run, residuals: Residuals, tolerance: number, backend: Backend): EquationResult {
  const control = { ...run.controlOn(backend), tolerance: DEFAULT_TOLERANCE };
  const { ending, point, parts } = solveForRoot(residuals, run, tolerance, control);
  const result = run.resultOf(ending, point, parts.objective, control);
  if (ending.kind === 'no-root') result.message += describeFailing(parts.criteria.failing, residuals, point.x);
  return Object.assign(result, { residuals: residuals.plainAt(point.x).slice() });
}

/**
 * An x at which the vector f(x) is 0, for any number of equations. Where there are many roots it stays near x0.
 * Without a root it does not throw: the status is `'no-root'`, and the message names the equations that fail.
 *
 * @example
 * const { x, converged } = solveEquations(([a, b]) => [a * a + b * b - 25, a - b - 1], [1, 1]); // x ≈ [4, 3]
 */
export function solveEquations(
  f: (x: Float64Array) => VectorLike,
  x0: VectorLike,
  options?: EquationOptions,
): EquationResult {
  readFunction(f, 'f');
  const keys = [...RUN_OPTIONS.filter((key) => key !== 'constraints'), 'jacobian', 'sparsity', 'scale'] as const;
  const given = readOptions(options, keys, 'options', ADVICE);
  const { n, sparsity } = readShape(x0, given.sparsity);
  const tolerance = readAmount(given.tolerance, 'tolerance', ROOT_TOLERANCE);
  const first = new Run(readVector(x0, 'x0'), given, false, 'solveEquations is synchronous');
  const source = residualSource(f, first, { name: 'f', jacobian: given.jacobian, sparsity, isDense: false });
  const residuals = new Residuals(source, first.caller, first.x);
  const backend = selectBackend(given.backend, Math.cbrt(3 * residuals.count * n ** 2));
  const isBetter = (next: EquationResult, best: EquationResult): boolean => next.converged || isLower(next, best);
  return runSync(
    solveFromEach(first, given.starts, (run) => done(solveFrom(run, residuals, tolerance, backend)), isBetter, true),
  );
}
