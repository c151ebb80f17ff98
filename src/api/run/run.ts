import { readAmount, readCount } from '../../input/options.js';

// What minimising and fitting share around the loop: reading the start and the limits, and writing the result.

import { describe } from '../../input/describe.js';
import { readOptionalFunction, readPositive } from '../../input/options.js';
import { isVector, MAX_ORDER, readLength, readPositiveVector, readVector } from '../../input/vector.js';
import type { Backend } from '../../kernels/backend.js';
import { Box } from '../../problem/box.js';
import { Caller } from '../../problem/caller.js';
import type { Objective, Point } from '../../problem/objective.js';
import { Scales } from '../../problem/scales.js';
import type { Control, Monitor, Start } from '../../solver/control.js';
import { DEFAULT_TOLERANCE } from '../../solver/control.js';
import { Engine } from '../../solver/engine.js';
import type { Move, Stepper } from '../../solver/steps/stepper.js';
import type { Ending } from '../../solver/verdict/endings.js';
import { explain } from '../../solver/verdict/endings.js';
import type { Task } from '../../task.js';
import { done } from '../../task.js';
import type { MinimizeOptions, MinimizeResult, RunOptions } from '../../types/minimize.js';
import { reportPoint } from './report.js';

export const RUN_OPTIONS = [
  'lower',
  'upper',
  'constraints',
  'starts',
  'tolerance',
  'maxIterations',
  'maxEvaluations',
  'signal',
  'onIteration',
  'backend',
] as const;

/** Without a dense matrix a run keeps about 60 numbers for each variable, which at this size is 2.4 GB. */
export const MAX_VARIABLES = 5_000_000;

/** The default `maxIterations`, before the term in n. A narrow curved valley takes about a thousand iterations. */
const LEAST_ITERATIONS = 2000;
const ITERATIONS_PER_VARIABLE = 20;

function readScale(value: unknown, n: number): Float64Array | undefined {
  if (value === undefined || value === null) return undefined;
  return isVector(value)
    ? readPositiveVector(value, 'scale', n)
    : new Float64Array(n).fill(readPositive(value, 'scale'));
}

function readSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal === undefined || typeof signal.aborted === 'boolean') return signal;
  throw new TypeError(`signal must be an AbortSignal, got ${describe(signal)}`);
}

export function countVariables(value: unknown, name: string, limit: number, reason = ''): number {
  const length = readLength(value, name);
  if (length > limit) throw new RangeError(`${name} has ${length} entries, and the limit is ${limit}${reason}`);
  return length;
}

export function readPoint(value: unknown, name: string, limit = MAX_ORDER): Float64Array {
  countVariables(value, name, limit);
  return readVector(value, name);
}

/** One of a call's starts, with its limits. It counts the iterations, and tells `onIteration` of them. */
export class Run implements Start, Monitor {
  iterations = 0;
  readonly isRequired: boolean;
  readonly x: Float64Array;
  readonly box: Box;
  readonly scales: Scales;
  readonly caller: Caller;
  readonly tolerance: number;
  private readonly maxIterations: number;
  private readonly onIteration: RunOptions['onIteration'];

  constructor(
    start: Float64Array,
    private readonly options: Omit<RunOptions, 'constraints'> & Pick<MinimizeOptions, 'scale'>,
    isAsync: boolean,
    promiseAdvice: string,
    /** The run from x0, if this one is from a further start. */
    first?: Pick<Run, 'box' | 'caller'>,
  ) {
    const n = start.length;
    this.box = first?.box ?? new Box(options.lower, options.upper, n);
    this.x = this.box.project(start);
    this.scales = new Scales(this.box, this.x, readScale(options.scale, n));
    const maxEvaluations = readCount(options.maxEvaluations, 'maxEvaluations', 1, Infinity);
    this.caller =
      first?.caller ?? new Caller(isAsync, maxEvaluations, readSignal(options.signal ?? undefined), promiseAdvice);
    this.isRequired = !first;
    this.tolerance = readAmount(options.tolerance, 'tolerance', DEFAULT_TOLERANCE);
    const iterations = LEAST_ITERATIONS + ITERATIONS_PER_VARIABLE * n;
    this.maxIterations = readCount(options.maxIterations, 'maxIterations', 0, iterations);
    this.onIteration = readOptionalFunction(options.onIteration, 'onIteration');
  }

  /** A run from a further start, which shares this one's counts and their limits. */
  from(start: Float64Array): Run {
    return new Run(start, this.options, this.caller.isAsync, '', this);
  }

  controlOn(backend: Backend): Control {
    return { tolerance: this.tolerance, caller: this.caller, engine: new Engine(backend), monitor: this };
  }

  isSpent(): boolean {
    return this.iterations >= this.maxIterations;
  }

  report(point: Point, { step }: Move, accepted: boolean, stepper?: Stepper): Task<boolean> {
    const { onIteration } = this;
    this.iterations++;
    if (!onIteration) return done(false);
    const pending = onIteration({
      iteration: this.iterations,
      ...reportPoint(this.box, point),
      step: step.slice(),
      accepted,
      shift: stepper?.shift ?? 0,
      axes: stepper?.axes() ?? null,
      ...(stepper?.held && { active: Array.from(stepper.held) }),
    });
    return this.caller.asksToStop(pending);
  }

  resultOf(ending: Ending, point: Point, { differences, noise }: Objective, { engine }: Control): MinimizeResult {
    const [status, message] = explain(ending, !differences, noise);
    return Object.assign(reportPoint(this.box, point), {
      converged: status === 'converged',
      status,
      message,
      iterations: this.iterations,
      evaluations: this.caller.evaluations,
      factorizations: engine.factorizations,
      backend: engine.backend.name,
      violation: 0,
      multipliers: [],
    });
  }
}
