// How a library enters the suites of linear algebra.
import { definiteMatrix } from '../examples/problems/matrices.js';
import { type BackendName, backends, ldlt } from '../src/index.js';

export interface JobOf<Answer> {
  /** What is timed. It leaves the input unchanged; converting the input to the library's own type is not timed. */
  run(): unknown;
  /** Runs once, so that the result can be checked. */
  answer(): Answer;
  dispose?(): void;
}

export interface ContenderOf<Operation extends string, Problem, Answer> {
  readonly name: string;
  /** A job is null at sizes where a library with a fixed heap or stack would run out, and abort for good. */
  readonly jobs: { [operation in Operation]?: (problem: Problem) => JobOf<Answer> | null };
}

export function job<T, Answer>(run: () => T, read: (result: T) => Answer): JobOf<Answer> {
  return { run, answer: () => read(run()) };
}

/** Calls this method of an object, or else of each member that has it. */
function free(held: object, method: string): void {
  for (const part of method in held ? [held] : Object.values(held)) part[method]?.();
}

/**
 * For a library whose results live in its WebAssembly heap, and which slows or aborts once that is full. Each result
 * is freed by `method` before the next, and the inputs at the end.
 */
export function freeing<T extends object, Answer>(
  compute: () => T,
  read: (result: T) => Answer,
  method: string,
  inputs: object[],
): JobOf<Answer> {
  let last: T | undefined;
  const run = (): T => {
    if (last) free(last, method);
    last = compute();
    return last;
  };
  const dispose = (): void => {
    for (const held of last ? [last, ...inputs] : inputs) free(held, method);
  };
  return { ...job(run, read), dispose };
}

/** The backend that `'auto'` takes for large matrices. */
export function chosenBackend(): BackendName {
  return ldlt(definiteMatrix(100)).backend;
}

/** boxmin enters as `'auto'`, and under the name of each other backend. */
export function ownBackends(): (BackendName | 'auto')[] {
  return ['auto', ...backends().filter((name) => name !== chosenBackend())];
}

/** The orders at which the work around the arithmetic matters. */
export const SMALL_SIZES = [3, 4, 6, 8, 12, 20];
