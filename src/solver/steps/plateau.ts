import type { Task } from '../../task.js';
import { dot } from '../../vectors.js';
import type { Context } from '../context.js';
import type { Trial } from './trial.js';

/** If one step shrinks the directional derivative by this factor, it has reached a plateau rather than a minimum. */
const VANISHED = 1e-6;
/** The exception is the minimum of a parabola, where the decrease is half of the linear term, to within this. */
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

/**
 * Takes the gradient at a trial whose length was a guess. Returns false if it overshot onto a plateau, where no
 * gradient leads back.
 */
export function* completeGuess(context: Context, trial: Trial): Task<boolean> {
  // Differences are costly on a plateau, and one at f = 0 can be recognised without them.
  if (trial.f === 0) trial.g.fill(0);
  if (trial.f === 0 && isOnPlateau(context, trial)) return false;
  return (yield* trial.complete()) && !isOnPlateau(context, trial);
}
