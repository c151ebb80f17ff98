// The trust-region subproblem, after Moré and Sorensen (1983): find the shift μ ≥ 0 for which
// H + μS² is positive semidefinite and the step reaches the boundary.
import { zeros } from '../../pool.js';
import { addScaled, dot, norm, scaleInto, scatter } from '../../vectors.js';
import { diagonalWeight } from './curvature.js';
import type { ShiftedSystem } from './shifted-system.js';

const MAX_FACTORIZATIONS = 60;
/** Relative accuracy of the step's length, and of the model's value in the hard case. */
const ACCURACY = 1e-12;
/**
 * Where H is singular, a component of g outside its range counts as rounding up to this fraction of g. Forming g as H·x
 * can leave that much.
 */
const OUTSIDE_RANGE = 1e-10;
/**
 * A shift below this many rounding errors counts as 0. The search ends two of them above a lower bound that may itself
 * be one.
 */
const SINGULAR_SHIFT = 4;
/** Keeps the upper bound above the shift in spite of rounding. */
const BRACKET_SLACK = 1.01;
/** The steps of inverse iteration for each shift. Near the hard case each gains many digits. */
const HARD_CASE_ITERATIONS = 3;
/** If Newton's shift leaves the bracket, the next shift is at least low + (high − low) / this. */
const SAFEGUARD_CUT = 100;
/** In the hard case the bracket's lower end is nearly the answer, so the next shift is low + (high − low) / this. */
const HARD_CASE_CUT = 1000;

/** Bounds on the optimal shift, from the diagonal and Gershgorin's discs. `gradientRatio` is ‖S⁻¹·g‖ / radius. */
function bracketShift(
  system: ShiftedSystem,
  inverseScale: Float64Array,
  gradientRatio: number,
): [low: number, high: number] {
  const { n, H } = system;
  if (!H.multiplyMagnitudes) return [0, BRACKET_SLACK * gradientRatio];
  const { diagonal } = H;
  const sums = zeros(n);
  H.multiplyMagnitudes(inverseScale, sums);
  let lowestDiagonal = Infinity;
  let spread = 0;
  for (let i = 0; i < n; i++) {
    spread = Math.max(spread, sums[i] * inverseScale[i]);
    lowestDiagonal = Math.min(lowestDiagonal, diagonal[i] * inverseScale[i] * inverseScale[i]);
  }
  return [Math.max(0, -lowestDiagonal, gradientRatio - spread), BRACKET_SLACK * (gradientRatio + spread)];
}

/** The τ of smaller magnitude with ‖S·(d + τz)‖ = radius, for d inside and ‖S·z‖ = 1. */
function reachBoundary(system: ShiftedSystem, d: Float64Array, z: Float64Array, radius: number): number {
  let along = 0;
  for (let i = 0; i < d.length; i++) along += ((d[i] * system.scale[i]) / radius) * z[i] * system.scale[i];
  const room = 1 - (system.length(d) / radius) ** 2;
  return (radius * room) / (along + (along < 0 ? -1 : 1) * Math.sqrt(along * along + room));
}

/** How much of the curvature of H + shift·S² along z could be rounding, for ‖S·z‖ = 1. */
function roundingAlong(system: ShiftedSystem, z: Float64Array, shift: number): number {
  const { precision = 2 * Number.EPSILON * z.length } = system.H;
  return precision * (shift + diagonalWeight(system.H, z));
}

/**
 * For a singular H, and its solution d at a shift that is only rounding. Returns whether the model is unbounded below:
 * that is, g is not in the range of H. If so, z is the direction in which it is.
 */
function isUnboundedBelow(
  system: ShiftedSystem,
  d: Float64Array,
  shift: number,
  slope: number,
  z: Float64Array,
): boolean {
  const length = system.length(d);
  if (shift * length <= OUTSIDE_RANGE * slope) return false;
  // A step of inverse iteration keeps the component of d in the null space of H, and all but erases the rest.
  for (let i = 0; i < z.length; i++) z[i] = shift * ((d[i] * system.scale[i]) / length) * system.scale[i];
  system.H.solve(z, 1, z);
  const share = system.length(z);
  scaleInto(z, 1 / share, z);
  return share > 1 / 2;
}

