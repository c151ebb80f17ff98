// The solver is written once, as generators. A synchronous run never yields. An asynchronous one
// yields whatever a callback returned, and is resumed with the settled value.
import { nextTurn } from './event-loop.js';

export interface Task<T> {
  [Symbol.iterator](): Task<T>;
  next(value?: unknown): IteratorResult<unknown, T>;
  throw(error: unknown): IteratorResult<unknown, T>;
}

/** Thrown to end a run from any depth. The loop turns it into a result, so users never see it. */
export class Halt {
  constructor(readonly reason: 'max-evaluations' | 'aborted' | 'unbounded') {}
}

/** The longest that an asynchronous run computes before timers and rendering get a turn. */
const LONGEST_TURN_MS = 10;

/**
 * The same limit as a count of callbacks, for hosts such as Cloudflare Workers, whose clock stands still while code
 * runs.
 */
const MOST_STEPS_PER_TURN = 64;

/** A finished task. It is its own iterator result, and so costs a tenth of what a generator does. */
class Done<T> {
  readonly done = true;

  constructor(readonly value: T) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(): this {
    return this;
  }

  throw(error: unknown): never {
    throw error;
  }
}

/** A task that has nothing to wait for. */
export function done<T>(value: T): Task<T> {
  return new Done(value);
}

function* after<T, U>(task: Task<T>, next: (value: T) => U): Task<U> {
  return next(yield* task);
}

/**
 * Applies `next` to the task's result. It creates no generator for a finished task, which matters in short steps that
 * every iteration takes.
 */
export function andThen<T, U>(task: Task<T>, next: (value: T) => U): Task<U> {
  return task instanceof Done ? done(next(task.value)) : after(task, next);
}

/** What a callback has returned, once it has settled. */
export function* awaited(pending: unknown): Task<unknown> {
  return yield pending;
}

export function runSync<T>(task: Task<T>): T {
  return task.next().value as T;
}

/** The halt that a thrown value stands for, if any. A callback that obeys the run's signal has not failed. */
export function asHalt(thrown: unknown, signal: AbortSignal | undefined): Halt | undefined {
  if (thrown instanceof Halt) return thrown;
  if (!signal?.aborted) return undefined;
  // `throwIfAborted` and `fetch` throw the reason itself, and Node's functions wrap it in an AbortError.
  const isAbort = thrown === signal.reason || (thrown as Error | undefined)?.name === 'AbortError';
  return isAbort ? new Halt('aborted') : undefined;
}

/** Settles like `value`, unless the signal aborts first: a simulation that hangs must not outlast it. */
function settle(value: unknown, signal: AbortSignal | undefined): unknown {
  if (!signal || !isThenable(value)) return value;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(new Halt('aborted'));
    // A signal that has aborted fires no more events. A promise that settles within this turn still counts.
    if (signal.aborted) nextTurn().then(abort);
    else signal.addEventListener('abort', abort, { once: true });
    Promise.resolve(value)
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', abort));
  });
}

export async function runAsync<T>(task: Task<T>, signal: AbortSignal | undefined): Promise<T> {
  let turnStart = Date.now();
  let steps = 0;
  let state = task.next();
  while (!state.done) {
    let value: unknown;
    try {
      value = await settle(state.value, signal);
    } catch (error) {
      state = task.throw(asHalt(error, signal) ?? error);
      continue;
    }
    if (++steps >= MOST_STEPS_PER_TURN || Date.now() - turnStart >= LONGEST_TURN_MS) {
      await nextTurn();
      turnStart = Date.now();
      steps = 0;
    }
    state = task.next(value);
  }
  return state.value;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as PromiseLike<unknown>).then === 'function';
}
