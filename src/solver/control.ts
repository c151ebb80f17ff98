// What a solve is given: where it starts, and who watches it. No option is read here.

import type { Box } from '../problem/box.js';
import type { Caller } from '../problem/caller.js';
import type { Point } from '../problem/objective.js';
import type { Scales } from '../problem/scales.js';
import type { Task } from '../task.js';
import type { Engine } from './engine.js';
import type { History } from './history.js';
import type { Move, Stepper } from './steps/stepper.js';

export const DEFAULT_TOLERANCE = 1e-8;

export interface Start {
  /** The run moves this array. */
  readonly x: Float64Array;
  readonly box: Box;
  readonly scales: Scales;
  /** Whether an undefined f at the start throws. Otherwise the run ends at once with f = Infinity. */
  readonly isRequired: boolean;
  /** Whether this is an inner run, which must not start inner runs of its own. */
  readonly isBrief?: boolean;
  /** What is known already, for a solve that carries on from another. A combined f needs both f and g, or neither. */
  readonly f?: number | undefined;
  readonly g?: Float64Array | undefined;
  readonly history?: History | undefined;
}

/** Counts the iterations. A solve within a solve has a monitor of its own, which may pass them on. */
export interface Monitor {
  /** Whether no further iteration is allowed. */
  isSpent(): boolean;
  /** Reports an iteration that ended at this point, and returns whether to stop. A probe's move has no stepper. */
  report(point: Point, move: Move, isAccepted: boolean, stepper?: Stepper): Task<boolean>;
}

export interface Control {
  readonly tolerance: number;
  readonly caller: Caller;
  readonly engine: Engine;
  readonly monitor: Monitor;
}
