import type { SparseMatrix } from '../input/sparse-matrix.js';
import { MAX_ORDER } from '../input/vector.js';
import { copyOf, zeros } from '../pool.js';
import { isSame, norm } from '../vectors.js';
import type { Box } from './box.js';
import type { Caller } from './caller.js';
import type { Jacobian } from './jacobian/jacobian.js';

/** Where residuals come from. Each function gets a copy of the parameters that it may give away. */
export interface ResidualSource {
  /** Without `out` it is the first call, which finds out how many residuals there are. */
  evaluate(params: Float64Array, out?: Float64Array): Float64Array;
  /** Where the Jacobian may be non-zero, if it is to be stored sparsely. */
  readonly sparsity?: SparseMatrix | undefined;
  /** Writes the Jacobian over zeros: row-major, or in the order of `sparsity`. */
  readonly jacobian: ((params: Float64Array, out: Float64Array) => void) | undefined;
  /** Whether a run may go to this point. Differences may go elsewhere too. */
  allows?(params: Float64Array): boolean;
  /** The norm of the data that are subtracted from the model, or 0 if that is unknown. */
  readonly dataNorm: number;
  /** Names residual k for an error message. */
  describe(k: number): string;
  /** The likely cause, should a residual not be finite at the start. */
  readonly advice?: string | undefined;
}

export function checkJacobianSize(m: number, n: number, reason = ''): void {
  if (m * n <= MAX_ORDER ** 2) return;
  throw new RangeError(
    `${m} residuals × ${n} parameters is past the limit of ${MAX_ORDER ** 2} entries in the Jacobian${reason}`,
  );
}

interface Sample {
  readonly x: Float64Array;
  readonly r: Float64Array;
  /** r before any weights. */
  plain?: Float64Array;
}

/**
 * Evaluates the residuals, and caches them at the current point and at the last two trial points, since a line search
 * may accept either.
 */
export class Residuals {
  readonly count: number;
  /** The norm of the residuals at the first start. */
  firstNorm: number;
  /** The weight of each residual, if they are weighted. */
  weights: Float64Array | undefined;
  private kept: Sample;
  private newer: Sample;
  private older: Sample;

  /** Evaluates the start, to learn the number of residuals. */
  constructor(
    readonly source: ResidualSource,
    readonly caller: Caller,
    start: Float64Array,
    firstNorm?: number,
  ) {
    this.kept = { x: copyOf(start), r: source.evaluate(caller.begin('f', start)) };
    this.count = this.kept.r.length;
    this.firstNorm = firstNorm ?? norm(this.kept.r);
    const blank = (): Sample => ({ x: zeros(start.length).fill(Number.NaN), r: zeros(this.count) });
    this.newer = blank();
    this.older = blank();
  }

  at(x: Float64Array): Float64Array {
    return (this.recall(x) ?? this.evaluate(x, this.caller.begin('f', x))).r;
  }

  /** Writes the residuals at x without caching them. */
  sample(x: Float64Array, out: Float64Array): void {
    this.source.evaluate(this.caller.begin('f', x), out);
    this.applyWeights(out);
  }

  /** Calls the user's Jacobian at x, and writes it to J with these residuals' weights. */
  callJacobian(x: Float64Array, J: Jacobian, box: Box): void {
    J.read((out) => this.source.jacobian?.(this.caller.begin('gradient', x), out), box, this.weights);
  }

  /** Sets the weights, and recomputes the cached residuals and `firstNorm` at the current point x. */
  weigh(weights: Float64Array | undefined, x: Float64Array): void {
    this.keep(x);
    const plain = copyOf(this.plainAt(x));
    this.weights = weights;
    this.newer.x[0] = this.older.x[0] = Number.NaN;
    this.adopt(x, plain);
    this.weighSample(this.kept);
    this.firstNorm = norm(this.kept.r);
  }

  /** As `final`, without the weights. */
  plainAt(x: Float64Array): Float64Array {
    const { r, plain } = this.recall(x) ?? this.evaluate(x, x.slice());
    return (this.weights && plain) || r;
  }

  /** As `at`, for the run's own point, which later trials must not displace. */
  keep(x: Float64Array): Float64Array {
    const r = this.at(x);
    if (r === this.newer.r) [this.kept, this.newer] = [this.newer, this.kept];
    else if (r === this.older.r) [this.kept, this.older] = [this.older, this.kept];
    return r;
  }

  /** Caches r, which another run has computed, as the residuals at the current point x. */
  adopt(x: Float64Array, r: Float64Array): void {
    this.kept.x.set(x);
    this.kept.r.set(r);
  }

  /** As `at`, for a run that has ended and that no limit may stop any more. */
  final(x: Float64Array): Float64Array {
    return (this.recall(x) ?? this.evaluate(x, x.slice())).r;
  }

  private recall(x: Float64Array): Sample | undefined {
    const { kept, newer, older } = this;
    return isSame(newer.x, x) ? newer : isSame(kept.x, x) ? kept : isSame(older.x, x) ? older : undefined;
  }

  private evaluate(x: Float64Array, params: Float64Array): Sample {
    const sample = this.older;
    this.older = this.newer;
    this.newer = sample;
    sample.x.set(x);
    this.source.evaluate(params, sample.r);
    if (this.weights) this.weighSample(sample);
    return sample;
  }

  private weighSample(sample: Sample): void {
    sample.plain ??= zeros(this.count);
    sample.plain.set(sample.r);
    this.applyWeights(sample.r);
  }

  private applyWeights(r: Float64Array): void {
    const { weights } = this;
    for (let k = 0; weights && k < r.length; k++) r[k] *= weights[k];
  }
}
