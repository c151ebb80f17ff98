import type { Backend } from '../../kernels/backend.js';
import { VectorStore } from '../../kernels/vectors/store.js';
import { LowRankCurvature } from '../../matrix/curvature/low-rank.js';
import { Pairs } from '../../matrix/curvature/pairs.js';
import type { Point } from '../../problem/objective.js';
import type { Problem } from '../../problem/problem.js';
import { done, type Task } from '../../task.js';
import type { Context } from '../context.js';
import { ProjectedPath } from '../steps/projected-path.js';
import type { DefaultStepper } from '../steps/stepper.js';
import { Trial } from '../steps/trial.js';
import { LearntDiagonal } from './learnt-diagonal.js';
import type { Model } from './model.js';
import { isResolved } from './secant.js';

/** Often enough to follow a run, and rare enough to cost little beside its steps. */
const MOVES_PER_REVIEW = 16;
/** Beside the pairs: eight of its own, three for H, two for the learnt diagonal, and three for the trial. */
const OTHER_VECTORS = 16;

type Sample = Pick<Point, 'x' | 'g'>;

/**
 * L-BFGS around a diagonal that is learnt too, so that the variables' units need not be known. Its vectors stay in one
 * store, where kernels make the passes over them.
 */
export class LimitedMemory implements Model {
  readonly movesPerReview = MOVES_PER_REVIEW;
  readonly H: LowRankCurvature;
  /** Newton's step on the variables that no bound holds, as of the last `findDirection`. */
  readonly d: Float64Array;
  private readonly store: VectorStore;
  private readonly pairs: Pairs;
  private readonly diagonal: LearntDiagonal;
  private readonly bounds: Record<'lower' | 'upper', Float64Array>;
  private readonly free: Float64Array;
  /** Two buffers, which alternate between holding the latest point and the point where the next pair begins. */
  private readonly samples: Sample[];
  private current: Sample;
  private anchor: Sample | undefined;
  private requests = 0;

  constructor(
    private readonly problem: Problem,
    memory: number,
    backend: Backend,
  ) {
    const { box } = problem;
    const store = new VectorStore(backend, box.n, 2 * memory + OTHER_VECTORS, memory);
    this.store = store;
    this.pairs = new Pairs(store, memory);
    this.H = new LowRankCurvature(this.pairs);
    this.diagonal = new LearntDiagonal(store, this.H.diagonal);
    this.d = store.take();
    this.free = store.take();
    this.bounds = { lower: store.take(), upper: store.take() };
    this.bounds.lower.set(box.lower);
    this.bounds.upper.set(box.upper);
    this.samples = [0, 1].map(() => ({ x: store.take(), g: store.take() }));
    this.current = this.samples[0];
  }

  update(point: Point): Task<void> {
    const { anchor, samples } = this;
    const current = samples[anchor === samples[0] ? 1 : 0];
    current.x.set(point.x);
    current.g.set(point.g);
    this.current = current;
    if (!anchor) this.diagonal.begin(this.problem, point);
    else if (isResolved(this.problem, anchor.x, current.x)) this.learn(anchor, current);
    else return done(undefined);
    this.anchor = current;
    return done(undefined);
  }

  /** Writes `d`, and returns g·d. */
  findDirection(): number {
    const { store, d, free, current } = this;
    store.findFree(free, d, current, this.bounds);
    this.pairs.applyInverse(d, this.H.diagonal, free);
    return store.keepFree(d, free, current.g);
  }

  stepper(context: Context): DefaultStepper {
    const { store, bounds } = this;
    const [x, g, step] = [store.take(), store.take(), store.take()];
    const move = (d: Float64Array, t: number): void => store.propose(x, step, this.current.x, t, d, bounds);
    return new ProjectedPath(context, this, new Trial(context, { x, g, step, move }));
  }

  knowsCurvature(): boolean {
    return false;
  }

  wantsSample(): boolean {
    return this.requests++ === 0;
  }

  forget(): void {
    this.pairs.forget();
    this.anchor = undefined;
  }

  release(): void {
    this.store.release();
  }

  private learn(from: Sample, to: Sample): void {
    const { pairs } = this;
    const slot = pairs.open();
    const [s, y] = [pairs.S[slot], pairs.Y[slot]];
    const sy = this.store.takeSecant(s, y, from, to);
    // The BFGS update needs s·y > 0.
    if (!(sy > 0 && sy < Infinity && 1 / sy < Infinity)) {
      pairs.discard();
      return;
    }
    this.diagonal.learn(s, y, sy);
    pairs.keep();
  }
}
