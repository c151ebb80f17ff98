import { mapOf } from '../../pool.js';
import { LocalRows } from '../../problem/constraints/local-rows.js';
import { FADING } from '../../problem/differences/differences.js';
import type { Task } from '../../task.js';
import { lengthIn, maxAbs } from '../../vectors.js';
import type { Engine } from '../engine.js';
import type { Move, Outcome, Stepper } from '../steps/stepper.js';
import { SHORT_STEP } from '../steps/stepper.js';
import { isStationary } from '../verdict/verdict.js';
import { findScales } from './first-scales.js';
import type { KnownCurvature } from './hessian.js';
import { LagrangianHessian } from './hessian.js';
import type { Advance } from './merit-search.js';
import { MeritSearch } from './merit-search.js';
import type { ConstrainedPoint, ConstrainedPosition } from './position.js';
import { pointOf } from './position.js';
import type { StepProgress } from './progress.js';
import { progressOf } from './progress.js';
import type { Step } from './subproblem.js';
import { Subproblem } from './subproblem.js';

/** The largest trust-region radius, in semi-axes. */
const MOST_AXES = 10;
/** After a step was cut, the radius is its length, and then grows by this factor with each step. */
const RADIUS_GROWTH = 3;
/** SQP is stuck after this many hampered steps that did not reduce the violation. */
const FRUITLESS_STEPS = 3;
/** The violation counts as reduced once it falls to this fraction. */
const LITTLE_GAIN = 0.9;
/** A step is hampered if the linearised rows conflict, or if it is cut to less than this share. */
const SHORT_SHARE = 0.1;

/**
 * Sequential quadratic programming. It reports `'stuck'` where it can gain nothing, and a run on a chart then decides.
 */
export class Sqp implements Stepper {
  readonly shift = 0;
  trial!: ConstrainedPoint & Move;
  gain = 0;
  /** The last step that was solved for. Its active limits are the guess for the next. */
  step: Step | undefined;
  /** While this is set it takes no step, so that the examiner comes first. */
  isWaiting = true;
  readonly hessian: LagrangianHessian;
  private readonly search = new MeritSearch();
  private program: Subproblem | undefined;
  private hasScales = false;
  private hasBegun = false;
  private isUntested = true;
  /** The largest recent change of f, which sets the semi-axes. */
  private recentRange = 0;
  /** The last step that the line search cut, and the radius as a multiple of its length. */
  private cut: Float64Array | undefined;
  private allowance = 0;
  /** The lowest f at a feasible point. */
  private lowest = Infinity;
  private fruitlessSteps = 0;
  /** The rows' values since the last step that could meet them all. */
  private earlierValues: Float64Array[] = [];

  constructor(
    private readonly position: ConstrainedPosition,
    private readonly engine: Engine,
    known: KnownCurvature | undefined,
    private readonly tolerance: number,
  ) {
    this.hessian = new LagrangianHessian(position.evaluator, engine, known);
  }

  *next(): Task<Outcome> {
    while (!this.isWaiting && this.fruitlessSteps < FRUITLESS_STEPS) {
      const progress = yield* this.progress(false);
      const { step, program } = this;
      if (!progress || !step || !program) break;
      const isFeasible = program.local.isFeasible();
      if (isFeasible && (isStationary(progress) || this.isTooShort(step)) && !this.reachesBound(program, step)) break;
      // The penalty depends on B, so if the first infeasible step fails, B is rescaled instead of the step being cut.
      const isTest = this.isUntested && !isFeasible;
      this.isUntested = false;
      const advance = yield* this.search.search(program, step, progress.error, !isTest);
      if (advance) return yield* this.accept(program, step, advance);
      if (!isTest) break;
      this.hessian.stiffen(this.search.understatement);
      this.program = undefined;
    }
    return 'stuck';
  }

  /** The convergence measures of the step from the current point, or undefined if its subproblem has no solution. */
  *progress(isStuck: boolean): Task<StepProgress | undefined> {
    const { position } = this;
    const program = this.program?.local.point === position.current.iterate ? this.program : yield* this.plan();
    return this.step && progressOf(program, this.step, this.tolerance, position.spread, isStuck);
  }

  reset(): void {
    this.cut = this.program = undefined;
    this.fruitlessSteps = 0;
  }

  /** Forgets the model too, after the point has been moved by other means. */
  restart(): void {
    this.reset();
    this.hasBegun = false;
  }

  axes(): null {
    return null;
  }

  /** Sets the variables' scales, unless that has been done. */
  *findScales(): Task<void> {
    const { evaluator, current } = this.position;
    if (this.hasScales) return;
    this.hasScales = true;
    if (yield* findScales(evaluator, current.iterate)) yield* evaluator.differentiate(current.iterate, current.iterate);
  }

