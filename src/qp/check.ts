// The check that decides every status. It sees the caller's own numbers, and nothing of the solver's scaling.
//
// A claim passes if it is exactly true of a program whose every number differs from the caller's by no more than its
// own rounding (Oettli and Prager, 1964). So no choice of units or origin makes it more lenient than the data demand.
import type { Operator } from '../matrix/operator.js';
import { zeros } from '../pool.js';
import { dot, maxAbs } from '../vectors.js';
import type { Program } from './program.js';
import { largestLimit, roundedZero, withoutRoundedZeros } from './rounded-zeros.js';

/** A row holds to this share of its terms. Its limit and its entries have each been rounded a few times. */
export const ROW_ROUNDING = 16 * Number.EPSILON;
/** An entry of the gradient is 0 to this share. It is larger, since H and g are often sums of many terms. */
export const GRADIENT_ROUNDING = 64 * Number.EPSILON;
/**
 * A curvature below this fraction of its terms, in twice the precision, is an exact 0 and not an accident of rounding.
 */
const EXACTLY_FLAT = 1e-24;
/**
 * Where g and H·x cancel, this fraction of them replaces the gradient as a scale, so that an interior minimum has one.
 */
const CANCELLED = 1e-8;

type Product = 'apply' | 'applyPrecisely' | 'applyTransposed';

function times(M: Operator | null, product: Product, x: Float64Array): { out: Float64Array; sizes: Float64Array } {
  const length = !M ? x.length : product === 'applyTransposed' ? M.columns : M.rows;
  const result = { out: zeros(length), sizes: zeros(length) };
  M?.[product](x, result.out, result.sizes);
  return result;
}

interface Feasibility {
  /** A·x, and the rounding error allowed in each row. */
  readonly values: Float64Array;
  readonly roundings: Float64Array;
  readonly isFeasible: boolean;
}

export interface Optimality extends Feasibility {
  readonly f: number;
  /** H·x + g, and the same less Aᵀy. */
  readonly gradient: Float64Array;
  readonly lagrangianGradient: Float64Array;
  /** A bound on the relative error that the residuals allow. It is Infinity unless x and y meet the KKT conditions. */
  readonly gap: number;
}

/** Checks feasibility, and that each row with a multiplier is on the limit that its sign implies. */
function checkRows(
  program: Program,
  x: Float64Array,
  y: Float64Array,
  isPrecise: boolean,
): Feasibility & { isComplementary: boolean } {
  const { n, m, A, lower, upper, limitErrors } = program;
  const { out: values, sizes: roundings } = times(A, isPrecise ? 'applyPrecisely' : 'apply', x);
  const zeroLimit = roundedZero(largestLimit(program));
  const zero = maxAbs(x) <= zeroLimit ? zeroLimit : roundedZero(Math.max(maxAbs(roundings), maxAbs(x)));
  let [isFeasible, isComplementary] = [true, true];
  for (let k = 0; k < m; k++) {
    roundings[k] = roundings[k] <= zero ? zero : ROW_ROUNDING * roundings[k];
    const error = roundings[k] + (limitErrors?.[k] ?? 0);
    const [above, below] = [values[k] - lower[n + k], upper[n + k] - values[k]];
    isFeasible &&= above >= -error && below >= -error;
    isComplementary &&= y[k] === 0 || (y[k] > 0 ? above : below) <= error;
  }
  return { values, roundings, isFeasible, isComplementary };
}

/**
 * Checks the KKT conditions for an x within its bounds and the rows' multipliers y. Given `tail`, the low-order part of
 * x, sums are taken in twice the precision. Where x or y is huge its terms cancel, and their rounding error would
 * excuse any residual. So `gap` also compares the dual residual with the terms of f and with each entry of g, and takes
 * the smaller ratio.
 */
