import { formatRatio, table } from '../../examples/table.js';
import type { Operation } from './problem.js';

export interface SpectralRow {
  operation: Operation;
  n: number;
  contender: string;
  ms: number;
  error: number;
}

/** One of boxmin's calls, beside a yardstick of its own and on two threads. */
export interface CostRow {
  task: string;
  ms: number;
  threadedMs: number;
  yardstick: string;
  yardstickMs: number;
}

export function costTable(rows: CostRow[]): string {
  const lines = rows.map(({ task, ms, threadedMs, yardstick, yardstickMs }) => [
    task,
    `${formatRatio(ms / yardstickMs)} ${yardstick}`,
    formatRatio(ms / threadedMs),
  ]);
  return table(['operation', 'its time on one thread', 'speed-up on two'], lines);
}
