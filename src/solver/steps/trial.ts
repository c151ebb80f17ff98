import { zeros } from '../../pool.js';
import { takeGradient } from '../../problem/gradient.js';
import type { Point } from '../../problem/objective.js';
import { andThen, done, Halt, type Task } from '../../task.js';
import { addScaled } from '../../vectors.js';
import type { Context } from '../context.js';

/** A halt at a trial: where f is −∞, or where its value is known and its gradient was cut off. */
export class HaltAtTrial extends Halt {
  constructor(
    reason: Halt['reason'],
    readonly trial: Trial,
  ) {
    super(reason);
  }
}

/** A trial's vectors, wherever they are kept. */
interface TrialVectors {
  readonly x: Float64Array;
  readonly g: Float64Array;
  readonly step: Float64Array;
  /** x = [the current point + t·d], and step = x − that point. */
  move(d: Float64Array, t: number): void;
}

function plainVectors({ box, point }: Context): TrialVectors {
  const [x, step] = [zeros(box.n), zeros(box.n)];
  function move(d: Float64Array, t: number): void {
    box.move(x, point.x, t, d);
    addScaled(step, x, -1, point.x);
  }
  return { x, g: zeros(box.n), step, move };
}

/** A trial point [x + t·d]. It is proposed, evaluated, and then completed with its gradient if it is to be accepted. */
export class Trial implements Point {
  readonly x: Float64Array;
  /** Infinity where f is undefined. */
  f = Number.NaN;
  readonly g: Float64Array;
  t = 0;
  /** The move from the point that it was proposed at, and its length in scales. */
  readonly step: Float64Array;
  length = 0;
  /** Saves a gradient that came with f, while `improve` tries another point. */
  private spare: Float64Array | undefined;

  constructor(
    private readonly context: Context,
    private readonly vectors = plainVectors(context),
  ) {
    this.x = vectors.x;
    this.g = vectors.g;
    this.step = vectors.step;
  }

  /** Returns whether it is a finite point other than the current one. */
  propose(d: Float64Array, t = 1): boolean {
    const { step } = this;
    const { of } = this.context.scales;
    this.vectors.move(d, t);
    this.t = t;
    let longest = 0;
    for (let i = 0; i < step.length; i++) {
      const move = step[i];
      if (Math.abs(move) <= longest * of[i]) continue;
      // A move that underflows in scales is still a move.
      longest = Math.abs(move) / of[i] + Number.MIN_VALUE;
      if (!(Math.abs(move) < Infinity)) return false;
    }
    this.length = longest;
    return longest > 0;
  }

  /** Whether another t gives another point, which it does not once bounds have stopped every variable. */
  differsAt(d: Float64Array, t: number): boolean {
    const { box, point } = this.context;
    for (let i = 0; i < box.n; i++) if (this.x[i] !== box.clip(i, point.x[i] + t * d[i])) return true;
    return false;
  }

  evaluate(): Task<number> {
    return andThen(this.context.objective.value(this.x, this.g), (value) => {
      this.f = Number.isNaN(value) ? Infinity : value;
      if (value === -Infinity) throw new HaltAtTrial('unbounded', this);
      return this.f;
    });
  }

  /** Proposes and evaluates. */
  valueAt(d: Float64Array, t: number): Task<number> {
    if (this.propose(d, t)) return this.evaluate();
    this.f = this.context.point.f;
    return done(this.f);
  }

  /** Moves the trial to a new t along the same d if f is lower there, and returns whether it did. */
  *improve(d: Float64Array, t: number): Task<boolean> {
    const { f, t: before } = this;
    if (!this.differsAt(d, t)) return false;
    if (this.context.objective.isCombined) this.spare ??= zeros(d.length);
    this.spare?.set(this.g);
    if (this.propose(d, t) && (yield* this.evaluate()) < f) return true;
    this.propose(d, before);
    if (this.spare) this.g.set(this.spare);
    this.f = f;
    return false;
  }

  /** Takes the gradient. Returns whether the run can go on from here. */
  complete(): Task<boolean> {
    const { context } = this;
    return context.objective.isCombined ? takeGradient(context, this, context.point) : this.callGradient();
  }

  private *callGradient(): Task<boolean> {
    this.context.prepareDerivatives(this, this.length);
    try {
      return yield* takeGradient(this.context, this, this.context.point);
    } catch (error) {
      throw error instanceof Halt ? new HaltAtTrial(error.reason, this) : error;
    }
  }
}
