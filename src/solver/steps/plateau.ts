import type { Task } from '../../task.js';
import { dot } from '../../vectors.js';
import type { Context } from '../context.js';
import type { Trial } from './trial.js';

/** A slope that one step has cut by this factor was not cut by nearing a minimum, */
const VANISHED = 1e-6;
/** unless f has fallen by half of the linear term, to within this: that is the bottom of a parabola. */
const PARABOLIC = 0.01;

function isOnPlateau({ box, point }: Context, { x, f, g, step }: Trial): boolean {
  if (Math.abs((f - point.f) / dot(point.g, step) - 1 / 2) < PARABOLIC) return false;
  let [before, after] = [0, 0];
  for (let i = 0; i < box.n; i++) {
    if (step[i] !== 0 && box.side(i, x[i], 0) !== 0) return false;
    before += Math.abs(point.g[i] * step[i]);
    after += Math.abs(g[i] * step[i]);
  }
  return after < VANISHED * before;
}

/** Completes a trial whose length was a guess, unless it has overshot to where f has no slope left, and so no way back. */
export function* completeGuess(context: Context, trial: Trial): Task<boolean> {
  // Differences would search a plateau at length, and one at 0 shows without them.
  if (trial.f === 0) trial.g.fill(0);
  if (trial.f === 0 && isOnPlateau(context, trial)) return false;
  return (yield* trial.complete()) && !isOnPlateau(context, trial);
}
