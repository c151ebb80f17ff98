// findRoot's calls beside those of SciPy's brentq, and its time beside plain bisection.
import {
  alefeldPotraShi,
  impliedVolatilities,
  type RootProblem,
  ratesOfReturn,
} from '../../examples/problems/roots.js';
import { formatCount, formatLead, formatTime, table } from '../../examples/table.js';
import { findRoot } from '../../src/index.js';
import { hasSciPy, type Python, startPython } from '../python.js';
import type { Settings } from '../settings.js';
import { timeSideBySide } from '../timing.js';

const DRAWS = 200;

/** brentq's default absolute tolerance, and the tightest settings that it takes. */
const BRENT_TOLERANCE = 2e-12;
const BRENT_TIGHTEST = { xtol: Number.MIN_VALUE, rtol: 4 * Number.EPSILON, maxiter: 5000 };

/** An answer is right if f changes sign within this distance, which allows for brentq's default and for noise. */
const NEAR = 1e-11;

/** Bisection stops here, as users write it, rather than take a thousand steps to a root at 0. */
const MOST_HALVINGS = 100;

type Solver = (problem: RootProblem) => number;

interface Calls {
  own: number;
  brentq: number | undefined;
}

export interface RootRow {
  kind: string;
  count: number;
  lastDigit: Calls;
  /** At brentq's default tolerance. */
  loose: Calls;
  /** Milliseconds for one root, to the last digit. */
  ms: number;
  bisectionMs: number;
}

function own(options?: { tolerance: number }): Solver {
  return ({ f, bracket }) => {
    const { x, converged } = findRoot(f, bracket, options);
    return converged ? x : NaN;
  };
}

function bisection({ f, bracket }: RootProblem): number {
  let [a, b] = bracket;
  const isRising = f(a) < 0;
  for (let k = 0; k < MOST_HALVINGS; k++) {
    const x = (a + b) / 2;
    if (x === a || x === b) break;
    const value = f(x);
    if (value === 0) return x;
    if (value < 0 === isRising) a = x;
    else b = x;
  }
  return a;
}

/** It calls the very same f, so that rounding treats both alike. */
function brentq(python: Python, options: object): Solver {
  return ({ f, bracket }) => {
    let answer = python.ask<{ x: number } | { root: number }>({ bracket, options });
    while ('x' in answer) answer = python.ask({ f: f(answer.x) });
    return answer.root;
  };
}

/** The calls of f for all the problems. Throws if an answer is not a root. */
function countCalls(name: string, solve: Solver, problems: RootProblem[]): number {
  let calls = 0;
  for (const [k, { f, bracket }] of problems.entries()) {
    const counted = (x: number): number => {
      calls++;
      return f(x);
    };
    const x = solve({ f: counted, bracket });
    if (!(Math.sign(f(x - NEAR)) * Math.sign(f(x + NEAR)) <= 0 || f(x) === 0))
      throw new Error(`${name} gives ${x} for problem ${k}, which is no root`);
  }
  return calls;
}

function measure(kind: string, problems: RootProblem[], python: Python | undefined): RootRow {
  const compare = (solve: Solver, options: object): Calls => ({
    own: countCalls('findRoot', solve, problems),
    brentq: python && countCalls('brentq', brentq(python, options), problems),
  });
  const lastDigit = compare(own(), BRENT_TIGHTEST);
  const loose = compare(own({ tolerance: BRENT_TOLERANCE }), { xtol: BRENT_TOLERANCE });
  countCalls('bisection', bisection, problems);
  const times = timeSideBySide([own(), bisection].map((solve) => () => problems.map((problem) => solve(problem))));
  const [ms, bisectionMs] = times.map((time) => time / problems.length);
  return { kind, count: problems.length, lastDigit, loose, ms, bisectionMs };
}

export function rootTable(rows: RootRow[]): string {
  const cells = ({ own, brentq }: Calls): string[] => [formatCount(own), brentq ? formatCount(brentq) : '–'];
  return table(
    ['problems', 'roots', 'calls to the last digit', 'brentq', 'calls to 2e-12', 'brentq', 'time', 'bisection', 'lead'],
    rows.map(({ kind, count, lastDigit, loose, ms, bisectionMs }) => [
      kind,
      count,
      ...cells(lastDigit),
      ...cells(loose),
      formatTime(ms),
      formatTime(bisectionMs),
      formatLead(bisectionMs / ms),
    ]),
  );
}

export async function benchRoots({ peers, seed, print }: Settings): Promise<RootRow[]> {
  const python = peers && hasSciPy() ? startPython('bench/roots/brentq.py', 1) : undefined;
  const rows = [
    measure('Alefeld, Potra and Shi', alefeldPotraShi(), python),
    measure('implied volatilities', impliedVolatilities(DRAWS, seed), python),
    measure('rates of return', ratesOfReturn(DRAWS, seed), python),
  ];
  print(rootTable(rows));
  return rows;
}
