import { LocalRows } from '../../problem/constraints/local-rows.js';
import type { Task } from '../../task.js';
import { andThen, done } from '../../task.js';
import type { Control } from '../control.js';
import type { Parts } from '../solve.js';
import type { ConstrainedPosition } from '../steps/sqp/position.js';
import { pointOf } from '../steps/sqp/position.js';
import type { StepProgress } from '../steps/sqp/progress.js';
import type { Sqp } from '../steps/sqp/sqp.js';
import type { Ending } from '../verdict/endings.js';
import { statusOf } from '../verdict/endings.js';
import type { Examiner } from '../verdict/examiner.js';
import type { Improved } from '../verdict/probe.js';
import type { Drift, Evidence } from '../verdict/verdict.js';
import { isStationary, NOISE_MARGIN } from '../verdict/verdict.js';
import { Chart } from './chart.js';
import { ChartRun } from './chart-run.js';
import type { Goal } from './goal.js';
import type { ConstrainedSolver } from './restoration.js';
import { Restoration } from './restoration.js';
import { measureRowNoise } from './row-noise.js';

/** f falls without limit only if the violation, in axes, stays below this. */
const NEARLY_FEASIBLE = 1e-3;

const NO_STEP: StepProgress = {
  isStuck: true,
  isGradientSmall: false,
  isStepShort: false,
  isReductionSmall: false,
  isBlurred: false,
  predicted: Infinity,
  error: 0,
};

/** Where SQP ends, a feasible point gets the verdict of a run on its chart, and any other a restoration. */
export class ConstrainedExaminer<Own extends Parts> implements Examiner {
  /** The stepper knows when the gradient is small. */
  readonly criteria = { ignoredTolerance: Infinity };
  /** The run that has given the ending. */
  last: ChartRun<Own> | undefined;
  /** f where a chart was last left. Going back to SQP must gain on that, or the two could take turns for ever. */
  private lowest = Infinity;
  private remedies = 0;

  constructor(
    private readonly position: ConstrainedPosition,
    private readonly sqp: Sqp,
    private readonly goal: Goal<Own>,
    private readonly control: Control,
    private readonly solve: ConstrainedSolver,
  ) {}

  /** A chart has differences of its own. */
  improveGradient(): Task<undefined> {
    return done(undefined);
  }

  progress(isStuck: boolean): Task<StepProgress> {
    return this.sqp.isWaiting ? done(NO_STEP) : andThen(this.sqp.progress(isStuck), (progress) => progress ?? NO_STEP);
  }

  *explainRunaway(drift: Drift): Task<Evidence | Improved> {
    const local = this.localRows();
    return local.violation(local.point.c) < NEARLY_FEASIBLE ? { cause: 'runaway', drift } : yield* this.restore();
  }

  *examine(progress: StepProgress): Task<Evidence | Improved> {
    const { sqp, goal } = this;
    const local = this.localRows();
    if (!sqp.isWaiting) return yield* local.isFeasible() ? this.runOnChart(local, progress) : this.restore();
    if (goal.chartFirst === 'inside' && local.point.c.every((_, k) => !local.touches(k)))
      return yield* this.runOnChart(local);
    if (goal.chartFirst !== 'always') return this.resume();
    if (local.point.c.some((_, k) => local.touches(k))) yield* sqp.findScales();
    return yield* local.isFeasible() ? this.runOnChart(this.localRows()) : this.restore();
  }

  private localRows(): LocalRows {
    return new LocalRows(this.position.evaluator, this.position.current.iterate);
  }

  private resume(): Improved {
    this.sqp.isWaiting = false;
    return { kind: 'improved', point: this.position.current };
  }