/**
 * Writes the minimiser of g·d + ½ d·H·d over ‖S·d‖ ≤ radius to `step`, and returns its shift. All variables must be
 * free.
 */
export function solveTrustRegion(system: ShiftedSystem, g: Float64Array, radius: number, step: Float64Array): number {
  const inverseScale = zeros(system.n);
  for (let i = 0; i < system.n; i++) inverseScale[i] = 1 / system.scale[i];
  const slope = norm(g, inverseScale);
  let [low, high] = bracketShift(system, inverseScale, slope / radius);
  const negligible = high * Number.EPSILON ** 2;
  const z = zeros(system.n);
  for (let i = 0; i < z.length; i++) z[i] = scatter(i) / system.scale[i];

  // Shifts closer than the rounding of the diagonal give the same factors. How close depends on the direction that
  // matters: the last that had a bad pivot, or the least curved.
  let [roundingAtFailure, rounding] = [negligible, negligible];
  let [shift, lastExcess, isLast] = [low, Infinity, false];
  for (let count = 1; high > 0; count++) {
    let next = Number.NaN;
    if (system.factor(shift)) {
      system.H.solve(g, -1, step);
      const length = system.length(step);
      // Per unit of radius², twice the greatest decrease that any step can give.
      const attainable = -dot(g, step) / radius / radius + shift;
      if (length <= radius && shift <= ACCURACY * attainable) return 0;
      if (Math.abs(length - radius) <= ACCURACY * radius) {
        scaleInto(step, radius / length, step);
        return shift;
      }
      next = system.shiftForRadius(shift, step, radius);

      if (length <= radius) {
        // The hard case: the rest of the way to the boundary is along the least curved direction.
        high = shift;
        for (let k = 0; k < HARD_CASE_ITERATIONS; k++) system.inverseIterate(z);
        const curvature = system.curvature(z) + shift;
        rounding = Math.max(roundingAtFailure, roundingAlong(system, z, shift));
        const isSingular = shift <= SINGULAR_SHIFT * rounding;
        if (isSingular && !isUnboundedBelow(system, step, shift, slope, z)) return 0;
        const tau = reachBoundary(system, step, z, radius);
        addScaled(step, step, tau, z);
        if (isSingular) return Math.min(shift, Math.abs(dot(g, z)) / radius);
        if (isLast || Math.abs((tau / radius) * curvature) <= ACCURACY * attainable + rounding) return shift;
        low = Math.max(low, shift - curvature - rounding || 0);
        if (!(next > low)) next = low + (high - low) / HARD_CASE_CUT;
      } else {
        low = shift;
        // Newton's method stalls where its change to the shift is lost in rounding.
        if (length - radius > lastExcess / 2) {
          system.inverseIterate(z);
          rounding = Math.max(roundingAtFailure, roundingAlong(system, z, shift));
        }
        lastExcess = length - radius;
      }
    } else {
      const curvature = system.failedDirection(step);
      roundingAtFailure = Math.max(negligible, roundingAlong(system, step, shift) || 0);
      rounding = roundingAtFailure;
      low = Math.max(shift, -curvature - rounding || 0);
    }
    if (isLast) break;
    if (!(next > low && next < high))
      next = Math.max(Math.sqrt(low) * Math.sqrt(high), low + (high - low) / SAFEGUARD_CUT);
    // The upper bound always has a step inside.
    isLast = !(high - low > 2 * rounding) || count === MAX_FACTORIZATIONS - 1;
    shift = isLast ? high : Math.max(low + rounding, Math.min(next, high - rounding));
  }
  // There is nothing to gain, or the numbers are out of range.
  step.fill(0);
  return 0;
}
