// Times functions on a machine that others use too. A fixed loop runs between batches, and shows which were disturbed.
import { type Timed, timeBatch, timeSideBySide as timeInTurn } from '../examples/timing.js';

/**
 * The loop may take this many times its best. The chip's own clock speed varies by about a fifth, and a neighbour on the
 * same core costs a third or more.
 */
const SLOWEST_QUIET = 1.25;
/** The undisturbed batches that a time needs, unless the function is too slow to be given as many. */
const FEWEST_QUIET = 3;
/** How often the functions that lack them are timed again. */
const MOST_PASSES = 3;

/** A shorter batch is one of the first of a warm-up. */
const SHORTEST_BATCH_MS = 1;

const numbers = new Float64Array(1024).fill(0.5);

/** The milliseconds of a loop that keeps the adders and multipliers busy, which two threads of a core must share. */
function timeLoop(): number {
  const start = performance.now();
  let [a, b, c, d] = [0, 0, 0, 0];
  for (let pass = 0; pass < 200; pass++) {
    for (let k = 0; k < numbers.length; k += 4) {
      a += numbers[k] * numbers[k + 1];
      b += numbers[k + 1] * numbers[k + 2];
      c += numbers[k + 2] * numbers[k + 3];
      d += numbers[k + 3] * numbers[k];
    }
  }
  numbers[0] = a === b && c === d ? 0.5 : 0.25;
  return performance.now() - start;
}

/** The best of a few, so that one interrupt does not count as a neighbour. */
const calibrate = (): number => Math.min(timeLoop(), timeLoop(), timeLoop());

interface Batch {
  readonly ms: number;
  /** The slower of the loops before and after it. */
  readonly loopMs: number;
}

export class Timer {
  private bestLoopMs = Infinity;

  constructor(private readonly measureLoop: () => number) {}

  /** Milliseconds per call of each function: the best of its undisturbed batches, or NaN if those are too few. */
  time(runs: readonly Timed[], rounds?: number): number[] {
    const batches = new Map(runs.map((run) => [run, [] as Batch[]]));
    const record = (run: Timed, calls: number): number => {
      const before = this.measureLoop();
      const ms = timeBatch(run, calls);
      const after = this.measureLoop();
      this.bestLoopMs = Math.min(this.bestLoopMs, before, after);
      if (ms * calls >= SHORTEST_BATCH_MS) batches.get(run)?.push({ ms, loopMs: Math.max(before, after) });
      return ms;
    };
    timeInTurn(runs, rounds, record);
    const needed = runs.map((run) => Math.min(FEWEST_QUIET, batches.get(run)?.length || 1));
    const bestOf = (run: Timed, k: number): number => {
      const quiet = batches.get(run)?.filter(({ loopMs }) => loopMs <= SLOWEST_QUIET * this.bestLoopMs) ?? [];
      return quiet.length < needed[k] ? NaN : quiet.reduce((least, { ms }) => Math.min(least, ms), Infinity);
    };
    for (let pass = 1; pass < MOST_PASSES; pass++)
      timeInTurn(
        runs.filter((run, k) => Number.isNaN(bestOf(run, k))),
        rounds,
        record,
      );
    return runs.map(bestOf);
  }
}

/** One for the process, so that a quiet moment at any time sets the standard. */
const timer = new Timer(calibrate);

export function timeSideBySide(runs: readonly Timed[], rounds?: number): number[] {
  return timer.time(runs, rounds);
}

/** The same for functions that have names. */
export function timeByName<Runs extends Record<string, Timed>>(
  runs: Runs,
  rounds?: number,
): { [name in keyof Runs]: number } {
  const times = timeSideBySide(Object.values(runs), rounds);
  return Object.fromEntries(Object.keys(runs).map((name, k) => [name, times[k]])) as never;
}

/** The least of the times that were not disturbed, or NaN. */
export function best(...times: number[]): number {
  const least = Math.min(...times.filter((ms) => !Number.isNaN(ms)));
  return least < Infinity ? least : NaN;
}
