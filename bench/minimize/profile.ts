// Where a large solve spends its time, by V8's sampling profiler, and what an iteration allocates.
import type { Profiler } from 'node:inspector';
import { Session } from 'node:inspector/promises';
import { denseProblem } from '../../examples/problems/dense.js';
import { formatPercent, table } from '../../examples/table.js';
import { type MinimizeOptions, minimize } from '../../src/index.js';
import type { Settings } from '../settings.js';

const SIZE = 1000;
const REPEATS = 5;

export interface ProfileRow {
  problem: string;
  /** Of the time inside `minimize` and outside its callbacks, garbage collection included. */
  kernelShare: number;
  /** The most that array buffers grew from one iteration to the next, in n × n matrices. */
  allocation: number;
}

function kernelShare({ nodes }: Profiler.Profile): number {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const samples = { kernels: 0, all: 0 };
  function visit({ callFrame, hitCount = 0, children = [] }: Profiler.ProfileNode, isInside: boolean): void {
    if (callFrame.functionName === 'userCallback') return;
    const isCounted = isInside || /^(profiledSolves|\(garbage collector\))$/.test(callFrame.functionName);
    if (isCounted) samples.all += hitCount;
    if (callFrame.url.startsWith('wasm:')) samples.kernels += hitCount;
    for (const id of children) visit(byId.get(id) as Profiler.ProfileNode, isCounted);
  }
  visit(nodes[0], false);
  return samples.kernels / samples.all;
}

/** Gives every callback one name in the profile. */
function named<A extends unknown[], R>(callback: (...parts: A) => R): (...parts: A) => R {
  return function userCallback(...parts) {
    return callback(...parts);
  };
}

async function measure(n: number, condition: number): Promise<ProfileRow> {
  const { f, x0, lower, upper, gradient, hessian } = denseProblem(n, { condition });
  const options: MinimizeOptions = { lower, upper, gradient: named(gradient), hessian: named(hessian) };
  const buffers: number[] = [];
  const result = minimize(f, x0, { ...options, onIteration: () => buffers.push(process.memoryUsage().arrayBuffers) });
  if (!(result.f < 1e-8)) throw new Error(`the profiled solve ended at f = ${result.f}`);

  function profiledSolves(): void {
    for (let k = 0; k < REPEATS; k++) minimize(named(f), x0, options);
  }
  profiledSolves();
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.start');
  profiledSolves();
  const { profile } = await session.post('Profiler.stop');
  session.disconnect();
  return {
    problem: `dense, bounded, condition ${condition.toExponential(0)}, n = ${n}`,
    kernelShare: kernelShare(profile),
    allocation: Math.max(0, ...buffers.slice(1).map((bytes, k) => bytes - buffers[k])) / (8 * n * n),
  };
}

function profileTable(rows: ProfileRow[]): string {
  return table(
    ['problem', 'time in kernels', 'allocated per iteration'],
    rows.map((row) => [row.problem, formatPercent(row.kernelShare), `${row.allocation.toFixed(3)} matrices`]),
  );
}

export async function benchProfile({ sizes = [SIZE], print }: Settings): Promise<ProfileRow[]> {
  const rows: ProfileRow[] = [];
  for (const n of sizes) for (const condition of [100, 1e6]) rows.push(await measure(n, condition));
  print(profileTable(rows));
  return rows;
}
