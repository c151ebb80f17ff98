import type { DenseCurvature } from '../../matrix/curvature/dense.js';
import { zeros } from '../../pool.js';
import type { Point } from '../../problem/objective.js';
import type { Problem } from '../../problem/problem.js';
import { addScaled, dot, HUGE, maxAbs, scaleInto } from '../../vectors.js';
import { Secant } from './secant.js';

/** The least share of the modelled curvature that a damped update accepts. */
const DAMPING = 0.2;
/**
 * BFGS is slow to correct curvature that is too large, so B is scaled down when a step finds less, by a factor of no
 * less than this (Al-Baali, 1998).
 */
const LEAST_KEPT = 0.5;
/**
 * The SR1 update is skipped if |s·(y − B·s)| is below this fraction of its terms, since it would be mostly rounding.
 */
const LEAST_OVERLAP_SHARE = 1e-8;

type Origin = 'guessed' | 'learnt' | 'measured';

/** Learns a Hessian B, in place, from each step s and the change y of the gradient along it. */
export class QuasiNewton {
  private readonly n: number;
  private readonly secant: Secant;
  private readonly Bs: Float64Array;
  private origin: Origin = 'guessed';

  constructor(
    private readonly rule: 'bfgs' | 'sr1',
    problem: Problem,
    private readonly H: DenseCurvature,
    private readonly B: Float64Array,
  ) {
    this.n = problem.box.n;
    this.secant = new Secant(problem);
    this.Bs = zeros(this.n);
  }

  /** Carries on from a B that the owner has written for this point. */
  beginAt(point: Point, origin: Origin): void {
    this.origin = origin;
    this.secant.beginAt(point);
  }

  /** Brings B up to the point. H must hold B as it was. */
  update(point: Point): void {
    const { secant, Bs } = this;
    if (!secant.endAt(point)) return;
    const { s, y } = secant;
    if (this.origin === 'guessed') this.restart();
    this.H.multiply(s, Bs);
    if (this.rule === 'sr1') this.symmetricRankOne();
    // A measured B may be truly indefinite, and BFGS needs positive curvature.
    else if (this.origin === 'measured' && !(dot(s, y) > 0 && dot(s, Bs) > 0)) this.symmetricRankOne();
    else this.dampedBfgs();
  }

  /** Keeps only the diagonal of B, times the factor that the last step shows to be right. */
  private restart(): void {
    const { B, n, H } = this;
    const { s, y } = this.secant;
    let [yy, ss] = [0, 0];
    for (let i = 0; i < n; i++) {
      yy += (y[i] / Math.abs(H.diagonal[i])) * y[i];
      ss += s[i] * Math.abs(H.diagonal[i]) * s[i];
    }
    const factor = Math.sqrt(yy / ss);
    B.fill(0);
    for (let i = 0; i < n; i++)
      B[i * n + i] = Math.min(Math.abs(H.diagonal[i]) * (factor > 0 && factor < Infinity ? factor : 1), HUGE);
    H.load(B);
    this.origin = 'learnt';
  }

  /** Powell's damping blends y with B·s where the curvature is too small, so B stays positive definite. */
  private dampedBfgs(): void {
    const { Bs } = this;
    const { s, y } = this.secant;
    // Only rounding error can make sᵀBs ≤ 0, and no later update would repair it.
    if (!(dot(s, Bs) > 0)) {
      this.restart();
      this.H.multiply(s, Bs);
    }
    let observed = dot(s, y);
    const mayShrink = observed > 0 && this.origin !== 'measured';
    const keep = mayShrink ? Math.min(Math.max(observed / dot(s, Bs), LEAST_KEPT), 1) : 1;
    if (keep !== 1) scaleInto(Bs, keep, Bs);
    const modelled = dot(s, Bs);
    if (observed < DAMPING * modelled) {
      const weight = ((1 - DAMPING) * modelled) / (modelled - observed);
      for (let i = 0; i < this.n; i++) y[i] = weight * y[i] + (1 - weight) * Bs[i];
      observed = DAMPING * modelled;
    }
    if (modelled > 0) this.addOuterProducts(keep, y, observed, Bs, -modelled);
  }

  private symmetricRankOne(): void {
    const { s, y } = this.secant;
    addScaled(y, y, -1, this.Bs);
    let terms = 0;
    for (let i = 0; i < this.n; i++) terms += Math.abs(s[i] * y[i]);
    const overlap = dot(s, y);
    if (Math.abs(overlap) > LEAST_OVERLAP_SHARE * terms) this.addOuterProducts(1, y, overlap, y, Infinity);
  }

  /** B = keep·B + u·uᵀ/a + v·vᵀ/b, exactly symmetric. Skipped if it would overflow. */
  private addOuterProducts(keep: number, u: Float64Array, a: number, v: Float64Array, b: number): void {
    const { B, n } = this;
    const sizeU = maxAbs(u);
    const sizeV = maxAbs(v);
    if (!Number.isFinite(n * ((sizeU / a) * sizeU - (sizeV / b) * sizeV))) return;
    for (let i = 0; i < n; i++) {
      const ui = u[i] / a;
      const vi = v[i] / b;
      for (let j = 0; j <= i; j++) B[j * n + i] = B[i * n + j] = keep * B[i * n + j] + ui * u[j] + vi * v[j];
    }
  }
}
