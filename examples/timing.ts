const BATCH_MS = 8;
const WARM_UP_MS = 80;
/** A function sits out the remaining rounds once its batches, the warm-up's last included, have taken this long. */
const BUDGET_MS = 900;

/** Results land here so that the engine cannot drop the work. */
const sink: { value: unknown } = { value: null };

/** Work in another process, which reports its own milliseconds per call. */
export interface SelfTimed {
  timeBatch(calls: number): number;
}

export type Timed = (() => unknown) | SelfTimed;

export function timeBatch(run: Timed, calls: number): number {
  if (typeof run !== 'function') return run.timeBatch(calls);
  const start = performance.now();
  for (let i = 0; i < calls; i++) sink.value = run();
  return (performance.now() - start) / calls;
}

/** Runs until the engine has optimised, and returns the time of a call. */
function warmUp(run: Timed, time: typeof timeBatch): number {
  const start = performance.now();
  let ms = time(run, 1);
  for (let calls = 1; performance.now() - start < WARM_UP_MS; calls *= 2) ms = time(run, calls);
  return ms;
}

/** Has `time` take batches of the functions in turn, so that drift hits all alike. Returns each one's least time for a call. */
export function timeSideBySide(runs: readonly Timed[], rounds = 25, time = timeBatch): number[] {
  const best = runs.map((run) => warmUp(run, time));
  const calls = best.map((ms) => Math.ceil(BATCH_MS / Math.max(ms, 1e-5)));
  const order = [...runs.keys()];
  for (let round = 0; round < rounds; round++) {
    // Back and forth, so that nobody always inherits the same neighbour's garbage.
    for (const i of order.reverse()) {
      if ((round + 1) * calls[i] * best[i] < BUDGET_MS) best[i] = Math.min(best[i], time(runs[i], calls[i]));
    }
  }
  return best;
}
