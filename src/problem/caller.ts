import { describe } from '../input/describe.js';
import { andThen, awaited, done, Halt, isThenable, type Task } from '../task.js';
import type { Evaluations } from '../types/minimize.js';

/** Throws if the callback `name` has returned a promise. */
export function refusePromise(result: unknown, name: string, advice: string): void {
  if (!isThenable(result)) return;
  // An unhandled rejection would otherwise end the process, even after this error has been caught.
  result.then(undefined, () => undefined);
  throw new TypeError(`${name} returned a promise: ${advice}`);
}

/** Mediates between a run and the user's callbacks: counts calls, enforces limits, and allocates their arrays. */
export class Caller {
  readonly evaluations: Evaluations = { f: 0, gradient: 0, hessian: 0 };

  constructor(
    readonly isAsync: boolean,
    private readonly maxEvaluations: number,
    readonly signal: AbortSignal | undefined,
    /** What to tell someone whose callback returns a promise. */
    private readonly promiseAdvice: string,
  ) {}

  /** A zeroed array with a buffer of its own, which a callback may keep, change or transfer to a worker. */
  lend(length: number): Float64Array {
    return new Float64Array(length);
  }

  /**
   * Accounts for one call, and returns the copy of x to make it with. The first value of f is never refused, and the
   * calls of constraints are not counted.
   */
  begin(kind: keyof Evaluations | 'constraint', x: Float64Array): Float64Array {
    const { evaluations } = this;
    if (evaluations.f > 0 && this.signal?.aborted) throw new Halt('aborted');
    if (kind === 'f' && this.isSpent()) throw new Halt('max-evaluations');
    if (kind !== 'constraint') evaluations[kind]++;
    return new Float64Array(x);
  }

  /** The callback's return value, which is awaited if the run is asynchronous. */
  answer(returned: unknown): Task<unknown> {
    return this.isAsync ? awaited(returned) : done(returned);
  }

  /** Whether the return value of `onIteration` asks to stop. */
  asksToStop(returned: unknown): Task<boolean> {
    return andThen(this.answer(returned), (answer) => {
      this.refusePromise(answer, 'onIteration');
      return answer === true;
    });
  }

  /** Whether `maxEvaluations` allows no further value of f. */
  isSpent(): boolean {
    return this.evaluations.f >= this.maxEvaluations;
  }

  refusePromise(result: unknown, name: string): void {
    refusePromise(result, name, this.promiseAdvice);
  }

  /** Throws the error for an answer of the wrong type. */
  refuse(result: unknown, name: string, expected: string, advice = ''): never {
    this.refusePromise(result, name);
    throw new TypeError(`${name} must return ${expected}, got ${describe(result)}${advice}`);
  }

  /**
   * Whether a callback returned its answer rather than filling `out`. An arrow function that assigns returns a number.
   */
  returnedAnswer(result: unknown, out: Float64Array, name: string): boolean {
    this.refusePromise(result, name);
    if (typeof result === 'object' && result !== null) return result !== out;
    if (result === undefined || result === null || (typeof result === 'number' && out.includes(result))) return false;
    throw new TypeError(`${name} must fill its second argument or return an array, got ${describe(result)}`);
  }
}