  private *plan(): Task<Subproblem> {
    const { hessian, cut } = this;
    const { evaluator, current, history } = this.position;
    const { iterate } = current;
    if (!this.hasBegun) {
      yield* this.findScales();
      yield* hessian.beginAt(iterate);
    } else if (history.moves > 0)
      evaluator.scales.follow(iterate.x, hessian.diagonal, Math.max(this.recentRange, Math.abs(iterate.f)));
    this.hasBegun = true;
    const radius = Math.min(cut ? this.allowance * lengthIn(cut, evaluator.scales.axes) : Infinity, MOST_AXES);
    this.program = new Subproblem(new LocalRows(evaluator, iterate), this.engine, hessian.B, radius);
    this.step = this.program.solve(this.step?.solution.sides);
    // Rounding error can make an update of a nearly singular B indefinite, and no later update would repair it.
    if (!(this.step && this.step.curvature >= 0) && !this.engine.factor(hessian.B, iterate.x.length)) {
      yield* hessian.beginAt(iterate);
      this.program = new Subproblem(this.program.local, this.engine, hessian.B, radius);
      this.step = this.program.solve(undefined);
    }
    // If only the trust region makes the subproblem infeasible, it is dropped. The line search can cut the longer step.
    if (this.step?.isElastic && !cut) {
      const far = new Subproblem(this.program.local, this.engine, hessian.B, Infinity);
      const step = far.solve(this.step.solution.sides);
      if (step && !step.isElastic) [this.program, this.step] = [far, step];
    }
    return this.program;
  }

  /** Whether the step is within the error of forward differences. */
  private isTooShort({ d }: Step): boolean {
    const { isForward, scales } = this.position.evaluator;
    return isForward && scales.lengthOf(d) <= SHORT_STEP;
  }

  /**
   * Whether the step puts a variable on a bound. It is then taken however little it gains, to end exactly on the bound.
   */
  private reachesBound({ local }: Subproblem, { d }: Step): boolean {
    const { box, point } = this.position;
    return local.reach(d).some((value, i) => value !== point.x[i] && box.side(i, value, 0) !== 0);
  }

  private *accept(program: Subproblem, step: Step, { point: next, share, fall }: Advance): Task<Outcome> {
    const { local, radius, cost } = program;
    const { point } = local;
    const isFeasible = local.isFeasible();
    // The multipliers of an elastic step that leaves much of the violation are meaningless, so the old ones stay.
    const y = step.violation <= (1 - LITTLE_GAIN) * local.violation(point.c) ? step.y : this.position.current.y;
    yield* this.hessian.update(point, next, y);
    const move = mapOf(next.x, (value, i) => value - point.x[i]);
    this.trial = Object.assign(pointOf(next, y), { step: move, length: this.position.scales.lengthOf(move) });
    // Where the multipliers vary wildly, as near a cusp, the merit function changes, and each step of a cycle can lower
    // it.
    this.gain = isFeasible ? Math.min(fall, this.lowest - next.f) : fall;
    if (isFeasible) this.lowest = Math.min(this.lowest, point.f);
    // An infeasible step that was cut at the edge of f's domain keeps its radius: B must learn the growing curvature
    // there, which the rows do not show.
    const isCut = share < 1 && (isFeasible || !this.search.hasMetUndefined);
    if (isCut) [this.cut, this.allowance] = [mapOf(step.d, (entry) => share * entry), 1];
    else if (radius >= MOST_AXES) this.cut = undefined;
    this.allowance *= RADIUS_GROWTH;
    this.recentRange = Math.max(FADING * this.recentRange, Math.abs(point.f - next.f));
    // f may be near 0 at an infeasible start, so its range includes the penalty on the remaining violation.
    this.recentRange = Math.max(this.recentRange, this.search.penalty * local.violation(next.c));
    // The semi-axes depend on the range, so it grows when they limit a step. Otherwise they could never grow.
    if (maxAbs(step.solution.x) >= radius && !this.cut) this.recentRange = Math.max(this.recentRange, cost);
    // The rows' units change with the point, so the violation is compared with all earlier values, to detect a cycle.
    this.earlierValues = step.isElastic ? [...this.earlierValues, point.c] : [point.c];
    const hasGained = this.earlierValues.every((c) => local.violation(next.c) <= LITTLE_GAIN * local.violation(c));
    const isHampered = step.isElastic || (isCut && share < SHORT_SHARE);
    this.fruitlessSteps = hasGained || isFeasible ? 0 : this.fruitlessSteps + Number(isHampered);
    return 'accepted';
  }
}
