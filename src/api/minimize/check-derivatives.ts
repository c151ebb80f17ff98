import type { Matrix } from '../../input/matrix.js';
import { readFinite, readFunction, readOptionalFunction, readOptions } from '../../input/options.js';
import { readTriangle, type TriangleOptions } from '../../input/symmetry.js';
import type { VectorLike } from '../../input/vector.js';
import { copyOf, zeros } from '../../pool.js';
import { Calibration } from '../../problem/differences/calibration.js';
import { type Sampler, Stencil } from '../../problem/differences/stencil.js';
import { UserFunctions } from '../../problem/user-functions.js';
import { runSync, type Task } from '../../task.js';
import type { BoxOptions, Filler, ObjectiveFunction } from '../../types/minimize.js';
import { maxAbs } from '../../vectors.js';
import { Run, readPoint } from '../run/run.js';

/** Options of {@link checkDerivatives}: the derivatives as {@link minimize} takes them, and a box to stay in. */
export interface CheckDerivativesOptions extends BoxOptions, TriangleOptions {
  gradient: Filler<VectorLike> | true;
  hessian?: Filler<Matrix> | undefined;
}

/** An entry that differences disagree with. */
export interface DerivativeMismatch {
  derivative: 'gradient' | 'hessian';
  /** [i] in the gradient, or [i, j] in the Hessian. */
  index: number[];
  given: number;
  estimated: number;
}

/** What {@link checkDerivatives} found. */
export interface DerivativeCheck {
  ok: boolean;
  /** Names the first wrong entry. */
  message: string;
  mismatches: DerivativeMismatch[];
}

const OPTIONS = ['gradient', 'hessian', 'lower', 'upper', 'triangle'] as const;
const RELATIVE_TOLERANCE = 1e-6;
/** An entry of the Hessian is judged relative to at least this fraction of √|Hᵢᵢ·Hⱼⱼ|, in case its terms cancel. */
const CANCELLED_SHARE = 0.01;
/** An entry near 0 is also judged relative to the derivative this many steps away. */
const STEPS_TO_A_SLOPE = 1e3;
/** A difference may be wrong by this many times the gap between the estimates from two steps. */
const GAP_MARGIN = 4;
/** A difference may also be wrong by this many rounding errors of the function, divided by the step. */
const ROUNDINGS = 20;

/** Compares `given`, a row-major Jacobian of the sampled function, with differences whose own error is measured. */
function* compare(
  derivative: DerivativeMismatch['derivative'],
  { x, box, scales }: Run,
  sample: Sampler,
  values: Float64Array,
  given: Float64Array,
): Task<DerivativeMismatch[]> {
  const { n } = box;
  const stencil = new Stencil(box, sample, values.length);
  const calibration = new Calibration(stencil);
  const mismatches: DerivativeMismatch[] = [];
  stencil.centre(x, values);
  for (let j = 0; j < n; j++) {
    if (box.isFixed(j)) continue;
    yield* calibration.run(j, scales.of[j], maxAbs(values), maxAbs(values));
    const { step } = stencil;
    const coarse = copyOf(stencil.slope);
    yield* stencil.parabola(j, step / 2);
    stencil.slope.forEach((estimated, i) => {
      // An entry that is 0 by cancellation carries the rounding of its terms, which the curvature reflects.
      const terms =
        derivative === 'hessian' ? Math.sqrt(Math.abs(given[i * n + i])) * Math.sqrt(Math.abs(given[j * n + j])) : 0;
      const size =
        Math.abs(estimated) + CANCELLED_SHARE * (terms || 0) + STEPS_TO_A_SLOPE * step * Math.abs(stencil.curvature[i]);
      const error =
        GAP_MARGIN * Math.abs(estimated - coarse[i]) + (ROUNDINGS * Number.EPSILON * Math.abs(values[i])) / step;
      if (Math.abs(given[i * n + j] - estimated) <= RELATIVE_TOLERANCE * size + error) return;
      mismatches.push({
        derivative,
        index: derivative === 'hessian' ? [i, j] : [j],
        given: given[i * n + j],
        estimated,
      });
    });
  }
  return mismatches;
}

function* findMismatches(
  run: Run,
  user: UserFunctions,
  { hessian }: CheckDerivativesOptions,
): Task<DerivativeMismatch[]> {
  const { x } = run;
  const [value, g] = [zeros(1), zeros(x.length)];
  value[0] = readFinite(yield* user.value(x, g), 'f(x)');
  yield* user.complete(x, g);
  run.scales.weigh(x, value[0], g);
  const inGradient = yield* compare('gradient', run, (at, out) => user.sample(at, out), value, g);
  // The Hessian is tested against the gradient, so a wrong gradient would make a correct Hessian fail.
  if (!hessian || inGradient.length > 0) return inGradient;
  const H = run.caller.lend(x.length ** 2);
  yield* user.hessian(hessian, x, H);
  return yield* compare('hessian', run, (at, out) => user.gradient(at, out), g, H);
}

/**
 * Tests a gradient, and a Hessian if given, against differences at x, and says which entries are wrong.
 * Choose an x with no special values: a mistake can vanish at 0 or 1.
 *
 * @example
 * checkDerivatives(([a, b]) => a * b, [2, 3], { gradient: ([a, b]) => [b, -a] }).message;
 * // 'gradient[1] is -2, but differences give 2'
 */
export function checkDerivatives(
  f: ObjectiveFunction,
  x: VectorLike,
  options: CheckDerivativesOptions,
): DerivativeCheck {
  readFunction(f, 'f');
  const given = readOptions(options, OPTIONS);
  if (given.gradient !== true) readFunction(given.gradient, 'gradient');
  readOptionalFunction(given.hessian, 'hessian');
  const run = new Run(readPoint(x, 'x'), given, false, 'checkDerivatives is synchronous');
  const mismatches = runSync(
    findMismatches(run, new UserFunctions(run.caller, f, given.gradient, readTriangle(given.triangle)), options),
  );
  if (mismatches.length === 0) return { ok: true, message: 'the derivatives agree with differences', mismatches };

  const [{ derivative, index, given: entry, estimated }] = mismatches;
  const others = mismatches.length > 1 ? `; ${mismatches.length} entries are wrong in all` : '';
  const rounded = Number(estimated.toPrecision(7));
  const message = `${derivative}[${index.join('][')}] is ${entry}, but differences give ${rounded}${others}`;
  return { ok: false, message, mismatches };
}
