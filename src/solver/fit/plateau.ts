import { findNonFinite } from '../../input/vector.js';
import { zeros } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import type { Stencil } from '../../problem/differences/stencil.js';
import type { Sweep } from '../../problem/jacobian/sweep.js';
import type { Loss } from '../../problem/loss.js';
import type { Residuals } from '../../problem/residuals.js';
import { andThen, done, type Task } from '../../task.js';
import { isSame } from '../../vectors.js';

/** In multiples of max(|x|, 1). The last takes a width of 1 out to data in Unix milliseconds. */
const FAR_MOVES = [1, 1e3, 1e6, 1e9, 1e12];
/** In the same unit. A column of J is 0 at the bottom of x² + 1 too, but there such a move raises f on both sides. */
const NEAR_MOVE = 1e-4;

/** Whether a parameter without effect has one further away, and is not merely at the bottom of f. */
function* isOnPlateau(i: number, value: number, stencil: Stencil, box: Box, loss: Loss): Task<boolean> {
  const { base } = stencil;
  const found = zeros(base.length);
  const sample = (move: number): Task<void> =>
    stencil.sampleAt(i, box.clip(i, value + move * Math.max(Math.abs(value), 1)), found);
  const rises = (move: number): Task<boolean> => andThen(sample(move), () => loss.cost(found) > loss.cost(base));
  const matters = (move: number): Task<boolean> =>
    andThen(sample(move), () => findNonFinite(found) < 0 && !isSame(found, base));

  if ((yield* rises(NEAR_MOVE)) && (yield* rises(-NEAR_MOVE))) return false;
  for (const move of FAR_MOVES) if ((yield* matters(-move)) || (yield* matters(move))) return true;
  return false;
}

/** One of the idle parameters that is on a plateau, if there is any. */
export function findPlateau(
  { sweep, residuals, loss }: { sweep: Sweep; residuals: Residuals; loss: Loss },
  box: Box,
  idle: number[],
  x: Float64Array,
): number | undefined {
  let plateau: number | undefined;
  sweep.run(idle, x, residuals.keep(x), (i, stencil) =>
    andThen(plateau === undefined ? isOnPlateau(i, x[i], stencil, box, loss) : done(false), (isOn) => {
      if (isOn) plateau ??= i;
    }),
  );
  return plateau;
}