  /** Without `progress` SQP has not yet had its turn. */
  private *runOnChart(local: LocalRows, progress?: StepProgress): Task<Evidence | Improved> {
    const { position, sqp } = this;
    const { evaluator } = position;
    const chart = new Chart(local, progress && sqp.step?.solution);
    // Only SQP can tell whether the limits that a degenerate chart holds should be let go.
    if (chart.isDegenerate && progress && evaluator.improve(local.point.x)) return yield* this.differentiate();
    const margin = NOISE_MARGIN * Math.max(progress?.error ?? 0, position.objective.error(local.point));
    const enough = progress ? Math.min(this.lowest, local.point.f) - margin : Infinity;
    const run = new ChartRun(chart, position, this.goal, this.control, enough);
    const ending = yield* run.solve(progress && sqp.hessian.B);
    const status = statusOf(ending);
    const hasGained = position.point.f < enough;
    this.lowest = Math.min(this.lowest, position.point.f);
    if (!run.isBlocked && status !== 'converged' && status !== 'stalled') return this.end(ending, run);
    const isFeasible = yield* this.refresh(chart);
    const isInDoubt = chart.isDegenerate || !isFeasible || (run.hasMetWall && status === 'stalled');
    if (run.isBlocked || (isInDoubt && hasGained)) {
      this.remedies = 0;
      if (this.goal.known) sqp.restart();
      return this.resume();
    }
    if (progress?.isBlurred && !hasGained) return this.end({ kind: 'blurred' }, run);
    if (!isInDoubt) return this.end(this.unlessFlat(ending, chart), run);
    const isAtWall = ending.kind === 'undefined' || ending.kind === 'no-descent';
    if (status === 'stalled' && !isAtWall && ending.kind !== 'flat') return this.end(ending, run);
    if (progress && isStationary(progress) && isFeasible)
      return this.end(isAtWall ? { kind: 'precision' } : this.unlessFlat(ending, chart), run);
    if (progress?.isCrawling) return this.resume();
    return (yield* this.remedy()) ?? this.end({ kind: 'no-descent' }, run);
  }

  /** A constant f asks only for a feasible point, and one that responds across the constraints is on no plateau. */
  private unlessFlat(ending: Ending, { rank, variables }: Chart): Ending {
    const { spread, current, history } = this.position;
    const isMinimum =
      current.y.some(Boolean) || (spread === 0 && (rank > 0 || history.moves > 0 || this.goal.mayBeConstant));
    return ending.kind === 'flat' && isMinimum ? { kind: 'unused', variable: variables[0] } : ending;
  }

  /** Takes the derivatives where a chart has left the run, and the multipliers from them. Returns whether it is feasible. */
  private *refresh(chart: Chart): Task<boolean> {
    const { position } = this;
    const { evaluator, current } = position;
    const { x, c, g } = current.iterate;
    if (x === chart.local.point.x) return true;
    const iterate =
      evaluator.objective.isCombined && chart.rank > 0 ? yield* evaluator.at(x, c) : { ...current.iterate };
    if (chart.rank === 0) iterate.J = yield* evaluator.jacobian(x, c);
    else if (!(yield* evaluator.differentiate(iterate, current.iterate))) iterate.g = g;
    const y = chart.reduce(iterate)?.y ?? current.y;
    for (const k of chart.slacks) y[k] = current.y[k];
    position.replace(pointOf(iterate, y, current.g));
    return this.localRows().isFeasible();
  }

  private *restore(): Task<Evidence | Improved> {
    const { sqp } = this;
    const restoration = new Restoration(this.position, this.control, sqp.isWaiting);
    const ending = yield* restoration.run(this.solve);
    sqp.restart();
    if (!ending)
      return sqp.isWaiting && !restoration.isBarred
        ? { kind: 'improved', point: this.position.current }
        : this.resume();
    return (statusOf(ending) === 'stalled' && (yield* this.remedy())) || { cause: 'decided', ending };
  }

  /** For a run that is stuck short of a verdict: central differences, then the noise, and then a fresh model. */
  private *remedy(): Task<Improved | undefined> {
    const { evaluator, point } = this.position;
    if (evaluator.isForward && evaluator.improve(point.x)) return yield* this.differentiate();
    if (++this.remedies > 2) return undefined;
    if (this.remedies === 1) yield* measureRowNoise(this.localRows());
    else this.sqp.restart();
    return yield* this.differentiate();
  }

  private *differentiate(): Task<Improved> {
    const { position } = this;
    const { iterate, y } = position.current;
    yield* position.evaluator.differentiate(iterate, iterate);
    position.replace(pointOf(iterate, y));
    return this.resume();
  }

  private end(ending: Ending, run: ChartRun<Own>): Evidence {
    this.last = run;
    return { cause: 'decided', ending };
  }
}
