import { LocalRows } from '../../problem/constraints/local-rows.js';
import type { Task } from '../../task.js';
import { andThen, done } from '../../task.js';
import type { Control } from '../control.js';
import type { Parts } from '../solve.js';
import type { ConstrainedPosition } from '../sqp/position.js';
import { pointOf } from '../sqp/position.js';
import type { StepProgress } from '../sqp/progress.js';
import type { Sqp } from '../sqp/sqp.js';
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

/** f counts as unbounded only if the scaled violation stays below this. */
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

/**
 * Decides what follows when SQP stops: a run on the chart at a feasible point, and feasibility restoration elsewhere.
 */
export class ConstrainedExaminer<Own extends Parts> implements Examiner {
  /** SQP tests the gradient itself, so the loop does not. */
  readonly criteria = { ignoredTolerance: Infinity };
  /** The run that has given the ending. */
  last: ChartRun<Own> | undefined;
  /**
   * The lowest f at which a chart was left. A return to SQP requires a lower f, or the two could alternate for ever.
   */
  private lowest = Infinity;
  private remedies = 0;
  private walls: ReadonlySet<number> = new Set();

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
    const { lower, upper } = local.evaluator.rows;
    const touched = [...lower.keys()].filter((k) => local.touches(k));
    const isPlain = touched.every((k) => lower[k] === upper[k] && local.evaluator.functions.linear.includes(k));
    if (goal.chartFirst === 'never' || (goal.chartFirst === 'inside' && !isPlain)) return this.resume();
    if (touched.length > 0) yield* sqp.findScales();
    return yield* local.isFeasible() ? this.runOnChart(this.localRows()) : this.restore();
  }

  private localRows(): LocalRows {
    return new LocalRows(this.position.evaluator, this.position.current.iterate);
  }

  private resume(): Improved {
    this.sqp.isWaiting = false;
    return { kind: 'improved', point: this.position.current };
  }

  /** `progress` is undefined if SQP has not yet taken a step. */
  private *runOnChart(local: LocalRows, progress?: StepProgress): Task<Evidence | Improved> {
    const { position, sqp } = this;
    const chart = new Chart(local, progress && sqp.step?.solution, this.walls);
    // The walls of the first chart are left to SQP.
    if (progress) this.walls = chart.walls;
    // Only SQP can tell whether to release the constraints that a degenerate chart fixes, so it needs accurate
    // derivatives.
    if (chart.isDegenerate && progress && position.evaluator.improve(local.point.x)) return yield* this.differentiate();
    const margin = NOISE_MARGIN * Math.max(progress?.error ?? 0, position.objective.error(local.point));
    const enough = progress ? Math.min(this.lowest, local.point.f) - margin : Infinity;
    const run = new ChartRun(chart, position, this.goal, this.control, enough);
    const ending = this.unlessConstant(yield* run.solve(progress && sqp.hessian.B), chart);
    const status = statusOf(ending);
    this.lowest = Math.min(this.lowest, position.point.f);
    if (!run.isBlocked && status !== 'converged' && status !== 'stalled') return this.end(ending, run);
    yield* this.refresh(chart);
    const after = this.localRows();
    const isInDoubt = chart.isDegenerate || !after.isFeasible() || (run.hasMetWall && status === 'stalled');
    const hasGained = position.point.f < enough;
    if (run.isBlocked || (hasGained && (isInDoubt || chart.isOutdatedAt(after, position.current.y)))) {
      // SQP's model is discarded if it predicted no decrease and the chart found one, or if a known matrix can replace
      // it.
      if (this.goal.known || (run.isBlocked && progress && isStationary(progress))) sqp.restart();
      this.remedies = 0;
      return this.resume();
    }
    if (progress?.isBlurred && !hasGained) return this.end({ kind: 'blurred' }, run);
    return isInDoubt
      ? yield* this.confirm(ending, run, progress ?? NO_STEP, after.isFeasible())
      : this.end(ending, run);
  }

  /** A run that walls obstruct shows only that it found no lower f. SQP then decides whether x is stationary. */
  private *confirm(
    ending: Ending,
    run: ChartRun<Own>,
    progress: StepProgress,
    isFeasible: boolean,
  ): Task<Evidence | Improved> {
    const isAtWall = ending.kind === 'undefined' || ending.kind === 'no-descent';
    if (statusOf(ending) === 'stalled' && !isAtWall) return this.end(ending, run);
    const isMinimum = isFeasible && isStationary(progress);
    const minimum: Ending = isAtWall ? { kind: 'precision' } : ending;
    if (isMinimum && run.chart.isDegenerate) return this.end(minimum, run);
    if (progress.isCrawling && !isMinimum) return this.resume();
    return (yield* this.remedy()) ?? this.end(isMinimum ? minimum : { kind: 'no-descent' }, run);
  }

  /** A flat f is no failure if it is constant (a feasibility problem), or if some multiplier is not 0. */
  private unlessConstant(ending: Ending, { rank, variables }: Chart): Ending {
    const { spread, current, history } = this.position;
    const isConstant = this.goal.mayBeConstant || (Object.is(current.f, 0) && (rank > 0 || history.moves > 0));
    const isMinimum = current.y.some(Boolean) || (spread === 0 && isConstant);
    return ending.kind === 'flat' && isMinimum ? { kind: 'unused', variable: variables[0] } : ending;
  }

  /** Evaluates the derivatives and multipliers at the point where a run on a chart has ended. */
  private *refresh(chart: Chart): Task<void> {
    const { position } = this;
    const { evaluator, current } = position;
    const { x, c, g } = current.iterate;
    if (x === chart.local.point.x) return;
    const iterate =
      evaluator.objective.isCombined && chart.rank > 0 ? yield* evaluator.at(x, c) : { ...current.iterate };
    if (chart.rank === 0) iterate.J = yield* evaluator.jacobian(x, c);
    else if (!(yield* evaluator.differentiate(iterate, current.iterate))) iterate.g = g;
    const y = chart.reduce(iterate)?.y ?? current.y;
    for (const k of chart.slacks) y[k] = current.y[k];
    position.replace(pointOf(iterate, y, current.g));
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

  /**
   * For a run that is stuck without a verdict, tries in turn central differences, measuring the noise, and a new model.
   */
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
