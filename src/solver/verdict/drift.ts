import { HUGE_BOUND } from '../../problem/box.js';
import { HUGE, larger } from '../../vectors.js';
import type { Context } from '../context.js';
import type { Trial } from '../steps/trial.js';
import { type Drift, OUT_OF_DIGITS } from './verdict.js';

/** A variable that has grown by this factor since the start is worth a probe for divergence. */
export const OUTGROWN = 5;
/** Growth by this factor is reported as the likely cause of a failure. */
export const DRIFTED = 30;
/** No choice of units explains growth by this factor. */
export const RUNAWAY = 1e30;
/** The limit for a fit is higher, since one step takes a linear parameter to its value, whatever its units. */
const FIT_RUNAWAY = 1e90;
/** If f falls below −this·|f0| while x grows by the same factor, there is no minimum. */
const PLUNGE = 1e15;
/**
 * f is still falling if growth by another factor of e would add this fraction to its total decrease. For a logarithm at
 * RUNAWAY the fraction is 1/69.
 */
const STILL_FALLING = 1e-3;

/** Where a run is, and how it came there. */
type Course = Pick<Context, 'box' | 'objective' | 'history' | 'point'>;

/**
 * Finds a drift: the variable that has grown most since the start, or has come closest to a bound or 0 while f keeps
 * falling, if the factor exceeds `least`.
 */
export function findDrift(context: Course, least: number): Drift | undefined {
  const { box, objective, history } = context;
  const { x, f, g } = context.point;
  const { x0, f0 } = history;
  const steep = objective.isBoundedBelow ? Infinity : STILL_FALLING * (f0 - f);
  // Near a pole the last digit of another variable can change f by more than the slope shows.
  const isRough = least < PLUNGE && (objective.noise > steep || Number.EPSILON * box.optimality(x, g, x) > steep);
  let drift: Drift | undefined;
  let most = least;
  for (let i = 0; i < box.n; i++) {
    const size = Math.abs(x[i]);
    const first = larger(Math.abs(x0[i]), 1);
    // A huge bound stands for none.
    const isOut = size >= HUGE_BOUND && size > DRIFTED * first && box.blocks(i, x[i], g[i]);
    if (size > most * first || isOut) {
      most = isOut ? Infinity : size / first;
      drift = {
        variable: i,
        towards: x[i] * Infinity,
        factor: most,
        isFalling: Math.abs(g[i]) * size > steep && history.recentFall > steep,
      };
    }
    // The test below cannot pass without this, which costs less.
    if (!(steep > 0 && Math.abs(g[i]) * first > most * steep) || box.blocks(i, x[i], g[i])) continue;
    for (const towards of [0, box.lower[i], box.upper[i]]) {
      const [gap, way] = [Math.abs(x[i] - towards), Math.abs(x0[i] - towards)];
      const reach = isRough && gap > 0 ? Math.max(gap, way / OUT_OF_DIGITS) : gap;
      if (!(way > most * gap && Math.abs(g[i]) * reach > steep)) continue;
      most = way / gap;
      drift = { variable: i, towards, factor: most, isFalling: true };
    }
  }
  return drift;
}

/** A drift large enough to end the run. Unless f has become hugely negative, it is looked for only if `isDue`. */
export function findRunaway(context: Course, isDue: boolean): Drift | undefined {
  const { f } = context.point;
  if (f < -HUGE) return findDrift(context, DRIFTED);
  if (f < -PLUNGE * (Math.abs(context.history.f0) || 1)) return findDrift(context, PLUNGE);
  return isDue ? findDrift(context, context.objective.isBoundedBelow ? FIT_RUNAWAY : RUNAWAY) : undefined;
}

/** For an f that is −∞ at a trial: the variable that the fall is due to. A bound just reached is the likeliest pole. */
export function findPole(context: Course, { x, step }: Trial): Drift {
  const { box, point } = context;
  const moved = Array.from(x.keys()).filter((i) => step[i] !== 0);
  const onBounds = moved.filter((i) => box.side(i, x[i], 0) !== 0 && Math.abs(x[i]) < HUGE_BOUND);
  const fall = (i: number): number => -point.g[i] * step[i];
  const variable = (onBounds.length > 0 ? onBounds : moved).reduce((best, i) => (fall(i) > fall(best) ? i : best));
  const drift = onBounds.length > 0 ? undefined : findDrift(context, DRIFTED);
  return { variable, towards: x[variable], factor: Infinity, ...drift, isFalling: true };
}
