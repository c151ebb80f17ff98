import { formatCount, formatLead, formatPercent, formatRatio, table } from '../../examples/table.js';
import { formatAttempt } from '../minimize/suite.js';
import type { ThreadsRow } from '../threads/suite.js';
import {
  type Contest,
  distinct,
  type Entry,
  entryOf,
  fastestPeer,
  hasFinished,
  isPeer,
  leadOf,
  ownEntry,
  QUOTED_ORDER,
} from './contests.js';

/** Titles, with the cell that each gives a row. */
type Columns<Row> = Record<string, (row: Row) => string>;

const NONE = '–';

function tableOf<Row>(rows: Row[], columns: Columns<Row>): string {
  const cells = rows.map((row) => Object.values(columns).map((cell) => cell(row)));
  return table(Object.keys(columns), cells);
}

const sizeOf = ({ n }: { n: number | undefined }): string => (n === undefined ? NONE : formatCount(n));

/** Bold if it is a rival's, and beats boxmin's. */
function timeCell(contest: Contest, entry: Entry | undefined): string {
  if (!entry) return NONE;
  const own = ownEntry(contest);
  const text = formatAttempt({ outcome: 'reached', ...entry });
  const isRival = isPeer(entry) || ['OpenBLAS', 'SciPy'].includes(entry.contender);
  return isRival && hasFinished(entry) && (entry.ms < own.ms || !hasFinished(own)) ? `**${text}**` : text;
}

function times(...contenders: string[]): Columns<Contest> {
  const title = (name: string): string => (name === 'auto' ? 'boxmin' : /^(ts|wasm)/.test(name) ? `\`${name}\`` : name);
  return Object.fromEntries(
    contenders.map((name) => [title(name), (contest: Contest) => timeCell(contest, entryOf(contest, name))]),
  );
}

const FASTEST_PEER: Columns<Contest> = {
  'fastest npm peer'(contest) {
    const peer = fastestPeer(contest);
    return peer ? `${peer.contender}, ${timeCell(contest, peer)}` : NONE;
  },
};

const LINALG_TIMES = { ...times('auto', 'wasm-fma', 'ts'), ...FASTEST_PEER, ...times('OpenBLAS') };
const PROBLEM: Columns<Contest> = { problem: ({ task }) => task, n: sizeOf };

export function operationTable(linalg: Contest[]): string {
  const quoted = linalg.filter(({ n }) => n === QUOTED_ORDER);
  return tableOf(quoted, { [`n = ${QUOTED_ORDER}`]: ({ task }) => task, ...LINALG_TIMES });
}

/** For the operations that have a peer, at the sizes that several of them share. */
export function leadTable(linalg: Contest[]): string {
  const contested = linalg.filter(fastestPeer);
  const tasks = distinct(contested.map(({ task }) => task));
  const isShared = (n: number | undefined): boolean => contested.filter((other) => other.n === n).length > 1;
  const sizes = distinct(contested.map(({ n }) => n)).filter(isShared);
  const cell = (n: number | undefined) => (task: string) => {
    const contest = linalg.find((contest) => contest.task === task && contest.n === n);
    const lead = contest && leadOf(contest);
    return lead === undefined ? NONE : formatLead(lead);
  };
  const columns = Object.fromEntries(sizes.map((n) => [`n = ${n}`, cell(n)]));
  return tableOf(tasks, { operation: (task) => task, ...columns });
}

export function ceilingLine(linalg: Contest[]): string | undefined {
  const contest = linalg.find(({ task, n }) => task === 'factor' && n === QUOTED_ORDER);
  if (!contest) return undefined;
  const ms = (name: string): number => (entryOf(contest, name) ?? ownEntry(contest)).ms;
  const share = (name: string): string => formatPercent(ms('register loop') / ms(name));
  return `At n = ${QUOTED_ORDER} on \`'wasm'\`, the micro-kernel reaches ${share('micro-kernel')} of the ceiling, and all of \`ldlt\` ${share('wasm')}.`;
}

const speedUp = (row: ThreadsRow | undefined): string => (row ? formatRatio(row.oneMs / row.threadedMs) : NONE);

export function threadsTable(rows: ThreadsRow[]): string {
  const twin = ({ operation, n }: ThreadsRow, backend: string, busy: boolean): ThreadsRow | undefined =>
    rows.find((row) => row.operation === operation && row.n === n && row.backend === backend && row.busy === busy);
  const shown = rows.filter(
    ({ operation, n, backend, busy }) => backend === 'wasm' && !busy && (operation === 'factor' || n === QUOTED_ORDER),
  );
  const isFactor = ({ operation }: ThreadsRow): number => Number(operation === 'factor');
  return tableOf(
    shown.sort((a, b) => isFactor(b) - isFactor(a)),
    {
      operation: ({ operation }) => operation,
      n: sizeOf,
      'speed-up': speedUp,
      'with `wasm-fma`': (row) => speedUp(twin(row, 'wasm-fma', false)),
      'with a core busy': (row) => speedUp(twin(row, 'wasm', true)),
    },
  );
}

export function solveTable(solves: Contest[]): string {
  return tableOf(solves, {
    ...PROBLEM,
    ...times('auto', 'to its verdict', 'with the Hessian', 'fmin', 'nlopt-js', 'nd4js', 'nd4js, L-BFGS'),
  });
}

export function iterationTable(iterations: Contest[]): string {
  return tableOf(iterations, { ...PROBLEM, ...times('auto', 'ts', 'SciPy') });
}

export function fitTable(fits: Contest[]): string {
  const columns = { ...times('auto', 'to its verdict', 'ts'), ...FASTEST_PEER };
  return tableOf(fits, { 'points × parameters': ({ task }) => task, ...columns });
}

/** A row for each task in which an npm package beats boxmin at some size. */
export function lossTable(contests: Contest[]): string {
  const lost = contests.filter((contest) => (leadOf(contest) ?? 1) < 1);
  if (lost.length === 0) return 'No npm package was faster in any row.';
  const groups = distinct(lost.map(({ task }) => task)).map((task) => lost.filter((other) => other.task === task));
  return tableOf(groups, {
    task: ([{ task }]) => task,
    'at n =': (group) => group.map(sizeOf).join('; '),
    faster: (group) => distinct(group.map((contest) => fastestPeer(contest)?.contender)).join('; '),
    'by up to'(group) {
      const least = Math.min(...group.map((contest) => leadOf(contest) ?? 1));
      return least > 0 ? formatRatio(1 / least) : 'boxmin does not finish';
    },
  });
}
