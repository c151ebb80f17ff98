// Small problems with exact derivatives, beside nlopt-js's SLSQP.
import { formatLead, formatTime, table } from '../../examples/table.js';
import { minimize } from '../../src/index.js';
import { loadNlopt, type Nlopt, type NloptFunction } from '../nlopt.js';
import { isMinimum } from '../quality/constrained/judge.js';
import type { ConstrainedProblem, Formula } from '../quality/constrained/problem.js';
import { constrainedKinds } from '../quality/constrained/problems.js';
import { restate } from '../quality/constrained/variants.js';
import type { Point } from '../quality/problem.js';
import type { Settings } from '../settings.js';
import { timeSideBySide } from '../timing.js';

/** The peer gets the loosest of these that solves the problem. */
const TOLERANCES = [1e-6, 1e-8, 1e-10, 1e-14];
const ROW_TOLERANCE = 1e-8;
const MOST_EVALUATIONS = 5000;
const ROUNDS = 5;

export interface NonlinearRow {
  kind: string;
  /** Milliseconds, for a solver that ends at a minimum. */
  own: number | undefined;
  peer: number | undefined;
}

function slsqp(library: Nlopt, { objective, rows, x0, lower, upper }: ConstrainedProblem, tolerance: number): Point {
  const signed =
    (formula: Formula, sign: number, limit: number): NloptFunction =>
    (x, g) => {
      if (g) formula.gradient(x, g.fill(0));
      for (let i = 0; g && i < g.length; i++) g[i] *= sign;
      return sign * (formula.f(x) - limit);
    };
  library.GC.flush();
  const optimizer = new library.Optimize(library.Algorithm.LD_SLSQP, x0.length);
  optimizer.setLowerBounds(lower);
  optimizer.setUpperBounds(upper);
  optimizer.setMaxeval(MOST_EVALUATIONS);
  const last = Float64Array.from(x0);
  optimizer.setMinObjective((x, g) => {
    last.set(x);
    if (g) objective.gradient(x, g.fill(0));
    return objective.f(x);
  }, tolerance);
  for (const { formula, lower: low, upper: high } of rows) {
    if (low === high) optimizer.addEqualityConstraint(signed(formula, 1, low), ROW_TOLERANCE);
    else
      optimizer.addInequalityConstraint(
        high < Infinity ? signed(formula, 1, high) : signed(formula, -1, low),
        ROW_TOLERANCE,
      );
  }
  try {
    return optimizer.optimize(x0).x;
  } catch {
    // This build throws where NLopt would report that rounding has stopped it, perhaps at the minimum.
    return last;
  }
}

function measure(kind: string, problem: ConstrainedProblem, library: Nlopt | undefined): NonlinearRow {
  const { f, start, options } = restate(problem, 'plain', 0, true);
  const { x, converged } = minimize(f, start, options);
  const own = converged && isMinimum(problem, x) ? () => minimize(f, start, options) : undefined;
  const settings = library ? TOLERANCES.map((tolerance) => () => slsqp(library, problem, tolerance)) : [];
  const peer = settings.find((solve) => isMinimum(problem, solve()));
  const times = timeSideBySide(
    [own, peer].filter((solve) => solve !== undefined),
    ROUNDS,
  );
  return { kind, own: own && times[0], peer: peer && times.at(-1) };
}

export function nonlinearTable(rows: NonlinearRow[]): string {
  const cells = [...new Set(rows.map(({ kind }) => kind)), 'all'].map((kind) => {
    const group = rows.filter((row) => kind === 'all' || row.kind === kind);
    const both = group.filter(({ own, peer }) => own && peer);
    const sides = ['own', 'peer'] as const;
    const [own, peer] = sides.map((side) =>
      Math.exp(both.reduce((sum, row) => sum + Math.log(row[side] ?? 0), 0) / both.length),
    );
    const times = both.length > 0 ? [formatTime(own), formatTime(peer), formatLead(peer / own)] : ['–', '–', '–'];
    return [kind, group.length, ...sides.map((side) => group.filter((row) => row[side]).length), ...times];
  });
  return table(['problems', 'count', 'solved: boxmin', 'nlopt-js', 'time: boxmin', 'nlopt-js', 'lead'], cells);
}

export async function benchNonlinear({ peers, print }: Settings): Promise<NonlinearRow[]> {
  const library = peers ? await loadNlopt() : undefined;
  const rows = Object.entries(constrainedKinds()).flatMap(([kind, problems]) =>
    problems.filter(({ best }) => typeof best === 'number').map((problem) => measure(kind, problem, library)),
  );
  print(nonlinearTable(rows));
  return rows;
}
