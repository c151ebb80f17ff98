import { copyOf, mapOf, zeros } from '../../pool.js';
import type { ConstraintFunctions } from '../../problem/constraints/functions.js';
import { LocalRows } from '../../problem/constraints/local-rows.js';
import type { Point } from '../../problem/objective.js';
import type { Task } from '../../task.js';
import { norm } from '../../vectors.js';
import type { Control, Monitor, Start } from '../control.js';
import type { ConstrainedPoint, ConstrainedPosition } from '../sqp/position.js';
import { pointOf } from '../sqp/position.js';
import { Subproblem } from '../sqp/subproblem.js';
import type { Move } from '../steps/stepper.js';
import type { Ending } from '../verdict/endings.js';
import { statusOf } from '../verdict/endings.js';
import { functionOnChart } from './chart-objective.js';
import type { Goal } from './goal.js';
import { Violation } from './violation.js';

/** Restoration ends once it has cut the sum of the squared violations to this fraction. */
const RESTORED = 0.01;
/**
 * The point of least violation depends on the rows' scaling, so it is sought again with new units up to this many
 * times.
 */
const MOST_REWEIGHTINGS = 3;
/** The scaling counts as unchanged if the violated rows' units have all changed alike, to within this factor. */
const SAME_UNIT = 1.1;
/** Infeasibility is real only if some row's violation is this many times its error. */
const CLEAR_CONFLICT = 100;

/** Solves a problem with constraints. */
export type ConstrainedSolver = (
  goal: Goal,
  functions: ConstraintFunctions,
  start: Start,
  control: Control,
) => Task<{ ending: Ending; point: ConstrainedPoint }>;

/**
 * Feasibility restoration: minimises the violation alone, keeping the linear rows if they are satisfied. Its iterations
 * count for the run.
 */
export class Restoration implements Monitor {
  private isRestored = false;
  private readonly local: LocalRows;
  private readonly violation: Violation;
  private readonly enough: number;

  /** With `mayBeBarred` it gives up where f is undefined, since only steps that use f can avoid such a region. */
  constructor(
    private readonly position: ConstrainedPosition,
    private readonly control: Control,
    private readonly mayBeBarred: boolean,
  ) {
    this.local = new LocalRows(position.evaluator, position.current.iterate);
    this.violation = new Violation(this.local, control.engine);
    this.enough = (RESTORED * norm(this.violation.shortfalls(this.local.point.c)) ** 2) / 2;
  }

  get isBarred(): boolean {
    return this.mayBeBarred && this.violation.hasMetUndefined;
  }

  /** Returns nothing if the run should go on. */
  *run(solve: ConstrainedSolver, count = 0): Task<Ending | undefined> {
    const { position, violation, control } = this;
    const { evaluator, box, scales } = position;
    const { x } = this.local.point;
    const kept = this.local.keptRows();
    const projected = kept.length < evaluator.functions.linear.length && this.project();
    if (projected) {
      const f = yield* violation.value(projected);
      const step = mapOf(projected, (value, i) => value - x[i]);
      const move = { x: projected, f, g: step, step, length: scales.lengthOf(step) };
      if (control.monitor.isSpent()) return { kind: 'max-iterations' };
      if (f >= 0) return (yield* this.moveTo(projected, move)) ? { kind: 'callback' } : undefined;
      if (this.isBarred) return undefined;
    }
    const onChart: Goal['onChart'] = (chart, B) => functionOnChart(chart, B, control.engine.backend);
    const { ending, point } = yield* solve(
      { objective: violation, known: violation, chartFirst: 'never', onChart },
      evaluator.functions.linearPart(kept.length > 0),
      { x: copyOf(x), box, scales: scales.within(box, x), isRequired: false },
      { ...control, tolerance: 0, monitor: this },
    );
    if (this.isRestored || this.isBarred) return undefined;
    const status = statusOf(ending);
    if (status !== 'converged' && status !== 'stalled' && status !== 'infeasible') return ending;
    const local = new LocalRows(evaluator, position.current.iterate);
    const { c } = local.point;
    if (local.isFeasible() && local.point.x !== x) return undefined;
    const isClear = c.some((_, k) => local.excess(c, k) > CLEAR_CONFLICT * local.errors[k]);
    // A violation that levels off far away may well be 0 on the other side.
    if (isClear && ending.kind === 'asymptote' && evaluator.functions.curved.length > 0)
      return { ...ending, kind: 'receding' };
    if (!isClear || (status !== 'converged' && ending.kind !== 'asymptote' && ending.kind !== 'flat'))
      return ending.kind === 'undefined' ? ending : { kind: 'no-descent' };
    const shortfalls = violation.shortfalls(c);
    const ratios = [...c.keys()]
      .filter((k) => shortfalls[k] !== 0)
      .map((k) => local.rowUnits[k] / this.local.rowUnits[k]);
    const isUneven = ratios.some((ratio) => ratio > SAME_UNIT * ratios[0] || ratios[0] > SAME_UNIT * ratio);
    if (isUneven && count < MOST_REWEIGHTINGS)
      return yield* new Restoration(position, control, false).run(solve, count + 1);
    const conflict = zeros(box.n + c.length);
    for (let i = 0; i < box.n; i++)
      if (box.blocks(i, point.x[i], point.g[i])) conflict[i] = point.g[i] * local.units[i];
    conflict.set(shortfalls, box.n);
    for (const [at, k] of kept.entries()) conflict[box.n + k] = point.y[at] * local.rowUnits[k];
    return { kind: 'infeasible', conflict };
  }

  isSpent(): boolean {
    return this.control.monitor.isSpent();
  }

  *report({ x, f }: Point, move: Move): Task<boolean> {
    if (yield* this.moveTo(x, move)) return true;
    this.isRestored = f <= this.enough;
    return this.isRestored || this.isBarred;
  }

  /** Returns whether the run is to stop. */
  private *moveTo(x: Float64Array, move: Move): Task<boolean> {
    const { position } = this;
    position.moveTo(pointOf(yield* this.violation.iterateAt(x), position.current.y), move.length);
    return yield* this.control.monitor.report(position.point, move, true);
  }

  /** The nearest point that satisfies the linear rows, if there is one. */
  private project(): Float64Array | undefined {
    const { local } = this;
    const d = new Subproblem(local, this.control.engine, zeros(local.units.length ** 2), Infinity).project();
    return d?.some(Boolean) ? local.reach(d) : undefined;
  }
}
