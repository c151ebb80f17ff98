// Changes to unpivoted factors L·D·Lᵀ in O(n²). Each writes a new triangle, and leaves the old one as it is.
import { type Backend, FORWARD, type FullFactors, type PackedTriangle, TINY_PIVOT } from '../../kernels/backend.js';
import { buildFactors } from '../../kernels/symmetric/factors.js';
import { copyOf, zeros } from '../../pool.js';

/** A new pivot that the kernels cannot divide by. */
export class BadPivot {
  constructor(
    readonly row: number,
    readonly value: number,
  ) {}
}

function isUsable(pivot: number): boolean {
  return pivot > TINY_PIVOT && pivot < Infinity;
}

/**
 * The recurrence of Gill, Golub, Murray and Saunders (1974) for A + sign·v·vᵀ, row by row. Each sign has its
 * own stable form: Givens rotations without square roots, and mixed hyperbolic ones.
 */
class RankOneRecurrence {
  /** It starts as v, and ends as L⁻¹·v. */
  private readonly p: Float64Array;
  private readonly beta: Float64Array;
  private readonly gamma: Float64Array;
  private alpha: number;

  constructor(
    private readonly old: Float64Array,
    private readonly target: PackedTriangle,
    v: Float64Array,
    sign: 1 | -1,
  ) {
    this.p = copyOf(v);
    this.beta = zeros(v.length);
    this.gamma = zeros(v.length);
    this.alpha = sign;
  }

  /**
   * Writes columns [from, to) of rows i and k, which may be the same. Two rows share the loads, and overlap their
   * latencies.
   */
  writeColumns(i: number, k: number, from: number, to: number): void {
    const { old, p, beta, gamma } = this;
    const { entries, step, rowStart } = this.target;
    const isUpdate = this.alpha >= 0;
    const gap = rowStart(k) - rowStart(i);
    let upper = p[i];
    let lower = p[k];
    for (let j = from, at = rowStart(i) + from * step; j < to; j++, at += step) {
      const above = old[at];
      const below = old[at + gap];
      const weight = beta[j];
      const keep = gamma[j];
      const nextUpper = upper - p[j] * above;
      const nextLower = lower - p[j] * below;
      entries[at] = isUpdate ? keep * above + weight * upper : above + weight * nextUpper;
      entries[at + gap] = isUpdate ? keep * below + weight * lower : below + weight * nextLower;
      upper = nextUpper;
      lower = nextLower;
    }
    p[i] = upper;
    p[k] = lower;
  }

  /** Completes row i. */
  writePivot(i: number): BadPivot | undefined {
    const { old, p, alpha, target } = this;
    const at = target.rowStart(i) + i * target.step;
    const pivot = old[at] + alpha * p[i] * p[i];
    target.entries[at] = pivot;
    this.beta[i] = (alpha * p[i]) / pivot;
    this.gamma[i] = old[at] / pivot;
    this.alpha *= this.gamma[i];
    return isUsable(pivot) ? undefined : new BadPivot(i, pivot);
  }
}

/** The factors of A + sign·v·vᵀ. */
export function addRankOne(
  backend: Backend,
  factors: FullFactors,
  v: Float64Array,
  sign: 1 | -1,
): FullFactors | BadPivot {
  const n = v.length;
  const old = factors.triangle().entries;
  let bad: BadPivot | undefined;
  const updated = buildFactors(backend, n, (target) => {
    const recurrence = new RankOneRecurrence(old, target, v, sign);
    for (let i = 0; i < n && !bad; i++) {
      // Rows go in pairs: an even row also writes all but the last column of the next.
      if (i % 2 === 0) recurrence.writeColumns(i, Math.min(i + 1, n - 1), 0, i);
      else recurrence.writeColumns(i, i, i - 1, i);
      bad = recurrence.writePivot(i);
    }
  });
  return bad ?? updated.keep();
}

/** The factors of A with this as its last row and column. */
export function addRow(backend: Backend, factors: FullFactors, row: Float64Array): FullFactors | BadPivot {
  const n = row.length - 1;
  const scaled = row.slice(0, n);
  factors.sweep(FORWARD, scaled, 1);
  const multipliers = scaled.map((entry, j) => entry / factors.entry(j, j));
  const pivot = row[n] - scaled.reduce((sum, entry, j) => sum + entry * multipliers[j], 0);
  if (!isUsable(pivot)) return new BadPivot(n, pivot);

  const old = factors.triangle().entries;
  return buildFactors(backend, n + 1, ({ entries, step, rowStart }) => {
    if (n > 0) entries.set(old.subarray(0, rowStart(n - 1) + (n - 1) * step + 1));
    for (let j = 0; j <= n; j++) entries[rowStart(n) + j * step] = j < n ? multipliers[j] : pivot;
  }).keep();
}
