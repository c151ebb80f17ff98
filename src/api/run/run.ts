// What minimising and fitting share around the loop: reading the start and the limits, and writing the result.
import type { Backend } from '../../backend/backend.js';
import { describe, numberError } from '../../input/describe.js';
import { readOptionalFunction, readPositive } from '../../input/options.js';
import { isList, MAX_ORDER, readList, readPositiveVector, readVector } from '../../input/vector.js';
import { Box } from '../../problem/box.js';
import { Caller } from '../../problem/caller.js';
import type { Objective } from '../../problem/objective.js';
import { Scales } from '../../problem/scales.js';
import { DEFAULT_TOLERANCE, type Limits, Loop } from '../../solver/loop.js';
import type { Model } from '../../solver/models/model.js';
import { State } from '../../solver/state.js';
import type { StepperFactory } from '../../solver/steps/stepper.js';
import { explain } from '../../solver/verdict/endings.js';
import type { Criteria } from '../../solver/verdict/probe.js';
import type { Task } from '../../task.js';
import type { MinimizeOptions, MinimizeResult, RunOptions } from '../../types/minimize.js';
import { reportPoint } from './report.js';

export const RUN_OPTIONS = [
  'lower',
  'upper',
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

/** The default limit. A narrow curved valley takes about a thousand iterations. */
const LEAST_ITERATIONS = 2000;
const ITERATIONS_PER_VARIABLE = 20;

export function readCount(value: unknown, name: string, least: number, fallback: number): number {
  if (value === undefined) return fallback;
  if (value === Infinity || (Number.isInteger(value) && (value as number) >= least)) return value as number;
  throw numberError(name, `an integer of at least ${least}, or Infinity`, value);
}

export function readAmount(value: unknown, name: string, fallback: number): number {
  if (value === undefined) return fallback;
  if (typeof value === 'number' && value >= 0 && value < Infinity) return value;
  throw numberError(name, 'a finite number of at least 0', value);
}

function readScale(value: unknown, n: number): Float64Array | undefined {
  if (value === undefined || value === null) return undefined;
  return isList(value) ? readPositiveVector(value, 'scale', n) : new Float64Array(n).fill(readPositive(value, 'scale'));
}

function readSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal === undefined || typeof signal.aborted === 'boolean') return signal;
  throw new TypeError(`signal must be an AbortSignal, got ${describe(signal)}`);
}

export function countVariables(value: unknown, name: string, limit: number): number {
  const { length } = readList(value, name);
  if (length > limit) throw new RangeError(`${name} has ${length} entries, and the limit is ${limit}`);
  return length;
}

export function readPoint(value: unknown, name: string, limit = MAX_ORDER): Float64Array {
  countVariables(value, name, limit);
  return readVector(value, name);
}

export class Run {
  readonly x: Float64Array;
  readonly box: Box;
  readonly scales: Scales;
  readonly caller: Caller;
  readonly limits: Limits;

  constructor(
    start: Float64Array,
    private readonly options: RunOptions & Pick<MinimizeOptions, 'scale'>,
    isAsync: boolean,
    promiseAdvice: string,
    /** The run from x0, if this one is from a further start. */
    readonly first?: Pick<Run, 'box' | 'caller'>,
  ) {
    const n = start.length;
    this.box = first?.box ?? new Box(options.lower, options.upper, n);
    this.x = this.box.project(start);
    this.scales = new Scales(this.box, this.x, readScale(options.scale, n));
    const maxEvaluations = readCount(options.maxEvaluations, 'maxEvaluations', 1, Infinity);
    this.caller =
      first?.caller ?? new Caller(isAsync, maxEvaluations, readSignal(options.signal ?? undefined), promiseAdvice);
    this.limits = {
      tolerance: readAmount(options.tolerance, 'tolerance', DEFAULT_TOLERANCE),
      maxIterations: readCount(
        options.maxIterations,
        'maxIterations',
        0,
        LEAST_ITERATIONS + ITERATIONS_PER_VARIABLE * n,
      ),
      onIteration: readOptionalFunction(options.onIteration, 'onIteration'),
    };
  }

  /** A run from a further start, which shares this one's counts and their limits. */
  from(start: Float64Array): Run {
    return new Run(start, this.options, this.caller.isAsync, '', this);
  }

  *minimize(
    objective: Objective,
    model: Model,
    backend: Backend,
    method: StepperFactory | undefined,
    criteria: Criteria,
  ): Task<MinimizeResult> {
    const { box, caller } = this;
    const tolerance = this.limits.tolerance > criteria.ignoredTolerance ? this.limits.tolerance : 0;
    const state = new State({ objective, box, scales: this.scales }, model, this.x, tolerance);
    const loop = new Loop(state, method, criteria, this.limits, caller);
    const ending = yield* loop.run(!this.first);
    const [status, message] = explain(ending, !objective.differences, objective.noise);
    return Object.assign(reportPoint(box, state.point), {
      converged: status === 'converged',
      status,
      message,
      iterations: loop.iterations,
      evaluations: caller.evaluations,
      factorizations: state.tally.factorizations,
      backend: backend.name,
    });
  }
}
