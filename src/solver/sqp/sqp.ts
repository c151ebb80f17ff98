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

/** No step is longer than this many axes. After one that was cut, the limit is its length, and grows by this factor. */
const MOST_AXES = 10;
const RADIUS_GROWTH = 3;
/** It is stuck after this many steps that were hampered, and left this share of the violation. */
const FRUITLESS_STEPS = 3;
const LITTLE_GAIN = 0.9;
/** A step is hampered if the linearised rows conflict, or if it is cut to less than this share. */
const SHORT_SHARE = 0.1;

/** Sequential quadratic programming. It is stuck where it has nothing to gain, and leaves the verdict to a chart. */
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
  /** The changes of f of late, which the axes follow. */
  private recentRange = 0;
  /** The last move that was cut, and how many times its length a step may have. */
  private cut: Float64Array | undefined;
  private allowance = 0;
  /** Of f at the feasible points. */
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
      // The way to feasibility is priced by the model, so a first guess at that is corrected and not merely cut.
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

  /** What the step from the current point says. There is none if its program has no solution. */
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
    // Rounding can spoil an update of a nearly singular matrix, and no later one would mend that.
    if (!(this.step && this.step.curvature >= 0) && !this.engine.factor(hessian.B, iterate.x.length)) {
      yield* hessian.beginAt(iterate);
      this.program = new Subproblem(this.program.local, this.engine, hessian.B, radius);
      this.step = this.program.solve(undefined);
    }
    // Rows that only the radius sets in conflict are met by a longer step, which the line search can cut.
    if (this.step?.isElastic && !cut) {
      const far = new Subproblem(this.program.local, this.engine, hessian.B, Infinity);
      const step = far.solve(this.step.solution.sides);
      if (step && !step.isElastic) [this.program, this.step] = [far, step];
    }
    return this.program;
  }

  /** Forward differences cannot guide it. */
  private isTooShort({ d }: Step): boolean {
    const { isForward, scales } = this.position.evaluator;
    return isForward && scales.lengthOf(d) <= SHORT_STEP;
  }

  /** A run ends exactly on its bounds, however little that gains. */
  private reachesBound({ local }: Subproblem, { d }: Step): boolean {
    const { box, point } = this.position;
    return local.reach(d).some((value, i) => value !== point.x[i] && box.side(i, value, 0) !== 0);
  }

  private *accept(program: Subproblem, step: Step, { point: next, share, fall }: Advance): Task<Outcome> {
    const { local, radius, cost } = program;
    const { point } = local;
    const isFeasible = local.isFeasible();
    // Rows in conflict have no multipliers.
    const y = step.violation <= (1 - LITTLE_GAIN) * local.violation(point.c) ? step.y : this.position.current.y;
    yield* this.hessian.update(point, next, y);
    const move = mapOf(next.x, (value, i) => value - point.x[i]);
    this.trial = Object.assign(pointOf(next, y), { step: move, length: this.position.scales.lengthOf(move) });
    // Where the multipliers jump about, as near a cusp, each step of a cycle can lower a merit function of its own.
    this.gain = isFeasible ? Math.min(fall, this.lowest - next.f) : fall;
    if (isFeasible) this.lowest = Math.min(this.lowest, point.f);
    // Towards the edge of its domain f curves ever more. The model must learn that, for the rows know nothing of it.
    const isCut = share < 1 && (isFeasible || !this.search.hasMetUndefined);
    if (isCut) [this.cut, this.allowance] = [mapOf(step.d, (entry) => share * entry), 1];
    else if (radius >= MOST_AXES) this.cut = undefined;
    this.allowance *= RADIUS_GROWTH;
    this.recentRange = Math.max(FADING * this.recentRange, Math.abs(point.f - next.f));
    // f may be near 0 at an infeasible start, and says nothing of its range until the rows have been paid for.
    this.recentRange = Math.max(this.recentRange, this.search.penalty * local.violation(next.c));
    // The axes follow the range, and must not hold back the very steps that would show it.
    if (maxAbs(step.solution.x) >= radius && !this.cut) this.recentRange = Math.max(this.recentRange, cost);
    // The rows' units change with the point, so that each step of a cycle can seem to gain on the last.
    this.earlierValues = step.isElastic ? [...this.earlierValues, point.c] : [point.c];
    const hasGained = this.earlierValues.every((c) => local.violation(next.c) <= LITTLE_GAIN * local.violation(c));
    const isHampered = step.isElastic || (isCut && share < SHORT_SHARE);
    this.fruitlessSteps = hasGained || isFeasible ? 0 : this.fruitlessSteps + Number(isHampered);
    return 'accepted';
  }
}
