import { numberError } from '../input/describe.js';
import { entryName } from '../input/matrix.js';
import { findNonFinite, MAX_ORDER } from '../input/vector.js';
import { Differences } from '../optimize/derivatives/differences.js';
import type { Objective } from '../optimize/objective.js';
import type { Run } from '../optimize/run.js';
import type { Search } from '../optimize/search.js';
import { done, type Task } from '../optimize/task.js';
import { copyOf, zeros } from '../pool.js';
import type { Loss } from './loss.js';

/** Where residuals come from. Each function gets a copy of the parameters that it may give away. */
export interface Residuals {
  /** Without `out` it is the first call, which finds out how many residuals there are. */
  evaluate(params: Float64Array, out?: Float64Array): Float64Array;
  /** Writes the row-major Jacobian. */
  readonly jacobian: ((params: Float64Array, out: Float64Array) => void) | undefined;
  /** Names residual k for an error message. */
  describe(k: number): string;
}

/** A point with its residuals. */
interface Sample {
  readonly x: Float64Array;
  readonly r: Float64Array;
}

/** Outliers keep this share of their weight in the model, which would otherwise be flat where all points are outliers. */
const MODEL_WEIGHT_FLOOR = 0.01;

export function checkJacobianSize(m: number, n: number): void {
  if (m * n <= MAX_ORDER ** 2) return;
  throw new RangeError(
    `${m} residuals × ${n} parameters is past the limit of ${MAX_ORDER ** 2} entries in the Jacobian`,
  );
}

function isSame(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** A sum of squares with the Gauss-Newton model: g = Jᵀr and H = JᵀJ. It evaluates the start as it is built, to learn its size. */
export class ResidualObjective implements Objective {
  readonly isLearnt = false;
  readonly hasDerivatives: boolean;
  /** A long first step often lands where an exponential has vanished, and its parameters with it. */
  readonly firstRadius = 0.4;
  readonly count: number;
  /** The search's point, and the last two trials: a line search may settle on either. */
  private current: Sample;
  private newer: Sample;
  private older: Sample;
  private readonly J: Float64Array;
  private readonly jacobianAt: Float64Array;
  private weighted: Float64Array | undefined;
  private readonly differences: Differences;
  private readonly H: Float64Array;

  constructor(
    private readonly source: Residuals,
    private readonly loss: Loss,
    private readonly run: Run,
  ) {
    const { box, sizes, caller, x } = run;
    this.current = { x: copyOf(x), r: source.evaluate(caller.begin('f', x)) };
    const m = this.current.r.length;
    const nowhere = (): Float64Array => zeros(box.n).fill(Number.NaN);
    this.count = m;
    this.newer = { x: nowhere(), r: zeros(m) };
    this.older = { x: nowhere(), r: zeros(m) };
    this.J = source.jacobian ? caller.lend(m * box.n) : zeros(m * box.n);
    this.jacobianAt = nowhere();
    this.H = zeros(box.n * box.n);
    this.hasDerivatives = source.jacobian !== undefined;
    const sample = (at: Float64Array, out: Float64Array): Task<void> =>
      done(void source.evaluate(caller.begin('f', at), out));
    this.differences = new Differences(box, sizes, sample, m);
  }

  value(x: Float64Array): Task<number> {
    return done(this.loss.cost(this.sampleAt(x).r));
  }

  *gradient(x: Float64Array, _f: number, out: Float64Array): Task<void> {
    const sample = this.sampleAt(x);
    yield* this.differentiate(sample);
    const { J, count, loss } = this;
    const n = x.length;
    out.fill(0);
    for (let k = 0; k < count; k++) {
      const pull = sample.r[k] * loss.slopeWeight(sample.r[k]);
      for (let i = 0; i < n; i++) out[i] += J[k * n + i] * pull;
    }
  }

  *hessian(search: Search): Task<void> {
    const sample = this.sampleAt(search.x);
    if (sample === this.newer) this.newer = this.current;
    if (sample === this.older) this.older = this.current;
    this.current = sample;
    if (!isSame(this.jacobianAt, search.x)) yield* this.differentiate(sample);
    search.system.load(this.gram(sample.r, MODEL_WEIGHT_FLOOR));
  }

  /** Each residual carries the rounding of the model's terms, which are about Jᵢ·xᵢ and may dwarf it. */
  rounding({ f, x, n }: Search): number {
    let terms = 0;
    for (let i = 0; i < n; i++) terms += this.H[i * n + i] * x[i] * x[i];
    return Number.EPSILON * (f + Math.sqrt((2 * f) / this.count) * Math.sqrt(terms));
  }

  sharpenGradient(x: Float64Array): boolean {
    return !this.hasDerivatives && this.differences.sharpen(x);
  }

  extrapolateGradient(): boolean {
    return !this.hasDerivatives && this.differences.extrapolate();
  }

  sharpenHessian(): boolean {
    return false;
  }

  isKinked(): boolean {
    return this.differences.foundKink();
  }

  refuseStart(): never {
    const { r, x } = this.current;
    const row = findNonFinite(r);
    if (row >= 0) throw numberError(this.source.describe(row), 'finite at the start', r[row]);
    const entry = findNonFinite(this.J);
    if (entry >= 0) throw numberError(entryName('jacobian', entry, x.length), 'finite at the start', this.J[entry]);
    throw new RangeError('the sum of squares overflows at the start: start closer, or use smaller units');
  }

  /** The residuals at the run's last point, and JᵀWJ there unless the run was cut off before it had J. */
  finish(x: Float64Array): { residuals: Float64Array; gram: Float64Array | null } {
    const { r } = this.recall(x) ?? { r: this.source.evaluate(x.slice(), this.older.r) };
    return { residuals: r.slice(), gram: isSame(this.jacobianAt, x) ? this.gram(r, 0) : null };
  }

  private recall(x: Float64Array): Sample | undefined {
    return [this.current, this.newer, this.older].find((sample) => isSame(sample.x, x));
  }

  private sampleAt(x: Float64Array): Sample {
    const known = this.recall(x);
    if (known) return known;
    const params = this.run.caller.begin('f', x);
    [this.newer, this.older] = [this.older, this.newer];
    this.newer.x.set(x);
    this.source.evaluate(params, this.newer.r);
    return this.newer;
  }

  private *differentiate({ x, r }: Sample): Task<void> {
    const { source, J, run } = this;
    if (source.jacobian) {
      source.jacobian(run.caller.begin('gradient', x), J.fill(0));
      // A fixed parameter's column is not used, and may be undefined.
      for (let i = 0; i < x.length; i++) if (run.box.isFixed(i)) for (let k = i; k < J.length; k += x.length) J[k] = 0;
    } else {
      this.jacobianAt.fill(Number.NaN);
      yield* this.differences.jacobian(x, r, J);
    }
    this.jacobianAt.set(x);
  }

  private gram(r: Float64Array, floor: number): Float64Array {
    const { J, H, count, loss } = this;
    const { n } = this.run.box;
    if (!loss.isLinear) {
      this.weighted ??= zeros(J.length);
      for (let k = 0; k < count; k++) {
        const weight = Math.sqrt(loss.curvatureWeight(r[k], floor));
        for (let i = k * n; i < k * n + n; i++) this.weighted[i] = weight * J[i];
      }
    }
    this.run.backend.gram(this.weighted ?? J, count, n, H);
    return H;
  }
}
