import { copyOf, mapOf, zeros } from '../../pool.js';
import { lagrangianGradient } from '../../problem/constraints/evaluator.js';
import type { Point } from '../../problem/objective.js';
import { Scales } from '../../problem/scales.js';
import type { Task } from '../../task.js';
import type { Control, Monitor, Start } from '../control.js';
import { DEFAULT_TOLERANCE } from '../control.js';
import { History } from '../history.js';
import type { Formulation, Parts } from '../solve.js';
import { solve } from '../solve.js';
import type { ConstrainedPosition } from '../sqp/position.js';
import { pointOf } from '../sqp/position.js';
import type { Move, Stepper } from '../steps/stepper.js';
import type { Ending } from '../verdict/endings.js';
import { statusOf } from '../verdict/endings.js';
import type { Chart } from './chart.js';
import { ChartObjective, hasDerivatives } from './chart-objective.js';
import type { Goal } from './goal.js';

/** Before the first SQP step, a run leaves its chart after this many steps have hit a wall, by `chartFirst`. */
const FIRST_WALLS = { inside: 1, always: 3, never: 1 };

/** A solve on a chart, whose iterations are those of the constrained run. */
export class ChartRun<Own extends Parts> implements Monitor {
  parts: Own | undefined;
  /** Whether it stopped because its steps hit walls (see `Chart`), which SQP handles better. */
  isBlocked = false;
  /** Whether any point that it asked for was beyond a wall. */
  hasMetWall = false;
  private wallSteps = 0;
  private readonly start: Start;

  /** It stops at a wall only once f is below `enough`. */
  constructor(
    readonly chart: Chart,
    private readonly position: ConstrainedPosition,
    private readonly goal: Goal<Own>,
    private readonly control: Control,
    private readonly enough: number,
  ) {
    this.start = this.carryOn();
  }

  /** The current point in the chart's coordinates. */
  get coordinates(): Float64Array {
    return this.start.x;
  }

  /** Returns its ending, in terms of the run's own variables. */
  *solve(B: Float64Array | undefined): Task<Ending> {
    const { chart, start } = this;
    if (chart.box.n === 0) return { kind: 'tolerance' };
    const own = this.goal.onChart(chart, B);
    const formulation: Formulation<Own> = (from) => {
      const parts = own(from);
      if (from !== start) return parts;
      this.parts = parts;
      // SQP has already got as far as forward differences allow.
      if (B) parts.objective.differences?.improve(from.x);
      return parts;
    };
    const { ending, point, parts } = yield* solve(formulation, start, { ...this.control, monitor: this });
    this.hasMetWall ||= chart.hasMetWall;
    this.position.objective.setNoise(parts.objective.noise, this.position.current.iterate);
    if (point.f < Infinity) yield* this.moveTo(point, true);
    // If f never changed, this is a plateau, even where walls on all sides made it look like a minimum.
    const isLevel =
      parts.objective instanceof ChartObjective && !parts.objective.hasResponded && !chart.local.point.g.some(Boolean);
    const canMove = chart.box.unfixed().length > 0;
    return isLevel && canMove && statusOf(ending) === 'converged' ? { kind: 'flat' } : this.liftEnding(ending);
  }

  isSpent(): boolean {
    return this.control.monitor.isSpent();
  }

  *report(point: Point, move: Move, isAccepted: boolean, stepper?: Stepper): Task<boolean> {
    const { chart, position } = this;
    const hasMetWall = chart.hasMetWall;
    this.hasMetWall ||= hasMetWall;
    chart.hasMetWall = false;
    if (isAccepted) {
      const from = position.current.x;
      yield* this.moveTo(point, false);
      const step = mapOf(position.current.x, (value, i) => value - from[i]);
      if (yield* this.control.monitor.report(position.point, { ...position.current, step, length: move.length }, true))
        return true;
    }
    if (hasMetWall && stepper) this.wallSteps++;
    const patience = this.enough === Infinity ? FIRST_WALLS[this.goal.chartFirst] : 1;
    this.isBlocked = this.wallSteps >= patience && point.f < this.enough;
    return this.isBlocked;
  }

  /** The chart's start, with the scales and the history of the run so far. */
  private carryOn(): Start {
    const { chart, position } = this;
    const { box, rank } = chart;
    const { scales: own, history: past, objective, current } = position;
    const x = copyOf(chart.start);
    const scales = new Scales(box, x, own.given && chart.gather(own.given, () => 1));
    const history = new History(chart.gather(past.x0, () => 0));
    // A size that was guessed for a variable which has stayed small may be far too large.
    const sizes = mapOf(own.first, (size, i) =>
      Math.min(size, Math.max(Math.abs(past.x0[i]), Math.abs(current.x[i]), 1)),
    );
    if (past.moves > 0 || rank > 0)
      for (const [j, size] of chart.gather(sizes, () => 1).entries()) scales.expect(j, size);
    scales.follow(x);
    // An f that has risen to 0 needs a positive range for the scales. A large one would make feasible values
    // negligible.
    history.f0 = Math.max(past.f0, current.f + Math.min(position.spread, DEFAULT_TOLERANCE));
    const isKnown = hasDerivatives(chart) || (rank === 0 && past.moves === 0);
    const g = isKnown ? chart.reduce(current.iterate)?.g : undefined;
    return { x, box, scales, isRequired: false, history, f: g || !objective.isCombined ? current.f : undefined, g };
  }

  /**
   * Moves the constrained run to the chart's point. The Jacobian and the equalities' multipliers are those of the
   * chart's start, until the derivatives are evaluated again.
   */
  private *moveTo({ x: t, f, g: slopes }: Point, isLast: boolean): Task<void> {
    const { chart, position } = this;
    const { variables, slacks, local } = chart;
    const { x, c } = (yield* chart.lift(t, false)) ?? local.point;
    const { J } = local.point;
    const { g: first, y } = chart.reduce(local.point) as { g: Float64Array; y: Float64Array };
    // Differences leave out the coordinates that are fixed.
    const reduced = mapOf(slopes, (slope, j) => (chart.box.isFixed(j) && slope === 0 ? first[j] : slope));
    const lagrangian = zeros(x.length);
    for (let j = 0; j < variables.length; j++) lagrangian[variables[j]] = reduced[j];
    slacks.forEach((k, at) => {
      const j = variables.length + at;
      y[k] = chart.box.blocks(j, t[j], reduced[j]) ? reduced[j] / local.rowUnits[k] : 0;
    });
    const g = lagrangianGradient(
      { g: lagrangian, J },
      mapOf(y, (multiplier) => -multiplier),
    );
    const isStart = x === local.point.x;
    const point = pointOf(isStart && chart.rank > 0 ? local.point : { x, f, c, g, J }, y, lagrangian);
    this.goal.keep?.(x, { t, parts: this.parts as Own });
    if (isLast) position.replace(point);
    else position.moveTo(point, position.scales.lengthOf(mapOf(x, (value, i) => value - position.point.x[i])));
  }

  /**
   * Renumbers an ending's variable from the chart's to the problem's. A slack maps to the basic variable of its row.
   */
  private liftEnding(ending: Ending): Ending {
    const { variables, slacks, basis } = this.chart;
    const { variable: j } = ending;
    if (j === undefined) return ending;
    if (j < variables.length) return { ...ending, variable: variables[j] };
    const variable = basis.pivots.find(({ row }) => row === slacks[j - variables.length])?.variable as number;
    const value = this.position.point.x[variable];
    return { ...ending, variable, towards: Number.isFinite(ending.towards) ? value : Math.sign(value) * Infinity || 0 };
  }
}
