import { toRows } from '../../input/matrix.js';
import { readFinite, readFunction, readOptions } from '../../input/options.js';
import { findNonFinite, type VectorLike } from '../../input/vector.js';
import { copyOf, zeros } from '../../pool.js';
import { Calibration, CENTRAL_STEP } from '../../problem/differences/calibration.js';
import { SecondDifferences } from '../../problem/differences/second-differences.js';
import { type Sampler, Stencil } from '../../problem/differences/stencil.js';
import { UserFunctions } from '../../problem/user-functions.js';
import { runSync, type Task } from '../../task.js';
import type { BoxOptions, Filler, ObjectiveFunction } from '../../types/minimize.js';
import { maxAbs } from '../../vectors.js';
import { Run, readPoint } from '../run/run.js';

/** Options of {@link differentiate}: the gradient as {@link minimize} takes it, and a box to stay in. */
export interface DifferentiateOptions extends BoxOptions {
  gradient?: Filler<VectorLike> | boolean | undefined;
}

/** What {@link differentiate} found. A fixed variable's entries of the Hessian are 0. */
export interface Derivatives {
  gradient: Float64Array;
  /** As rows, and exactly symmetric. */
  hessian: number[][];
}

/** `Calibration` aims at three digits. Overstating the noise by this factor makes it find steps for seven. */
const MORE_DIGITS = 1e4;
/** The step of a second difference is at most a scale divided by this, unless SLOPE_STEPS allows more. */
const STEPS_PER_SCALE = 20;
/** The step of a second difference may always reach this many times that of a first difference. */
const SLOPE_STEPS = 100;

/** Writes the slopes of the sampled function, a row for each variable, and returns the steps that suit them. */
function* slopesOf(
  { x, box, scales }: Run,
  sample: Sampler,
  values: Float64Array,
  out: Float64Array,
): Task<Float64Array> {
  const stencil = new Stencil(box, sample, values.length);
  const calibration = new Calibration(stencil);
  const steps = zeros(box.n);
  calibration.floor = MORE_DIGITS * Number.EPSILON * maxAbs(values);
  stencil.centre(x, values);
  for (let i = 0; i < box.n; i++) {
    if (box.isFixed(i)) continue;
    yield* calibration.run(i, scales.of[i], maxAbs(values), maxAbs(values));
    // Steps widen without limit for a variable that has no effect here, but it may have one once another has moved.
    steps[i] = stencil.response() > 0 ? stencil.step : CENTRAL_STEP * Math.max(scales.of[i], 1);
    yield* stencil.parabola(i, steps[i]);
    yield* stencil.richardson(i);
    out.set(stencil.slope, i * values.length);
  }
  return steps;
}

function* fromGradients(run: Run, user: UserFunctions, f: number, g: Float64Array, H: Float64Array): Task<void> {
  const { x, box } = run;
  const { n } = box;
  yield* user.complete(x, g);
  run.scales.weigh(x, f, g);
  const steps = yield* slopesOf(run, (at, out) => user.gradient(at, out), g, H);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const mean = steps[i] > 0 && steps[j] > 0 ? (H[i * n + j] + H[j * n + i]) / 2 : 0;
      H[i * n + j] = H[j * n + i] = mean;
    }
  }
}

function* fromValues(run: Run, user: UserFunctions, f: number, g: Float64Array, H: Float64Array): Task<void> {
  const { x, box, scales } = run;
  const steps = yield* slopesOf(run, (at, out) => user.sample(at, out), Float64Array.of(f), g);
  const differences = new SecondDifferences((at) => user.value(at), box, x, f);
  const axes = [];
  for (let i = 0; i < box.n; i++) {
    if (steps[i] === 0) continue;
    const axis = yield* differences.chooseAxis(
      i,
      steps[i],
      Math.max(Math.max(scales.of[i], 1) / STEPS_PER_SCALE, SLOPE_STEPS * steps[i]),
    );
    axes.push(axis);
    for (const other of axes)
      H[i * box.n + other.i] = H[other.i * box.n + i] = yield* differences.extrapolate(axis, other);
  }
}

/**
 * The gradient and Hessian of f at x, by differences that stay within any bounds. It takes about 4n² values of f,
 * or 10n gradients. The inverse of a negative log-likelihood's Hessian at its minimum is the estimate's covariance.
 *
 * @example
 * differentiate(([a, b]) => a * a * b, [3, 2]).hessian; // ≈ [[4, 6], [6, 0]]
 */
export function differentiate(f: ObjectiveFunction, x: VectorLike, options?: DifferentiateOptions): Derivatives {
  readFunction(f, 'f');
  const given = readOptions(options, ['gradient', 'lower', 'upper']);
  const point = readPoint(x, 'x');
  const run = new Run(copyOf(point), given, false, 'differentiate is synchronous');
  const outside = point.findIndex((value, i) => value !== run.x[i]);
  if (outside >= 0) throw new RangeError(`x[${outside}] is ${point[outside]}, which is outside its bounds`);
  const user = new UserFunctions(run.caller, f, given.gradient);
  const n = point.length;
  const [gradient, H] = [new Float64Array(n), zeros(n * n)];
  const value = readFinite(runSync(user.value(point, gradient)), 'f(x)');
  runSync((user.hasGradient ? fromGradients : fromValues)(run, user, value, gradient, H));
  const bad = findNonFinite(gradient) >= 0 ? findNonFinite(gradient) : Math.floor(findNonFinite(H) / n);
  if (bad >= 0)
    throw new RangeError(`the derivatives for x[${bad}] are not finite: give bounds that f is smooth within`);
  return { gradient, hessian: toRows(H, n, n) };
}
