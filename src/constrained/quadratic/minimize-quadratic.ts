import { selectBackend } from '../../backend/select.js';
import { Box, HUGE_BOUND } from '../../box.js';
import type { Matrix } from '../../input/matrix.js';
import { readOptions } from '../../input/options.js';
import { loadChecked, readSymmetric } from '../../input/symmetry.js';
import { readList, readVector, type Vector } from '../../input/vector.js';
import { DEFAULT_TOLERANCE } from '../../optimize/loop.js';
import { reportPoint } from '../../optimize/report.js';
import { readAmount, readCount } from '../../optimize/run.js';
import type { MinimizeResult } from '../../optimize/types.js';
import { zeros } from '../../pool.js';
import { addScaled, dot } from '../../vectors.js';
import { checkSize, Rows, readEntries } from '../entries.js';
import type { ConstrainedResult, LinearConstraint, QuadraticOptions, WithConstraints } from '../types.js';
import { conclude } from './conclude.js';
import { Engine, subtractRows, tabulate, times } from './program.js';
import { DEFAULT_ITERATIONS } from './solve.js';

const OPTIONS = ['lower', 'upper', 'constraints', 'tolerance', 'maxIterations', 'triangle', 'backend'] as const;
const ADVICE = [
  ['bounds lb ub', "give the bounds as 'lower' and 'upper'"],
  ['a_ub b_ub g h', 'A·x ≤ b is constraints: [{ matrix: A, upper: b }]'],
  ['a_eq b_eq a b meq', 'A·x = b is constraints: [{ matrix: A, equal: b }]'],
  ['amat bvec', "quadprog's columns are the rows of constraints: [{ matrix, lower: bvec }], and g is minus dvec"],
] as const;

/** H is definite if its diagonal can lose this share. */
const DEFINITE = 1e-10;
/** Entries that were rounded to six digits can make it indefinite by this share for each variable, up to a limit. */
const ROUNDED_ENTRY = 5e-7;
const MOST_ROUNDING = 1e-4;

/** Returns whether H is definite on the variables that are not fixed. Throws if it is clearly indefinite there. */
function checkConvex(H: Float64Array, box: Box, engine: Engine): boolean {
  const { n } = box;
  const held = engine.backend.hold(n);
  held.load(H);
  const free = box.unfixed();
  const isEmpty = (i: number): boolean => H[i * n + i] === 0 && free.every((j) => H[i * n + j] === 0);
  const curved = free.filter((i) => !isEmpty(i));
  const factoredRows = (share: number): number => {
    engine.factorizations++;
    const shifts = tabulate(curved.length, (j) => share * H[curved[j] * (n + 1)]);
    return curved.length && held.gather(curved, curved.length, shifts).factorDefinite();
  };
  if (curved.length === free.length && factoredRows(-DEFINITE) === free.length) return true;
  const failed = curved[factoredRows(Math.min(ROUNDED_ENTRY * n, MOST_ROUNDING))];
  if (failed === undefined) return false;
  throw new RangeError(
    `H must be positive semidefinite, but f curves down in a direction that moves x[${failed}]; use minimize for a local minimum`,
  );
}

function joinLimits(bounds: Float64Array, limits: Float64Array, absent: number): Float64Array {
  const joined = zeros(bounds.length + limits.length);
  joined.set(bounds);
  joined.set(limits, bounds.length);
  for (let k = 0; k < joined.length; k++) if (joined[k] * Math.sign(absent) >= HUGE_BOUND) joined[k] = absent;
  return joined;
}

/**
 * Minimises ½ xᵀHx + g·x for a positive semidefinite H, within bounds and linear constraints. It needs no start, and
 * ends exactly on its active bounds. A program without a solution does not throw: check `converged`.
 *
 * @param H - May be all zeros, for a linear program.
 * @example
 * const constraints = [{ matrix: [1, 1], equal: 1 }];
 * const { x } = minimizeQuadratic([[1, 0], [0, 3]], [0, 0], { lower: 0, constraints }); // x = [0.75, 0.25]
 */
export function minimizeQuadratic(
  H: Matrix,
  g: Vector,
  options: WithConstraints<QuadraticOptions, LinearConstraint>,
): ConstrainedResult;
export function minimizeQuadratic(H: Matrix, g: Vector, options?: QuadraticOptions): ConstrainedResult & MinimizeResult;
export function minimizeQuadratic(
  hessian: Matrix,
  slopes: Vector,
  options?: Partial<WithConstraints<QuadraticOptions, LinearConstraint>>,
): ConstrainedResult {
  const given = readOptions(options, OPTIONS, 'options', ADVICE);
  checkSize(readList(slopes, 'g').length, 0);
  const entries = readEntries(given.constraints ?? [], slopes.length);
  const curved = entries.find(({ f }) => f);
  if (curved) throw new TypeError(`${curved.name} must have a matrix; use minimize for constraints that are functions`);
  const { n, entries: square } = readSymmetric(hessian, 'H', given.triangle);
  const g = readVector(slopes, 'g', n);
  const box = new Box(given.lower, given.upper, n);
  const rows = new Rows(entries, n);
  const limits = {
    tolerance: readAmount(given.tolerance, 'tolerance', DEFAULT_TOLERANCE),
    maxIterations: readCount(given.maxIterations, 'maxIterations', 0, DEFAULT_ITERATIONS),
  };
  const { m, A } = rows;
  const engine = new Engine(selectBackend(given.backend, Math.cbrt(n * n * (n + 3 * m))));
  const H = loadChecked(engine.backend.workspace(n), square, n, 'H');
  const isDefinite = checkConvex(H, box, engine);
  const [lower, upper] = [joinLimits(box.lower, rows.lower, -Infinity), joinLimits(box.upper, rows.upper, Infinity)];
  const { solution, scaled, status, message } = conclude(
    { n, m, H, g, A, lower, upper },
    rows,
    engine,
    isDefinite,
    limits,
  );
  const { units, cost } = scaled;

  const x = box.project(solution.x.map((value, i) => value * units[i] + 0));
  const hasMultipliers = status !== 'infeasible' && status !== 'unbounded';
  const y = solution.y.subarray(n).map((value, k) => (hasMultipliers ? (value * cost) / units[n + k] + 0 : 0));
  const [gradient, values] = [new Float64Array(n), zeros(m)];
  times(H, x, gradient);
  times(A, x, values);
  const f = dot(gradient, x) / 2 + dot(g, x);
  addScaled(gradient, gradient, 1, g);
  const unheld = gradient.slice();
  subtractRows(A, y, unheld);
  return {
    ...reportPoint(box, { x, f, g: gradient }, unheld),
    converged: status === 'converged',
    status,
    message,
    iterations: engine.iterations,
    evaluations: { f: 0, gradient: 0, hessian: 0 },
    factorizations: engine.factorizations,
    backend: engine.backend.name,
    violation: rows.violation(values),
    multipliers: rows.split(y),
  };
}
