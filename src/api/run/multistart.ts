import type { Task } from '../../task.js';
import type { MinimizeResult, RunOptions } from '../../types/minimize.js';
import type { Run } from './run.js';
import { readStarts } from './starts.js';

/** Values that agree to this share are one minimum, reached twice. */
const SAME_VALUE = 1e-9;

export function isLower(next: MinimizeResult, best: MinimizeResult): boolean {
  const isTie = Math.abs(next.f - best.f) <= SAME_VALUE * Math.abs(best.f);
  return isTie ? next.converged && !best.converged : next.f < best.f;
}

/** Solves from the run's start and from each further one. Gives the best result, with the counts of all. */
export function* solveFromEach<Result extends MinimizeResult>(
  first: Run,
  starts: RunOptions['starts'],
  solve: (run: Run) => Task<Result>,
  isBetter: (next: Result, best: Result) => boolean = isLower,
  /** Whether any run that converges will do. */
  isFirstEnough = false,
): Task<Result> {
  const points = readStarts(starts, first.x, first.box, first.scales);
  let last = yield* solve(first);
  let best = last;
  let { iterations, factorizations } = last;
  let tried = 0;
  const isOpen = (): boolean => tried < points.length && !(isFirstEnough && best.converged);
  for (; isOpen() && last.status !== 'stopped' && !first.caller.isSpent(); tried++) {
    last = yield* solve(first.from(points[tried]));
    iterations += last.iterations;
    factorizations += last.factorizations;
    if (isBetter(last, best)) best = last;
  }
  if (last.status === 'stopped') Object.assign(best, { converged: false, status: last.status, message: last.message });
  else if (isOpen()) best.message += ` maxEvaluations left ${points.length - tried} of the starts untried.`;
  return Object.assign(best, { iterations, factorizations });
}
