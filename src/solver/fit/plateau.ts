import { findNonFinite } from '../../input/vector.js';
import { zeros } from '../../pool.js';
import type { Box } from '../../problem/box.js';
import type { Stencil } from '../../problem/differences/stencil.js';
import type { Sweep } from '../../problem/jacobian/sweep.js';
import type { Loss } from '../../problem/loss.js';
import type { Residuals } from '../../problem/residuals.js';
import { andThen, done, type Task } from '../../task.js';
import { isSame } from '../../vectors.js';

/**
 * The moves that are tried, in multiples of max(|x|, 1). The last reaches data in Unix milliseconds from a start of 1.
 */
const FAR_MOVES = [1, 1e3, 1e6, 1e9, 1e12];
/**
 * A move, in the same unit, that tells a plateau from a minimum. A column is also 0 at the bottom of x² + 1, but there
 * f rises on both sides.
 */
const NEAR_MOVE = 1e-4;

/** Whether a parameter with a zero column has an effect further away, and is not simply at a minimum of f. */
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

/** The first of these parameters with zero columns that is on a plateau, if any is. */
export function findPlateau(
  { sweep, residuals, loss }: { sweep: Sweep; residuals: Residuals; loss: Loss },
  box: Box,
  zeroColumns: number[],
  x: Float64Array,
): number | undefined {
  let plateau: number | undefined;
  sweep.run(zeroColumns, x, residuals.keep(x), (i, stencil) =>
    andThen(plateau === undefined ? isOnPlateau(i, x[i], stencil, box, loss) : done(false), (isOn) => {
      if (isOn) plateau ??= i;
    }),
  );
  return plateau;
}
