import { formatCount, formatLead, formatRatio, formatTime, table } from '../../examples/table.js';
import { ldlt } from '../../src/index.js';
import type { Settings } from '../settings.js';
import { timeByName } from '../timing.js';
import { MARKETS, type Portfolio, portfolio, varianceOf, violationOf } from './portfolio.js';
import { highs, own, type QuadraticSolver, quadprog } from './quadratic-solvers.js';

const SIZES = [20, 200, 1000];
const PEERS = ['highs', 'quadprog'];
/** quadprog takes a step for each asset that it drops, and beyond this many is too slow to time. */
const MOST_DROPPED = 500;
/** In each constraint, and as a share of the variance. */
const ACCURACY = 1e-6;

export interface PortfolioRow {
  market: string;
  n: number;
  held: number;
  /** Milliseconds. A peer that misses the accuracy has none. */
  times: Record<string, number>;
}

function measure(market: string, problem: Portfolio, solvers: Record<string, QuadraticSolver>): PortfolioRow {
  const answerOf = (name: string) => {
    const solve = solvers[name](problem);
    const x = solve();
    return { name, solve, x, variance: violationOf(problem, x) <= ACCURACY ? varianceOf(problem, x) : Infinity };
  };
  const first = answerOf('boxmin');
  const held = Array.from(first.x).filter((weight) => weight > 0).length;
  const isTooSlow = (name: string): boolean => name === 'quadprog' && problem.n - held > MOST_DROPPED;
  const peers = PEERS.filter((name) => solvers[name] && !isTooSlow(name));
  const answers = [first, ...peers.map(answerOf)];
  const least = Math.min(...answers.map(({ variance }) => variance));
  const right = answers.filter(({ variance }) => variance - least <= ACCURACY * least);
  if (right[0] !== first) throw new Error(`${market}, n = ${problem.n}: boxmin is wrong`);
  const runs = Object.fromEntries(right.map(({ name, solve }) => [name, solve]));
  return { market, n: problem.n, held, times: timeByName({ ...runs, ldlt: () => ldlt(problem.covariance) }) };
}

export function portfolioTable(rows: PortfolioRow[]): string {
  const cells = rows.map(({ market, n, held, times }) => {
    const lead = Math.min(...PEERS.map((name) => times[name] ?? Infinity)) / times.boxmin;
    const leadCell = lead === Infinity ? '–' : formatLead(lead);
    const spent = ['boxmin', ...PEERS].map((name) => (times[name] ? formatTime(times[name]) : '–'));
    return [market, formatCount(n), held, ...spent, leadCell, formatRatio(times.boxmin / times.ldlt)];
  });
  return table(['portfolio', 'assets', 'held', 'boxmin', ...PEERS, 'lead', 'time over `ldlt`'], cells);
}

export async function benchPortfolios({ sizes = SIZES, peers, print }: Settings): Promise<PortfolioRow[]> {
  const solvers = { boxmin: own, ...(peers && { highs: await highs(), quadprog: await quadprog() }) };
  const rows = Object.entries(MARKETS).flatMap(([market, risk]) =>
    sizes.map((n) => measure(market, portfolio(n, risk), solvers)),
  );
  print(portfolioTable(rows));
  return rows;
}
