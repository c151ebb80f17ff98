// A fit with constraints. Steps on Gauss-Newton's matrix find the active ones, and an ordinary fit on those has the last word.
import type { Backend } from '../../backend/backend.js';
import { zeros } from '../../pool.js';
import type { Descent } from '../../solver/constrained/descent.js';
import type { KnownCurvature } from '../../solver/constrained/goal.js';
import type { Conflict, ConstrainedLoop } from '../../solver/constrained/loop.js';
import { Surface } from '../../solver/constrained/surface.js';
import type { Linearization } from '../../solver/fit/linearization.js';
import { ResidualObjective } from '../../solver/fit/residual-objective.js';
import { type Ending, statusOf } from '../../solver/verdict/endings.js';
import { NOISE_MARGIN } from '../../solver/verdict/verdict.js';
import { done, runSync, type Task } from '../../task.js';
import type { ConstrainedResult } from '../../types/constraints.js';
import type { FitResult } from '../../types/fit.js';
import type { Subject } from '../run/constraints.js';
import type { Run } from '../run/run.js';
import { type DataErrors, endFit } from './ending.js';
import { SurfaceFit } from './surface-fit.js';

/** A limit that blocks this many steps is likely to be active, and the loop finds that out sooner. */
const BLOCKED_STEPS = 3;
const VERDICTS = ['converged', 'stalled'];

function gaussNewton(linear: Linearization): KnownCurvature {
  return {
    isExact: false,
    fill({ x }, out) {
      linear.residuals.keep(x);
      linear.moveTo(x);
      out.set(linear.normal.gram);
      return done(undefined);
    },
  };
}

export class FitSubject implements Subject<ConstrainedResult<FitResult>> {
  readonly objective: ResidualObjective;
  readonly known: KnownCurvature;
  private isStarting = true;
  private rank = 0;
  /** The fit that has ended the run, and whether its ending replaces the loop's. */
  private last: SurfaceFit | undefined;
  private isOverruled = false;

  constructor(
    private readonly linear: Linearization,
    private readonly run: Run,
    private readonly backend: Backend,
    private readonly errors: DataErrors,
  ) {
    this.objective = new ResidualObjective(linear, run);
    this.known = gaussNewton(linear);
  }

  /** The model is first fitted from the feasible point next to the start, and again wherever the loop would end. */
  *advance(loop: ConstrainedLoop, main: Descent): Task<Ending | Conflict | undefined> {
    this.run.x.set(loop.point.x);
    if (this.isStarting) {
      const isFeasible = main.localAt(loop.point).isFeasible();
      // Only steps that heed the model find their way round a region where it is undefined.
      const isBarred = loop.restoration?.descent.lineSearch.hasMetUndefined;
      this.isStarting = !isFeasible && !isBarred;
      if (isFeasible && !this.isSpent(loop)) return yield* this.fitOnSurface(loop, main);
      if (isBarred) loop.resume(main);
      else if (!loop.restoration) loop.restore(main, 0);
    }
    const ending = yield* loop.advance(main);
    if (!ending || ending.kind === 'infeasible' || !main.localAt(loop.point).isFeasible()) return ending;
    return VERDICTS.includes(statusOf(ending)) ? yield* this.fitOnSurface(loop, main, ending) : ending;
  }

  finish(result: ConstrainedResult): ConstrainedResult<FitResult> {
    const { last, linear, run } = this;
    if (this.isOverruled && last?.result) {
      const { converged, status, message } = last.result;
      Object.assign(result, { converged, status, message });
    }
    run.x.set(result.x);
    const inverse = last && result.converged ? last.inverse : null;
    return endFit(result, linear, false, run, this.errors, { inverse, rank: this.rank });
  }

  private isSpent({ iterations }: ConstrainedLoop): boolean {
    return iterations >= this.run.limits.maxIterations;
  }

  /** The loop's ending stands if the fit agrees, and gets no further. */
  private *fitOnSurface(loop: ConstrainedLoop, main: Descent, ending?: Ending): Task<Ending | undefined> {
    const local = main.localAt(loop.point);
    const { point, goal, evaluator } = local;
    const surface = new Surface(local, ending && main.step?.solution.sides);
    const { y } = main;
    // The surface's gradient leaves out the part that its rows hold.
    main.y = zeros(y.length);
    let stop: Ending | undefined;
    const fit = new SurfaceFit(
      surface,
      this.linear,
      this.run,
      this.backend,
      ending ? Infinity : BLOCKED_STEPS,
      (next) => {
        stop = this.isSpent(loop) ? { kind: 'max-iterations' } : runSync(loop.moveTo({ ...point, ...next }));
        return !!stop;
      },
    );
    this.rank = surface.rank;
    main.y = y;
    if (loop.point !== point) {
      const next = yield* evaluator.at(loop.point.x);
      yield* evaluator.differentiate(next, point);
      loop.point = next;
    }
    if (stop) return stop;
    const hasFailed = !!fit.result && !fit.result.converged;
    const hasGained = point.f - loop.point.f > NOISE_MARGIN * goal.error(point);
    // From a new point, other limits may be the active ones.
    if ((!ending || hasGained) && (!hasFailed || fit.isBlocked)) return loop.resume(main);
    this.last = fit;
    this.isOverruled =
      hasFailed || (!!ending && (statusOf(ending) === 'converged' || (surface.isWhole && ending.kind !== 'blurred')));
    return ending ?? { kind: 'no-descent' };
  }
}
