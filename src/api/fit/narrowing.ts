// A loss that is far narrower than the noise has a local minimum through every few points. So it is narrowed by
// degrees, from the residuals' own scale: graduated non-convexity (Blake and Zisserman, 1987).

import { findNonFinite } from '../../input/vector.js';
import type { Loss } from '../../problem/loss.js';
import type { Residuals } from '../../problem/residuals.js';
import { Scales } from '../../problem/scales.js';
import type { Control, Monitor, Start } from '../../solver/control.js';
import type { Ending } from '../../solver/verdict/endings.js';
import { robustDeviation } from '../../statistics/spread.js';
import type { Task } from '../../task.js';
import { done, runSync } from '../../task.js';
import type { Run } from '../run/run.js';

/** Each stage is at least this many times narrower than the last. */
const NARROWING = 3;
/** A stage only has to end in the next one's valley. */
const STAGE_TOLERANCE = 1e-4;
const STAGE_ITERATIONS = 100;

type Stage = (loss: Loss, start: Start, control: Control) => Task<{ ending: Ending }>;

/**
 * Moves the run's start to the minimum of successively narrower losses. The calls count, and the iterations do not.
 * With `mustGain`, as without constraints, the start moves only if that lowers the loss.
 */
export function narrowTowards(
  loss: Loss,
  residuals: Residuals,
  run: Run,
  control: Control,
  mustGain: boolean,
  stage: Stage,
): void {
  if (!loss.isRedescending || run.isSpent() || run.caller.isSpent()) return;
  const { box } = run;
  const first = residuals.keep(run.x).slice();
  const x = run.x.slice();
  const deviation = (): number => robustDeviation(residuals.final(x), box.n);
  if (findNonFinite(first) >= 0) return;
  for (let scale = deviation(); scale > loss.scale; scale = Math.min(scale / NARROWING, deviation())) {
    let count = 0;
    const report = (): Task<boolean> => {
      count++;
      return done(false);
    };
    const monitor: Monitor = { isSpent: () => count >= STAGE_ITERATIONS, report };
    const start = { x, box, scales: new Scales(box, x, run.scales.given), isRequired: false, isBrief: true };
    const { ending } = runSync(
      stage(loss.noNarrowerThan(scale), start, { ...control, tolerance: STAGE_TOLERANCE, monitor }),
    );
    if (ending.kind === 'max-evaluations' || ending.kind === 'aborted') break;
  }
  if (!mustGain || loss.cost(residuals.final(x)) < loss.cost(first)) run.x.set(x);
  else residuals.adopt(run.x, first);
}
