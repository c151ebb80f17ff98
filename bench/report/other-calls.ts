// The README's second table: one row for each call that the first does not time.
import { formatLead, formatTime, table } from '../../examples/table.js';
import type { Results } from '../suites.js';
import { required } from './contests.js';

type Row = [call: string, task: string, ms: number, rival: string, rivalMs: number, prefix?: string];

function find<T>(rows: readonly T[], what: string, test: (row: T) => boolean): T {
  return required(rows.find(test), what);
}

/** Undefined until every suite that it quotes has run. */
export function otherCalls({
  sparse,
  small,
  portfolios,
  'sparse-runs': runs,
  roots,
  equations,
}: Results): string | undefined {
  if (!(sparse && small && portfolios && runs && roots && equations)) return undefined;
  const { splu } = find(sparse, 'the sparse grid', ({ matrix }) => matrix === '300² grid');
  const batch = find(small.batches, 'the batch', ({ task, n }) => task.includes('Eigen') && n === 3);
  const { times } = find(portfolios, 'the portfolio', ({ market, n }) => market.startsWith('few') && n === 1000);
  const graph = find(runs, 'the pose graph', ({ other }) => other.includes('least_squares'));
  const root = find(roots, 'the rates of return', ({ kind }) => kind.startsWith('rates'));
  const [drag, byHand] = equations.drags;
  const rows: Row[] = [
    ['sparse `solve`', '90,000 unknowns of a grid', splu.ms, "SciPy's `splu`", splu.rivalMs ?? NaN],
    [
      'sparse `leastSquares`',
      'a pose graph of 10,000 unknowns',
      graph.ms,
      graph.other,
      graph.otherMs,
      graph.isCut ? 'over ' : '',
    ],
    ['`minimizeQuadratic`', 'a portfolio of 1,000 assets', times.boxmin, 'highs', times.highs],
    ['`symmetricEigenBatch`', 'each 3 × 3 matrix', batch.batchMs, 'single calls', batch.ms],
    ['`findRoot`', 'a rate of return', root.ms, 'bisection', root.bisectionMs],
    ['`solveEquations`', 'a linkage of 100 variables', drag.ms, 'an unguarded Newton loop', byHand.ms],
  ];
  return table(
    ['call', 'task', 'time', 'beside', 'speed'],
    rows.map(([call, task, ms, rival, rivalMs, prefix = '']) => [
      call,
      task,
      formatTime(ms),
      rival,
      prefix + formatLead(rivalMs / ms),
    ]),
  );
}
