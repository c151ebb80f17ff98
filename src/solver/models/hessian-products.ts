import { zeros } from '../../pool.js';
import { Stencil } from '../../problem/differences/stencil.js';
import type { Point } from '../../problem/objective.js';
import type { Problem } from '../../problem/problem.js';
import type { Task } from '../../task.js';

/** The difference step, in scales, between two exact gradients. */
const EXACT_MOVE = 1e-6;
/** The step between two forward-difference gradients, which must outweigh their rounding error. */
const DIFFERENCED_MOVE = 1e-3;

/** H·v on the variables that are not held, from one more gradient each. */
export class HessianProducts {
  private readonly move: number;
  /** The point, pulled far enough into the box for a move either way. */
  private readonly base: Float64Array;
  private baseSlopes: Float64Array | undefined;
  private readonly moved: Float64Array;

  constructor(
    private readonly problem: Problem,
    { x, g }: Point,
    private readonly held: Float64Array,
    exactMove = EXACT_MOVE,
  ) {
    const { box, scales, objective } = problem;
    this.move = objective.differences ? DIFFERENCED_MOVE : exactMove;
    this.base = x.map((value, i) => box.pullInside(i, value, held[i] ? 0 : 2 * this.move * scales.of[i]));
    this.moved = zeros(box.n);
    if (!objective.differences && this.base.every((value, i) => value === x[i])) this.baseSlopes = g;
  }

  *multiply(v: Float64Array, out: Float64Array): Task<void> {
    const { box, scales } = this.problem;
    this.baseSlopes ??= yield* this.slopes(this.base, zeros(box.n));
    const { baseSlopes, held } = this;
    const t = this.move / scales.lengthOf(v);
    box.move(this.moved, this.base, t, v);
    yield* this.slopes(this.moved, out);
    for (let i = 0; i < box.n; i++) out[i] = held[i] ? 0 : (out[i] - baseSlopes[i]) / t;
  }

  /** Forward differences suffice, at half the cost, since their truncation error is the same at both points. */
  private *slopes(x: Float64Array, out: Float64Array): Task<Float64Array> {
    const { objective, box } = this.problem;
    const { differences } = objective;
    if (!differences) {
      yield* objective.gradient(x, Number.NaN, out);
      return out;
    }
    const stencil = new Stencil(
      box,
      function* (at, value) {
        value[0] = yield* objective.value(at);
      },
      1,
    );
    stencil.centre(x, Float64Array.of(yield* objective.value(x)));
    for (let i = 0; i < box.n; i++) {
      if (this.held[i]) continue;
      yield* stencil.line(i, differences.centralStep(i));
      out[i] = stencil.slope[0];
    }
    return out;
  }
}
