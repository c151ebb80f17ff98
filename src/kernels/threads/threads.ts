import { numberError } from '../../input/describe.js';
import type { Threading } from '../runtime/arena.js';
import { setThreading } from '../runtime/arena.js';
import { countThreadsThatFit } from './address-space.js';
import { SharedMemory } from './shared-memory.js';
import { Team } from './team.js';
import { countCores, hasWorkers } from './workers.js';

/** Past this, the parts of a call that only the caller can do leave little to gain. */
const MOST_THREADS = 16;

/** A call with less work than this saves less time than it takes to wake a worker and copy the operands. */
const FEWEST_FLOPS = 2e7;

/** A worker counts as dead if nothing happens for this long, plus about the time of the whole call on one fast core. */
const TIMEOUT_MS = 1000;
const FLOPS_PER_MS = 3e7;

let team: Team | undefined;

/** What the last start or stop asked for. */
let wanted = 1;

/**
 * The last team's memory. Engines are slow to collect a shared memory, as they do not count its size,
 * so a new one for each start would pile up.
 */
let spare: WeakRef<WebAssembly.Memory> | undefined;

/** Starts and stops take effect in the order of their calls. */
let lastChange: Promise<unknown> | undefined;

function inTurn<T>(change: () => Promise<T>): Promise<T> {
  const result = (lastChange ?? Promise.resolve()).then(change);
  lastChange = result.catch(() => {});
  return result;
}

async function stopTeam(): Promise<void> {
  const old = team;
  team = undefined;
  setThreading(undefined);
  await old?.stop();
}

async function resize(size: number): Promise<number> {
  if (team?.size === size && team.threads === size) return size;
  await stopTeam();
  try {
    if (size === 1 || !hasWorkers() || countThreadsThatFit() === 1) return 1;
    const shared = await SharedMemory.create(spare?.deref());
    spare = new WeakRef(shared.memory);
    const started = new Team(shared, Math.min(size, countThreadsThatFit()));
    await started.start();
    team = started;
  } catch {
    return 1;
  }
  setThreading(withThreads);
  return team.threads;
}

/**
 * Restarts the team after a timeout. The worker may only be slow, and could write again at any time, so its memory is
 * never used again.
 */
function replaceStalled(): void {
  spare = undefined;
  void stopTeam();
  void inTurn(() => resize(wanted));
}

const withThreads: Threading = (alone, family, build, arena) => {
  const calls = { ...alone };
  for (const [name, plan] of Object.entries(family.plans)) {
    calls[name] = (args) => {
      const flops = plan.flops(args);
      if (flops >= FEWEST_FLOPS && team && team.threads > 1 && team.shared.has(build)) {
        const placed = team.shared.layOut(plan, args, team.size);
        try {
          if (placed)
            return team.shared.call(build, { family, name, args, placed }, arena, TIMEOUT_MS + flops / FLOPS_PER_MS);
        } catch {
          replaceStalled();
        }
      }
      return alone[name](args);
    };
  }
  return calls;
};

/**
 * Lets later calls on large matrices use several threads. Those calls stay synchronous, and give the same bits.
 *
 * @param count - The threads to use, the caller's included: at most 16. Default: the host's cores.
 * @returns The number that it got, which is 1 where the host has none to give.
 * @example
 * const threads = await startThreads();
 */
export async function startThreads(count?: number): Promise<number> {
  const size = count ?? countCores();
  if (!Number.isInteger(size) || size < 1) throw numberError('count', 'a positive integer', count);
  const capped = Math.min(size, MOST_THREADS);
  wanted = capped;
  return inTurn(() => resize(capped));
}

/**
 * Ends the threads, and lets their memory go. Results that were made with them stay valid.
 *
 * @example
 * await stopThreads();
 */
export async function stopThreads(): Promise<void> {
  await startThreads(1);
}
