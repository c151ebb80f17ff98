// The timed suites in one shape: for each task and size, everyone's time.
import type { FitRow } from '../fit/suite.js';
import type { LinalgRow } from '../linalg/suite.js';
import type { IterationRow } from '../minimize/iteration.js';
import type { MinimizeRow } from '../minimize/suite.js';
import type { SpectralRow } from '../spectral/tables.js';

export interface Entry {
  contender: string;
  ms: number;
  outcome?: MinimizeRow['outcome'];
}

export interface Contest {
  task: string;
  /** Fits have their size in their name. */
  n: number | undefined;
  entries: Entry[];
}

/** The order of the matrices that the manual quotes. */
export const QUOTED_ORDER = 1000;

/** boxmin's own variants, and the yardsticks. Any other contender is an npm package. */
const NOT_PEERS = [
  ...[
    'auto',
    'wasm',
    'wasm-fma',
    'ts',
    'to its verdict',
    'with the Hessian',
    'last release',
    'last release, to its verdict',
  ],
  ...['plain loop', 'register loop', 'micro-kernel', 'OpenBLAS', 'SciPy'],
];

export const isPeer = ({ contender }: Entry): boolean => !NOT_PEERS.includes(contender);

export const hasFinished = ({ outcome = 'reached' }: Entry): boolean => outcome === 'reached';

export const distinct = <T>(values: T[]): T[] => [...new Set(values)];

export function contestsOf(rows: (LinalgRow | SpectralRow | MinimizeRow | IterationRow | FitRow)[]): Contest[] {
  const contests = new Map<string, Contest>();
  for (const row of rows) {
    const [task, n] = ['operation' in row ? row.operation : row.problem, 'n' in row ? row.n : undefined];
    const contest = contests.get(`${task} ${n}`) ?? { task, n, entries: [] };
    contest.entries.push(row);
    contests.set(`${task} ${n}`, contest);
  }
  return [...contests.values()];
}

export function entryOf({ entries }: Contest, name: string): Entry | undefined {
  return entries.find(({ contender }) => contender === name);
}

export function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`The results lack ${what}`);
  return value;
}

/** With default options. */
export const ownEntry = (contest: Contest): Entry => required(entryOf(contest, 'auto'), `'auto' in ${contest.task}`);

export function fastestPeer({ entries }: Contest): Entry | undefined {
  const peers = entries.filter((entry) => isPeer(entry) && hasFinished(entry));
  // One whose time was disturbed may have been the fastest.
  return peers.find(({ ms }) => Number.isNaN(ms)) ?? peers.sort((a, b) => a.ms - b.ms)[0];
}

/** The fastest npm peer's time over boxmin's: 0 if only the peer finished, and undefined if no peer did. */
export function leadOf(contest: Contest): number | undefined {
  const [own, peer] = [ownEntry(contest), fastestPeer(contest)];
  return peer && (hasFinished(own) ? peer.ms / own.ms : 0);
}
