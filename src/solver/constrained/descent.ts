import { zeros } from '../../pool.js';
import type { Evaluator, Iterate } from '../../problem/constraints/evaluator.js';
import { FADING } from '../../problem/differences/differences.js';
import type { Task } from '../../task.js';
import { lengthIn, maxAbs } from '../../vectors.js';
import { History } from '../history.js';
import { MEASUREMENT_REACH } from '../models/estimated-hessian.js';
import { type Course, DRIFTED, findDrift } from '../verdict/drift.js';
import type { Ending } from '../verdict/endings.js';
import { decide, type Finding, isStationary, NOISE_MARGIN } from '../verdict/verdict.js';
import type { Engine } from './engine.js';
import { examineCurvature, lookAround, updateNoise, WEAK } from './examination.js';
import { type Goal, unheldGradient } from './goal.js';
import { LagrangianHessian } from './hessian.js';
import type { Shape } from './least-curvature.js';
import { LineSearch } from './line-search.js';
import { type Prospect, progressOf } from './progress.js';
import { type Step, Subproblem } from './subproblem.js';

/** No step is longer than this many axes. After one that was cut, the limit is its length, and grows by this factor. */
const MOST_AXES = 10;
const RADIUS_GROWTH = 3;

/** Steps in a row that bring no visible fall, or that leave this share of the violation for want of a better one. */
const FRUITLESS_STEPS = 3;
const LITTLE_GAIN = 0.9;
const SHORT_SHARE = 0.1;
/** A step that is held to less than this many axes has as little to show. */
const CRAWL = 1e-5;

/** A descent moves to a point, or ends, or is blocked short of feasibility. */
export type Outcome = Iterate | Ending | 'blocked';

