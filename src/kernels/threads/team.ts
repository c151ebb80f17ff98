import type { SharedMemory } from './shared-memory.js';
import { startWorker, type Terminate } from './workers.js';

/** A worker that has not started by then is given up. */
const START_MS = 5000;
/** How long stopping waits for the host to confirm that the workers are gone. */
const STOP_MS = 1000;

/**
 * Timeouts count ticks of this length, so a caller that blocks the event loop for long uses up only one tick of the
 * workers' time.
 */
const TICK_MS = 100;

/** Resolves when `work` has settled or the time is up. Meanwhile its timer keeps the process alive. */
async function settleWithin(ms: number, work: readonly unknown[]): Promise<void> {
  let timer: ReturnType<typeof setInterval> | undefined;
  let ticks = 0;
  const timeout = new Promise<void>((resolve) => {
    timer = setInterval(() => ++ticks * TICK_MS >= ms && resolve(), TICK_MS);
  });
  await Promise.race([Promise.allSettled(work), timeout]);
  clearInterval(timer);
}

/** The workers on one shared memory, from their start to their end. */
export class Team {
  private readonly workers = new Map<number, Terminate>();
  /** The indices of the workers that have started, and are not known to have ended. */
  private readonly ready = new Set<number>();

  /** @param size - The threads to start, the caller's included. */
  constructor(
    readonly shared: SharedMemory,
    readonly size: number,
  ) {}

  /** The threads at work, the caller's included. */
  get threads(): number {
    return this.ready.size + 1;
  }

  async start(): Promise<void> {
    const indices = Array.from({ length: this.size - 1 }, (_, k) => k + 1);
    await settleWithin(
      START_MS,
      indices.map((index) => this.startOne(index)),
    );
    for (const index of indices) if (!this.ready.has(index)) this.end(index);
  }

  async stop(): Promise<void> {
    this.shared.dismissWorkers();
    await settleWithin(
      STOP_MS,
      [...this.workers.keys()].map((index) => this.end(index)),
    );
  }

  private startOne(index: number): Promise<void> {
    const { modules, memory, generation } = this.shared;
    return new Promise((resolve) => {
      const onReady = (): void => {
        if (this.workers.has(index)) this.ready.add(index);
        resolve();
      };
      const onEnd = (): void => {
        this.end(index);
        resolve();
      };
      this.workers.set(index, startWorker({ modules, memory, index, generation }, { onReady, onEnd }));
    });
  }

  private end(index: number): unknown {
    const terminate = this.workers.get(index);
    this.workers.delete(index);
    this.ready.delete(index);
    return terminate?.();
  }
}
