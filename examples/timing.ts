const BATCH_MS = 8;
/** A page that is not isolated has a coarse clock, and a batch must last this many of its ticks. */
const BATCH_TICKS = 25;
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

/** Runs until the engine has optimised. Returns the size of its last batch, and the time of a call in it. */
function warmUp(run: Timed, time: typeof timeBatch): { calls: number; ms: number } {
  const start = performance.now();
  let last = { calls: 1, ms: time(run, 1) };
  for (let calls = 1; performance.now() - start < WARM_UP_MS; calls *= 2) last = { calls, ms: time(run, calls) };
  return last;
}

function clockTick(): number {
  const nextReading = (last: number): number => {
    let now = last;
    while (now === last) now = performance.now();
    return now;
  };
  const ticks = [0, 1, 2].map(() => {
    const start = nextReading(performance.now());
    return nextReading(start) - start;
  });
  return Math.min(...ticks);
}

/** Has `time` take batches of the functions in turn, so that drift hits all alike. Returns each one's least time for a call. */
export function timeSideBySide(runs: readonly Timed[], rounds = 25, time = timeBatch): number[] {
  const batchMs = Math.max(BATCH_MS, BATCH_TICKS * clockTick());
  const warm = runs.map((run) => warmUp(run, time));
  const calls = warm.map(({ ms }) => (ms > 0 ? Math.ceil(batchMs / ms) : 1));
  // A slow first call makes the batches too short for the clock, so they grow until it can time them.
  const timeLongBatch = (i: number): number => {
    for (; ; calls[i] *= 2) {
      const ms = time(runs[i], calls[i]);
      if (!(ms * calls[i] < batchMs / 2)) return ms;
    }
  };
  const best = warm.map(({ ms, calls }, i) => (ms * calls < batchMs / 2 ? timeLongBatch(i) : ms));
  const order = [...runs.keys()];
  for (let round = 0; round < rounds; round++) {
    // Back and forth, so that nobody always inherits the same neighbour's garbage.
    for (const i of order.reverse()) {
      if ((round + 1) * calls[i] * best[i] < BUDGET_MS) best[i] = Math.min(best[i], timeLongBatch(i));
    }
  }
  return best;
}
