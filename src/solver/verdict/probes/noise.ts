import { retakeGradient } from '../../../problem/gradient.js';
import type { Task } from '../../../task.js';
import type { Context } from '../../context.js';
import type { Improved, Inquiry, ProbeResult } from '../probe.js';
import { isGainHidden, isStationary, NOISE_MARGIN } from '../verdict.js';
import { descentDirection } from './directions.js';

/** Ten values give seven third differences, of which one kink or jump disturbs at most three. */
const SAMPLES = 10;
/** The first spacing of the samples, in scales. */
const FIRST_SPACING = 1e-7;
/** Beyond this spacing real variation could look like noise, so it is exceeded only while f is flat. */
const SAFE_SPACING = 1e-4;
const WIDEST_SPACING = 0.1;
const SPACING_GROWTH = 30;
/** The median third difference of independent errors is this many times their standard deviation. */
const AMPLIFICATION = 3;
/** The rounding error of a long sum stays below this fraction of |f|. */
const ROUNDING_OF_VALUE = 1e-10;
/** Rounding error also stays below this fraction of the rise of f over one scale. */
const ROUNDING_OF_RISE = 1e-14;
/** Values far above f(x) are rounded by this share of the rise, which says nothing of the noise at x. */
const RISE_ROUNDING = 2e-14;

/** A function around a point. */
interface Line {
  readonly context: Pick<Context, 'box' | 'scales' | 'point'>;
  readonly trial: Pick<Inquiry['trial'], 'valueAt'>;
}

/** f at even steps along d. x itself is left out: it may be a kink, and it was chosen for being low. */
function* sample({ context, trial }: Line, d: Float64Array, factor: number): Task<number[]> {
  const { box } = context;
  const { x } = context.point;
  // A variable that would hit its bound goes the other way, since projection would put a kink in the line.
  const step = d.map((entry, i) => {
    const fits = (move: number): boolean => box.clip(i, x[i] + SAMPLES * move) === x[i] + SAMPLES * move;
    return [factor * entry, -factor * entry].find(fits) ?? 0;
  });
  const values: number[] = [];
  for (let k = 1; k <= SAMPLES; k++) values.push(yield* trial.valueAt(step, k));
  return values;
}

/**
 * The noise of f along d, from a table of differences (Moré and Wild, 2011). It looks no further once it has found
 * `enough`.
 */
export function* measureNoise(inquiry: Line, d: Float64Array, enough: number): Task<number> {
  const { point, scales } = inquiry.context;
  const length = scales.lengthOf(d);
  let noise = 0;
  for (let spacing = FIRST_SPACING; spacing <= WIDEST_SPACING; spacing *= SPACING_GROWTH) {
    const values = yield* sample(inquiry, d, spacing / length);
    const thirds = values.slice(3).map((value, k) => value - values[k] - 3 * (values[k + 2] - values[k + 1]));
    if (!thirds.every(Number.isFinite)) break;
    const median = thirds.map(Math.abs).sort((a, b) => a - b)[thirds.length >> 1];
    // The third differences of a smooth function change sign once at most.
    const signs = thirds.filter(Boolean).map(Math.sign);
    const turns = signs.filter((sign, k) => sign === -signs[k - 1]).length;
    const isNoise = turns > 1 && Math.min(Math.max(...thirds), -Math.min(...thirds)) >= median;
    const rounding = RISE_ROUNDING * (Math.max(...values) - point.f);
    if (isNoise && median > rounding) noise = Math.max(noise, median / AMPLIFICATION);
    const isFlat = values.some((value, k) => value === values[k + 1]);
    if (noise > 0 && noise >= enough) break;
    if (!isFlat && (enough === 0 || SPACING_GROWTH * spacing > SAFE_SPACING)) break;
  }
  return noise;
}

/** Whether the measured noise is more than rounding error or the option `noise` explains. */
export function isNoiseUnexplained({ context, model }: Inquiry): boolean {
  const { noise, statedNoise } = context.objective;
  const { x, f } = context.point;
  const { scales } = context;
  if (noise <= ROUNDING_OF_VALUE * Math.abs(f) || noise < NOISE_MARGIN * statedNoise) return false;
  return model.H.diagonal.every(
    (entry, i) => noise > ROUNDING_OF_RISE * Math.abs(entry) * Math.max(scales.of[i], Math.abs(x[i])) ** 2,
  );
}

export function* withNewGradient(context: Context): Task<Improved | undefined> {
  const point = yield* retakeGradient(context, context.point);
  return point && { kind: 'improved', point };
}

/** Measures the noise. If that changes the difference steps, the model built with the old ones is discarded. */
export function* updateNoise(inquiry: Inquiry): Task<Improved | undefined> {
  const { context, progress } = inquiry;
  const enough = isStationary(progress) ? 0 : progress.predicted / NOISE_MARGIN;
  const noise = yield* measureNoise(inquiry, descentDirection(inquiry), enough);
  if (noise < context.negligible() || !context.objective.setNoise(noise, context.point)) return undefined;
  context.scales.follow(context.point.x);
  inquiry.model.forget?.();
  return yield* withNewGradient(context);
}

/** Noise can hide a reduction, and it can make differences show anything, a slope of 0 included. */
export function mayBeNoisy({ context, progress }: Inquiry): boolean {
  const { f, g } = context.point;
  // If f were noisy, its differences would predict a decrease above its rounding error.
  const isNoiseFree = context.objective.noise === 0 && isGainHidden(progress);
  const areDifferencesSuspect = (progress.isStuck && !isNoiseFree) || (f !== 0 && g.includes(0));
  return !isStationary(progress) || (context.objective.isDifferenced && areDifferencesSuspect);
}

export function* checkNoise(inquiry: Inquiry): Task<ProbeResult> {
  return mayBeNoisy(inquiry) ? yield* updateNoise(inquiry) : undefined;
}
