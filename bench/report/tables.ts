import { formatRatio, formatTime, table } from '../../examples/table.js';
import { FLOPS } from '../linalg/contender.js';
import type { LinalgRow } from '../linalg/suite.js';
import { memoryTable } from '../memory/suite.js';
import { profileTable } from '../minimize/profile.js';
import type { Results } from '../run.js';

interface Timed {
  contender: string;
  ms: number | null;
}

const distinct = <T>(values: T[]): T[] => [...new Set(values)];

/** One line for each case: the time of 'auto', any further figures of it, and everyone else's time as a multiple. */
function ratioTable<Row extends Timed>(
  rows: Row[],
  [caseTitle, caseOf]: [string, (row: Row) => string],
  figures: Record<string, (own: Row) => string> = {},
): string {
  const others = distinct(rows.map(({ contender }) => contender)).filter((name) => name !== 'auto');
  const lines = distinct(rows.map(caseOf)).map((name) => {
    const find = (contender: string): Row | undefined =>
      rows.find((row) => caseOf(row) === name && row.contender === contender);
    const own = find('auto');
    if (!own?.ms) throw new Error(`boxmin has no time for ${name}`);
    const { ms } = own;
    const ratio = (row: Row | undefined): string => {
      if (!row?.ms) return row ? 'fails' : '–';
      return row.ms < 0.995 * ms ? `**${formatRatio(row.ms / ms)}**` : formatRatio(row.ms / ms);
    };
    return [
      name,
      formatTime(ms),
      ...Object.values(figures).map((figure) => figure(own)),
      ...others.map(find).map(ratio),
    ];
  });
  return table([caseTitle, 'auto', ...Object.keys(figures), ...others], lines);
}

function ceilingTable(rows: LinalgRow[]): string {
  const lines = rows
    .filter(({ contender }) => contender === 'register loop')
    .map(({ n, ms, gflops }) => {
      const share = (contender: string): string => {
        const row = rows.find((row) => row.operation === 'factor' && row.n === n && row.contender === contender);
        return `${Math.round((100 * ms) / (row as LinalgRow).ms)}%`;
      };
      return [n, gflops.toFixed(1), share('micro-kernel'), share('wasm')];
    });
  return table(['n', 'register loop, GFLOP/s', 'micro-kernel alone', 'ldlt'], lines);
}

function linalgTables(rows: LinalgRow[]): Record<string, string> {
  const tables = Object.keys(FLOPS).map((operation) => [
    operation,
    ratioTable(
      rows.filter((row) => row.operation === operation && row.residual !== null),
      ['n', ({ n }) => String(n)],
      { 'GFLOP/s': ({ gflops }) => gflops.toFixed(1), residual: ({ residual }) => residual?.toExponential(0) ?? '' },
    ),
  ]);
  return { ...Object.fromEntries(tables), ceiling: ceilingTable(rows) };
}

/** The tables of docs/performance.md that these results cover, by the names of their markers. */
export function tablesOf({ linalg, minimize, profile, fit, memory }: Results): Record<string, string> {
  return {
    ...(linalg && linalgTables(linalg)),
    ...(minimize && { minimize: ratioTable(minimize, ['problem, n', ({ problem, n }) => `${problem}, ${n}`]) }),
    ...(profile && { profile: profileTable(profile) }),
    ...(fit && { fit: ratioTable(fit, ['points × parameters', ({ problem }) => problem]) }),
    ...(memory && { memory: memoryTable(memory) }),
  };
}
