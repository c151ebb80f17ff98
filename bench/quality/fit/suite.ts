import { table } from '../../../examples/table.js';
import { curveFit } from '../../../src/index.js';
import { hasSciPy, runPython } from '../../python.js';
import type { Settings } from '../../settings.js';
import { seedOf } from '../problem.js';
import { type FitCase, fitCases } from './cases.js';
import { curveTape } from './curves.js';
import { type Answer, FitJudge, type FitOutcome } from './judge.js';
import { roughFitCases } from './rough-starts.js';

export interface FitQualityRow {
  kind: string;
  solver: string;
  runs: number;
  solved: number;
  falseSuccesses: number;
  /** Success claimed on a plateau or an asymptote. */
  flat: number;
  /** Solved, with a standard error that is more than 10% off. */
  wrongErrors: number;
  /** The median, over the solved. */
  calls: number;
}

export function answerOf({ curve, xs, ys, p0, lower }: FitCase, fit = curveFit, options: object = {}): Answer {
  const tape = curveTape(curve);
  const point = new Float64Array(p0.length + 1);
  const model = (t: number, params: Float64Array): number => {
    point.set(params);
    point[params.length] = t;
    return tape.f(point);
  };
  try {
    const { x, converged, standardErrors, parameterStatus, evaluations } = fit(model, xs, ys, p0, {
      lower,
      ...options,
    });
    const errors = parameterStatus.map((status, i) => (status === 'estimated' ? standardErrors[i] : null));
    return { x: [...x], converged, errors, calls: evaluations.f };
  } catch (error) {
    // A rough start can make the model overflow, and is then refused.
    if (!(error instanceof RangeError)) throw error;
    return { x: p0, converged: false, errors: [], calls: 1 };
  }
}

export function sciPyAnswers(cases: FitCase[]): Answer[] {
  const input = cases.map(({ curve, xs, ys, p0, lower = [] }) => ({ formula: curve.formula, xs, ys, p0, lower }));
  return runPython('bench/quality/fit/curve_fit.py', [], Buffer.from(JSON.stringify(input)));
}

/** A row for each kind of curve, and one for all. */
export function judgeAnswers(solver: string, cases: FitCase[], answers: Answer[]): FitQualityRow[] {
  const all = cases.map((fit, k) => {
    const judge = new FitJudge(fit);
    const outcome = judge.outcome(answers[k]);
    const isWrong = outcome === 'solved' && judge.hasWrongError(answers[k]);
    return { kind: fit.curve.kind, outcome, isWrong, calls: answers[k].calls };
  });
  return [...new Set(all.map(({ kind }) => kind)), 'all'].map((kind) => {
    const runs = all.filter((run) => kind === 'all' || run.kind === kind);
    const ending = (outcome: FitOutcome): typeof runs => runs.filter((run) => run.outcome === outcome);
    const calls = ending('solved').map((run) => run.calls);
    return {
      kind,
      solver,
      runs: runs.length,
      solved: calls.length,
      falseSuccesses: ending('false success').length,
      flat: ending('flat').length,
      wrongErrors: runs.filter((run) => run.isWrong).length,
      calls: calls.sort((a, b) => a - b)[calls.length >> 1],
    };
  });
}

export function fitQualityTable(rows: FitQualityRow[]): string {
  return table(
    ['curves', 'solver', 'fits', 'solved', 'false successes', 'success on a flat', 'wrong errors', 'median calls'],
    rows.map((row) => [
      row.kind,
      row.solver,
      row.runs,
      row.solved,
      row.falseSuccesses,
      row.flat,
      row.wrongErrors,
      row.calls,
    ]),
  );
}

export async function benchFitQuality({ peers, seed, print }: Settings): Promise<FitQualityRow[]> {
  const cases = [...fitCases(seedOf(seed, 1)), ...roughFitCases(seedOf(seed, 1))];
  const answers = cases.map((fit) => answerOf(fit));
  const own = judgeAnswers('boxmin', cases, answers);
  const peer = peers && hasSciPy() ? judgeAnswers('SciPy', cases, sciPyAnswers(cases)) : [];
  const rows = own.flatMap((row, k) => [row, ...peer.slice(k, k + 1)]);
  print(fitQualityTable(rows));
  return rows;
}