export function checkMinimum(program: Program, x: Float64Array, y: Float64Array, tail?: Float64Array): Optimality {
  const { n, H, g, A, lower, upper } = program;
  const { values, roundings, isFeasible, isComplementary } = checkRows(program, x, y, !!tail);
  const { out: Hx, sizes: curvedSizes } = times(H, tail ? 'applyPrecisely' : 'applyTransposed', x);
  const { out: Ay, sizes: rowSizes } = times(A, 'applyTransposed', y);
  const ofTail = tail && times(H, 'applyTransposed', tail).out;
  const [gradient, lagrangianGradient] = [zeros(n), zeros(n)];
  const zero = roundedZero(Math.max(maxAbs(g), maxAbs(curvedSizes)));
  const largest = maxAbs(x);
  let [isStationary, gap, terms, ofCosts] = [true, 0, 0, 0];
  for (let i = 0; i < n; i++) {
    gradient[i] = Hx[i] + g[i];
    lagrangianGradient[i] = gradient[i] - Ay[i];
    const slope = lagrangianGradient[i] + (ofTail?.[i] ?? 0);
    const [cost, cancelled] = [Math.abs(g[i]), Math.abs(g[i]) + Math.abs(Hx[i])];
    const doubt = Number.EPSILON * (rowSizes[i] + (tail ? Math.abs(Hx[i]) : curvedSizes[i]));
    const room = Math.max(slope > -doubt ? x[i] - lower[i] : 0, slope < doubt ? upper[i] - x[i] : 0);
    // A huge cost that a bound holds only adds a constant to f.
    const term =
      room === 0 ? Math.min(Math.abs(gradient[i]), rowSizes[i]) : Math.abs(gradient[i]) + CANCELLED * cancelled;
    terms += term * Math.abs(x[i]);
    const size = cost + curvedSizes[i] + rowSizes[i];
    if (room === 0 || size <= zero) continue;
    isStationary &&= Math.abs(slope) <= GRADIENT_ROUNDING * size;
    const left = Math.abs(slope) + doubt - GRADIENT_ROUNDING * cancelled;
    gap += left * (room <= largest ? room : Math.abs(x[i]));
    ofCosts = Math.max(ofCosts, left / (cost > zero ? term : term + rowSizes[i]) || 0);
  }
  const f = dot(Hx, x) / 2 + dot(g, x);
  const isMinimum = isFeasible && isComplementary && isStationary && Number.isFinite(f);
  // With g = 0, f is at least 0, and the residuals can hide no more than its rounding error.
  const share = !isMinimum ? Infinity : maxAbs(g) <= zero ? 0 : Math.min(gap > 0 ? gap / terms : 0, ofCosts);
  return { f, gradient, lagrangianGradient, values, roundings, isFeasible, gap: share };
}

/** Whether these multipliers combine the rows into one that no x within the bounds can meet (Farkas's lemma). */
export function checkConflict(program: Program, y: Float64Array): boolean {
  const { n, m, lower, upper, limitErrors } = program;
  const { out: combined, sizes } = times(withoutRoundedZeros(program), 'applyTransposed', y);
  let shortfall = 0;
  const add = (k: number, multiple: number, size: number): void => {
    const limit = multiple > 0 ? lower[k] : upper[k];
    shortfall += multiple * limit - size * (Number.EPSILON * Math.abs(limit) + (limitErrors?.[k - n] ?? 0));
  };
  for (let i = 0; i < n; i++) if (Math.abs(combined[i]) > GRADIENT_ROUNDING * sizes[i]) add(i, -combined[i], sizes[i]);
  for (let k = 0; k < m; k++) if (y[k] !== 0) add(n + k, y[k], Math.abs(y[k]));
  return shortfall > 0;
}

/** Whether f falls along d from a feasible x, does not curve up, and meets no limit. */
export function checkRay(program: Program, x: Float64Array, d: Float64Array): 'ray' | 'doubtful' | 'none' {
  const { n, H, g, lower, upper } = program;
  const isOpen = (k: number, change: number, error: number): boolean =>
    (change >= -error || lower[k] === -Infinity) && (change <= error || upper[k] === Infinity);
  const { out: changes, sizes } = times(withoutRoundedZeros(program), 'apply', d);
  const { out: Hd, sizes: curvedSizes } = times(H, 'applyPrecisely', d);
  const Hx = times(H, 'applyPrecisely', x).out;
  const zero = roundedZero(maxAbs(g));
  let [slope, terms, curvedTerms] = [0, 0, 0];
  for (let i = 0; i < n; i++) {
    const cost = Math.abs(g[i]) > zero ? g[i] : 0;
    slope += (cost + Hx[i]) * d[i];
    terms += (Math.abs(cost) + Math.abs(Hx[i])) * Math.abs(d[i]);
    curvedTerms += curvedSizes[i] * Math.abs(d[i]);
  }
  const curvature = dot(Hd, d);
  const isRay =
    d.every((move, i) => isOpen(i, move, 0)) &&
    changes.every((change, k) => isOpen(n + k, change, GRADIENT_ROUNDING * sizes[k])) &&
    curvature <= ROW_ROUNDING * curvedTerms &&
    slope < -GRADIENT_ROUNDING * terms;
  if (!isRay) return 'none';
  // If H = BᵀB, a rounding error of ε in H can hide a B·d of √ε, and so explain a slope of that size.
  return Math.abs(curvature) <= EXACTLY_FLAT * curvedTerms || slope < -Math.sqrt(Number.EPSILON) * terms
    ? 'ray'
    : 'doubtful';
}
