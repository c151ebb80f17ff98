// The solver is written once, as generators. A synchronous run never yields. An asynchronous one
// yields whatever a callback returned, and is resumed with the settled value.

export type Task<T> = Generator<unknown, T, unknown>;

/** Unwinds a run from wherever it is. The loop turns it into a result, so users never see it. */
export class Halt {
  constructor(readonly reason: 'max-evaluations' | 'aborted' | 'unbounded') {}
}

/** The longest that an asynchronous run computes before timers and rendering get a turn. */
const BREATH_MS = 10;

/** A task that has nothing to wait for. */
// biome-ignore lint/correctness/useYield: that is its purpose
export function* done<T>(value: T): Task<T> {
  return value;
}

export function runSync<T>(task: Task<T>): T {
  return task.next().value as T;
}

/** Settles like `value`, unless the signal aborts first: a simulation that hangs must not outlast it. */
function settle(value: unknown, signal: AbortSignal | undefined): unknown {
  if (!signal || !isThenable(value)) return value;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(new Halt('aborted'));
    signal.addEventListener('abort', abort, { once: true });
    // A callback that aborts the run itself still gets to finish.
    Promise.resolve(value)
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', abort));
  });
}

export async function runAsync<T>(task: Task<T>, signal: AbortSignal | undefined): Promise<T> {
  let lastBreath = performance.now();
  let state = task.next();
  while (!state.done) {
    let value: unknown;
    try {
      value = await settle(state.value, signal);
    } catch (error) {
      state = task.throw(error);
      continue;
    }
    if (performance.now() - lastBreath > BREATH_MS) {
      await new Promise((resolve) => setTimeout(resolve, 0));
      lastBreath = performance.now();
    }
    state = task.next(value);
  }
  return state.value;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as PromiseLike<unknown>).then === 'function';
}
