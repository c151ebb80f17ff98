import type { Point } from '../../problem/objective.js';
import type { Problem } from '../../problem/problem.js';
import type { Scales } from '../../problem/scales.js';
import { larger, norm, sampleIndex, smaller } from '../../vectors.js';
import { CHEAP_TO_MEASURE } from './measured-hessian.js';

/** The scales count as the variables' units if multiplying g by them cuts the variance of log |gᵢ| by this factor. */
const CLEAR_EVIDENCE = 4;
/** The first step moves each variable by about this fraction of its guessed unit, so that it keeps its sign. */
const FIRST_MOVE = 0.5;
/** The largest 2-norm of the first step, in those units. */
const LONGEST_FIRST_STEP = 2;

/** Means and variances of logarithms are taken over this many variables, which gives them to a few per cent. */
const GUESS_SAMPLE = 1024;
/** A guess stays within this factor of 1, so that updating it cannot overflow. */
const EXTREME_CURVATURE = 1e280;

/** The mean and the variance of log |entry(i)|, over entries that are not 0. */
function logMoments(n: number, entry: (i: number) => number): [mean: number, variance: number] {
  let [count, sum, squares] = [0, 0, 0];
  for (let k = 0; k < n && count < GUESS_SAMPLE; k++) {
    const value = entry(sampleIndex(k, n, GUESS_SAMPLE));
    if (value === 0) continue;
    const log = Math.log(Math.abs(value));
    count++;
    sum += log;
    squares += log * log;
  }
  return [sum / count, squares / count - (sum / count) ** 2];
}

/** One unit for all variables, or undefined if the gradient confirms that each variable's scale is its unit. */
function commonUnit({ of }: Scales, g: Float64Array): number | undefined {
  const [, plain] = logMoments(g.length, (i) => g[i]);
  const [, scaled] = logMoments(g.length, (i) => g[i] * of[i]);
  return CLEAR_EVIDENCE * scaled + 1 < plain ? undefined : Math.exp(logMoments(g.length, (i) => of[i])[0]);
}

/**
 * An initial diagonal Hessian. |x0ᵢ| says where a variable is, not how far it may move, so all variables get the same
 * curvature unless the gradient confirms that their scales are their units. With few variables the scales are always
 * used: the gradient is too small a sample, and updates soon correct a wrong guess.
 */
export function guessDiagonal({ box, scales }: Problem, { x, g }: Point, out: Float64Array): Float64Array {
  const { n } = box;
  const common = scales.given || n <= CHEAP_TO_MEASURE ? undefined : commonUnit(scales, g);
  for (let i = 0; i < n; i++) out[i] = box.blocks(i, x[i], g[i]) ? 0 : g[i] * (common ?? scales.of[i]);
  const slope = (norm(out) || 1) / Math.min((scales.given ? 1 : FIRST_MOVE) * Math.sqrt(n), LONGEST_FIRST_STEP);
  for (let i = 0; i < n; i++) {
    const unit = common ?? scales.of[i];
    out[i] = smaller(larger(slope / unit / unit, 1 / EXTREME_CURVATURE), EXTREME_CURVATURE);
  }
  return out;
}
