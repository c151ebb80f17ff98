import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { formatTime, table } from '../../examples/table.js';
import type { Settings } from '../settings.js';
import type { Footprint, Kind } from './probe.js';

const SIZES = [400, 4000];
const POINTS = [10_000, 40_000, 160_000];
const PARAMETERS = 50;

export interface MemoryRow extends Footprint {
  call: string;
  /** Of the matrix, or of the fit's Jacobian. */
  matrixBytes: number;
}

function probe(kind: Kind, size: number): MemoryRow {
  const script = fileURLToPath(new URL('probe.js', import.meta.url));
  const output = execFileSync(process.execPath, ['--expose-gc', script, kind, String(size)], { encoding: 'utf8' });
  const columns = kind === 'curveFit' ? PARAMETERS : size;
  return { call: `${kind}, ${size} × ${columns}`, matrixBytes: 8 * size * columns, ...JSON.parse(output) };
}

export function memoryTable(rows: MemoryRow[]): string {
  return table(
    ['call', 'first call', 'one matrix', 'buffers added', 'resident size added'],
    rows.map(({ call, ms, matrixBytes, addedBytes, residentBytes }) => [
      call,
      formatTime(ms),
      `${Number((matrixBytes / 1e6).toPrecision(3))} MB`,
      ...[addedBytes, residentBytes].map((bytes) => `${(bytes / matrixBytes).toFixed(2)} matrices`),
    ]),
  );
}

export function benchMemory({ sizes, print }: Settings): MemoryRow[] {
  const rows = [
    ...(['ldlt', 'inverse'] as const).flatMap((kind) => (sizes ?? SIZES).map((n) => probe(kind, n))),
    ...(sizes ? [] : POINTS.map((points) => probe('curveFit', points))),
  ];
  print(memoryTable(rows));
  return rows;
}