/** Sequential quadratic programming for one goal. It proposes points, and never moves the run. */
export class Descent {
  /** The rows' multipliers, and the program and step that they came from. */
  y: Float64Array;
  local!: Subproblem;
  step: Step | undefined;
  readonly history: History;
  private readonly hessian: LagrangianHessian;
  readonly lineSearch = new LineSearch();
  private hasBegun = false;
  private isUntested = true;
  private range = 0;
  private recentRange = 0;
  /** The last move that was cut, and how many times its length a step may have. */
  private cut: Float64Array | undefined;
  private allowance = 0;
  private lastFall = Infinity;
  private idleSteps = 0;
  private blockedSteps = 0;
  /** The rows' values since the last step that could meet them all. */
  private rivals: Float64Array[] = [];
  /** What has been done since the last visible fall. */
  private remedies = 0;
  private measured: { x: Float64Array; sides: Float64Array; shape: Shape | undefined } | undefined;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly engine: Engine,
    readonly goal: Goal,
    start: Iterate,
    private readonly tolerance: number,
  ) {
    this.hessian = new LagrangianHessian(evaluator, engine, goal);
    this.y = zeros(start.c.length);
    this.history = new History(start.x);
    this.history.f0 = goal.value(start);
  }

  /** Forgets the model, after the point has been moved for another goal. */
  restart(): void {
    this.hasBegun = false;
    this.cut = this.measured = undefined;
    this.idleSteps = this.blockedSteps = 0;
  }

  localAt(point: Iterate, radius = MOST_AXES): Subproblem {
    return new Subproblem(this.evaluator, this.engine, this.goal, point, this.hessian.B, Math.min(radius, MOST_AXES));
  }

  course(point: Iterate): Course {
    const { goal } = this;
    const { box, objective } = this.evaluator;
    const f = goal.value(point);
    // f may have risen on the way to feasibility, and the watch for a drift expects it to have fallen.
    const history = { ...this.history, f0: f + this.range };
    return { box, objective, history, point: { x: point.x, f, g: unheldGradient(goal, point, this.y) } };
  }

  *next(point: Iterate): Task<Outcome> {
    let isStuck = this.idleSteps >= FRUITLESS_STEPS;
    for (;;) {
      const step = yield* this.plan(point);
      const isFeasible = this.local.isFeasible();
      if (!isFeasible && this.blockedSteps >= FRUITLESS_STEPS) return 'blocked';
      const progress = step && this.progress(step, isStuck);
      if (progress && !isStuck && !(isFeasible && isStationary(progress) && !this.reachesBound(step))) {
        // The way to feasibility is priced by the model, so a first guess at that is corrected and not merely cut.
        const isTest = this.isUntested && !isFeasible;
        this.isUntested = false;
        const moved = yield* this.move(step, progress.error, !isTest);
        if (moved) return moved;
        if (isTest) this.hessian.stiffen(this.lineSearch.understatement);
        isStuck = !isTest;
        continue;
      }
      const outcome = yield* this.examine(step, progress);
      if (outcome) return outcome;
      isStuck = false;
      this.idleSteps = 0;
    }
  }

  private *plan(point: Iterate): Task<Step | undefined> {
    const { evaluator, goal, hessian, cut } = this;
    const { scales } = evaluator;
    this.range = Math.max(this.range, Math.abs(goal.value(point) - this.history.f0));
    if (!this.hasBegun) yield* hessian.beginAt(point);
    // A measured curvature is only right along the face, so its diagonal says nothing of the variables.
    else if (this.history.moves > 0 && !this.isNearMeasured(point))
      scales.follow(point.x, hessian.diagonal, Math.max(this.recentRange, Math.abs(goal.value(point))));
    this.hasBegun = true;
    this.local = this.localAt(point, cut && this.allowance * this.inAxes(cut));
    const step = this.local.solve(this.step?.solution.sides);
    // Rows in conflict have no multipliers.
    if (step && step.violation <= (1 - LITTLE_GAIN) * this.local.violation(point.c)) this.y = step.y;
    this.step = step;
    return step;
  }

  private inAxes(move: Float64Array): number {
    return lengthIn(move, this.evaluator.scales.axes);
  }

  private progress(step: Step, isStuck: boolean): Prospect {
    return progressOf(this.local, step, this.tolerance, this.range, isStuck);
  }

  /** A run ends exactly on its bounds, however little that gains. */
  private reachesBound({ d }: Step): boolean {
    const { box } = this.evaluator;
    const { x } = this.local.point;
    return this.local.reach(d).some((value, i) => value !== x[i] && box.side(i, value, 0) !== 0);
  }

  private *move(step: Step, error: number, mayCut: boolean): Task<Iterate | undefined> {
    const { local } = this;
    const { point } = local;
    const move = yield* this.lineSearch.search(local, step, error, mayCut);
    if (!move) return undefined;
    const { share, fall } = move;
    const next = move.point;
    const isLimited = maxAbs(step.solution.x) >= local.radius;
    this.record(next);
    yield* this.hessian.update(point, next, this.y);
    // Towards the edge of its domain f curves ever more. The model must learn that, for the rows know nothing of it.
    const isCut = share < 1 && (local.isFeasible() || !this.lineSearch.hasMetUndefined);
    if (isCut) [this.cut, this.allowance] = [step.d.map((entry) => share * entry), 1];
    else if (local.radius === MOST_AXES) this.cut = undefined;
    this.allowance *= RADIUS_GROWTH;
    const isCrawling =
      (share < 1 || isLimited || fall > LITTLE_GAIN * this.lastFall) && share * this.inAxes(step.d) < CRAWL;
    this.lastFall = fall;
    this.idleSteps = fall > NOISE_MARGIN * error && !isCrawling ? 0 : this.idleSteps + 1;
    if (this.idleSteps === 0) this.remedies = 0;
    // The axes follow the range, and must not hold back the very steps that would show it.
    if (isLimited && !this.cut) this.recentRange = Math.max(this.recentRange, local.cost);
    const isHampered = step.isElastic || (isCut && share < SHORT_SHARE);
    // The rows' units change with the point, so that each step of a cycle can seem to gain on the last.
    this.rivals = step.isElastic ? [...this.rivals, point.c] : [point.c];
    const hasGained = this.rivals.every((c) => local.violation(next.c) <= LITTLE_GAIN * local.violation(c));
    this.blockedSteps = hasGained || local.isFeasible() ? 0 : this.blockedSteps + Number(isHampered);
    return next;
  }

  private record(next: Iterate): void {
    const { goal, history } = this;
    const fall = goal.value(this.local.point) - goal.value(next);
    history.record(fall, 0);
    this.recentRange = Math.max(FADING * this.recentRange, Math.abs(fall));
  }

  /** Returns nothing if it has found a reason to try another step. */
  private *examine(step: Step | undefined, progress: Prospect | undefined): Task<Outcome | undefined> {
    const { evaluator, local, cut } = this;
    const { point } = local;
    const isFeasible = local.isFeasible();
    this.cut = undefined;
    if (evaluator.improve(point.x)) return void (yield* evaluator.differentiate(point, point));
    const least = progress ? NOISE_MARGIN * progress.error : 0;
    if (step && progress && isFeasible && !this.isMeasured(step)) {
      const found = yield* examineCurvature(local, step, this.hessian, progress.error, least);
      if (found && 'x' in found && (yield* this.leap(found))) return found;
      this.measured = {
        x: point.x,
        sides: local.held(step, WEAK),
        shape: found && 'direction' in found ? found : undefined,
      };
      return undefined;
    }
    const isSettled = step && progress && isFeasible && isStationary(progress);
    if (isSettled && cut) return undefined;
    if (!isSettled && (yield* this.remedy(point))) return undefined;
    if (!isFeasible) return 'blocked';
    if (!progress) return { kind: 'no-descent' };
    if (progress.isBlurred) return { kind: 'blurred' };
    let finding: Finding | undefined =
      !isSettled && this.lineSearch.hasMetUndefined ? { kind: 'undefined' } : undefined;
    const shape = this.measured?.shape;
    if (isSettled && shape) {
      const found = yield* lookAround(local, step, shape, Math.max(least, NOISE_MARGIN * progress.negligible));
      if (found && 'x' in found) return (yield* this.leap(found)) ? found : { kind: 'undefined' };
      finding = found;
    }
    return decide({ progress, finding, drift: findDrift(this.course(point), DRIFTED) });
  }

  /** For a run that is stuck: the noise is measured, and then the model starts afresh. */
  private *remedy(point: Iterate): Task<boolean> {
    const count = this.remedies++;
    if (count === 0 && (yield* updateNoise(this.local))) {
      this.measured = undefined;
      yield* this.evaluator.differentiate(point, point);
    }
    if (count === 1) this.restart();
    return count < 2;
  }

  /** For a lower point that no step has led to. */
  private *leap(next: Iterate): Task<boolean> {
    if (!(yield* this.evaluator.differentiate(next, this.local.point))) return false;
    this.measured = undefined;
    this.idleSteps = 0;
    this.record(next);
    return true;
  }

  private isNearMeasured({ x }: Iterate): boolean {
    const from = this.measured?.x;
    return !!from && this.inAxes(x.map((value, i) => value - from[i])) <= MEASUREMENT_REACH;
  }

  /** A limit that has let go since then opens a direction that was not measured. */
  private isMeasured({ solution: { sides } }: Step): boolean {
    const { measured } = this;
    const { point } = this.local;
    if (!measured || !this.isNearMeasured(point)) return false;
    return measured.x === point.x || measured.sides.every((side, k) => !side || sides[k]);
  }
}
