import { reportPoint } from '../../api/run/report.js';
import type { Run } from '../../api/run/run.js';
import { copyOf, zeros } from '../../pool.js';
import type { Evaluator, Iterate } from '../../problem/constraints/evaluator.js';
import { asHalt, type Task } from '../../task.js';
import { findRunaway } from '../verdict/drift.js';
import { type Ending, statusOf } from '../verdict/endings.js';
import { decide } from '../verdict/verdict.js';
import { Descent } from './descent.js';
import type { Engine } from './engine.js';
import { findScales } from './first-scales.js';
import { type KnownCurvature, LeastViolation, leastValue, unheldGradient } from './goal.js';

/** A restoration hands the run back once it has cut the sum of the squared excesses to this share. */
const RESTORED = 0.01;
/** A least violation depends on the rows' units, which are taken anew where it ends, up to this many times. */
const MOST_REWEIGHTINGS = 3;
const SAME_UNIT = 1.1;
/** A conflict is real if a row misses its limit by this many errors. */
const CLEAR_CONFLICT = 100;
/** f falls without limit only if the violation, in axes, stays below this. */
const NEARLY_FEASIBLE = 1e-3;

/** The multipliers of the least violation, the bounds' first. */
export interface Conflict {
  readonly kind: 'infeasible';
  readonly y: Float64Array;
}

/** What sets one kind of objective apart. */
export interface Aim {
  readonly known: KnownCurvature | undefined;
  /** Stands in for the loop's own, which it may call. */
  advance?(loop: ConstrainedLoop, main: Descent): Task<Ending | Conflict | undefined>;
}

interface Restoration {
  readonly goal: LeastViolation;
  readonly descent: Descent;
  readonly count: number;
}

/** The loop for constraints. It lowers f, and where that is blocked short of feasibility, the violation alone. */
export class ConstrainedLoop {
  iterations = 0;
  point: Iterate;
  main: Descent | undefined;
  restoration: Restoration | undefined;

  constructor(
    private readonly run: Run,
    private readonly evaluator: Evaluator,
    private readonly engine: Engine,
    private readonly aim: Aim,
  ) {
    const { A, m, n } = evaluator.rows;
    const [c, g] = [m, n].map((length) => zeros(length).fill(Number.NaN));
    this.point = { x: copyOf(run.x), f: Number.NaN, c, g, J: A };
  }

  /** The gradient without the part that the constraints hold. */
  unheld(): Float64Array {
    const { main, point } = this;
    return main ? unheldGradient(main.goal, point, main.y) : point.g;
  }

  *solve(): Task<Ending | Conflict> {
    try {
      const main = yield* this.start();
      while (main) {
        const ending = yield* this.aim.advance?.(this, main) ?? this.advance(main);
        if (ending) return ending;
      }
      return { kind: 'undefined' };
    } catch (error) {
      const halt = asHalt(error, this.run.caller.signal);
      if (!halt) throw error;
      return { kind: halt.reason };
    }
  }

  /** A start where a function is undefined is an error, but for a further start. */
  private *start(): Task<Descent | undefined> {
    const { evaluator, run } = this;
    const point = yield* evaluator.at(this.point.x);
    this.point = point;
    if (!(Number.isFinite(point.f) && (yield* evaluator.differentiate(point, point)))) {
      this.point = { ...point, f: Infinity };
      if (run.first) return undefined;
      evaluator.functions.checkStart(point.c, point.J);
      evaluator.objective.refuseStart(point.f, point.g);
    }

    if (yield* findScales(evaluator, point)) yield* evaluator.differentiate(point, point);
    this.main = new Descent(evaluator, this.engine, leastValue(evaluator, this.aim.known), point, run.limits.tolerance);
    return this.main;
  }

  *advance(main: Descent): Task<Ending | Conflict | undefined> {
    const { point, restoration, run } = this;
    if (run.caller.signal?.aborted) return { kind: 'aborted' };
    const drift = !restoration && this.iterations > 0 && findRunaway(main.course(point), true);
    if (drift && main.local.violation(point.c) < NEARLY_FEASIBLE) return decide({ cause: 'runaway', drift });
    if (this.iterations >= run.limits.maxIterations) return { kind: 'max-iterations' };
    const outcome = drift ? 'blocked' : yield* (restoration?.descent ?? main).next(point);
    if (outcome === 'blocked') return restoration ? { kind: 'no-descent' } : this.restore(main, 0);
    if ('kind' in outcome) return restoration ? this.endRestoration(main, restoration, outcome) : outcome;
    if (restoration && restoration.goal.value(outcome) <= RESTORED * restoration.descent.history.f0) this.resume(main);
    return yield* this.moveTo(outcome);
  }

  restore(main: Descent, count: number): undefined {
    const { evaluator, engine, point } = this;
    const { rowUnits, kept } = main.localAt(point);
    const goal = new LeastViolation(evaluator, engine, rowUnits, kept);
    this.restoration = { goal, count, descent: new Descent(evaluator, engine, goal, point, 0) };
  }

  resume(main: Descent): undefined {
    this.restoration = undefined;
    main.restart();
  }

  private endRestoration(
    main: Descent,
    { goal, descent, count }: Restoration,
    ending: Ending,
  ): Ending | Conflict | undefined {
    const { point, evaluator } = this;
    const local = main.localAt(point);
    if (local.isFeasible() && descent.history.moves > 0) return this.resume(main);
    const shortfalls = goal.shortfalls(point);
    const isClear = point.c.some((_, k) => local.excess(point.c, k) > CLEAR_CONFLICT * local.rowErrors[k]);
    if (!isClear || (statusOf(ending) !== 'converged' && ending.kind !== 'asymptote'))
      return ending.kind === 'undefined' ? ending : { kind: 'no-descent' };
    const ratios = [...shortfalls.keys()]
      .filter((k) => shortfalls[k] !== 0)
      .map((k) => local.rowUnits[k] / goal.units[k]);
    const isUneven = ratios.some((ratio) => ratio > SAME_UNIT * ratios[0] || ratios[0] > SAME_UNIT * ratio);
    if (isUneven && count < MOST_REWEIGHTINGS) return this.restore(main, count + 1);
    const { n } = evaluator.box;
    const held = descent.step?.solution.y;
    const y = zeros(n + shortfalls.length).map(
      (_, k) => (held?.[k] ?? 0) * descent.local.cost + (shortfalls[k - n] ?? 0),
    );
    return { kind: 'infeasible', y };
  }

  /** Counts an iteration, and reports it to the callback, which may end the run. */
  *moveTo(next: Iterate): Task<Ending | undefined> {
    const { box, caller, limits } = this.run;
    const from = this.point;
    this.point = next;
    this.iterations++;
    if (!limits.onIteration) return undefined;
    const pending = limits.onIteration({
      iteration: this.iterations,
      ...reportPoint(box, next, this.unheld()),
      step: next.x.map((value, i) => value - from.x[i]),
      accepted: true,
      shift: 0,
      axes: null,
    });
    return (yield* caller.asksToStop(pending)) ? { kind: 'callback' } : undefined;
  }
}
