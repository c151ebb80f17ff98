import type { Backend } from '../../kernels/backend.js';
import { zeros } from '../../pool.js';
import type { Iterate } from '../../problem/constraints/evaluator.js';
import type { Loss } from '../../problem/loss.js';
import type { ResidualSource } from '../../problem/residuals.js';
import { Residuals } from '../../problem/residuals.js';
import type { Task } from '../../task.js';
import { done, runSync } from '../../task.js';
import type { Chart } from '../constrained/chart.js';
import type { Goal } from '../constrained/goal.js';
import type { Start } from '../control.js';
import type { Formulation } from '../solve.js';
import type { KnownCurvature } from '../sqp/hessian.js';
import { DenseNormal } from './dense-normal.js';
import type { FitParts } from './formulation.js';
import { fitParts } from './formulation.js';
import { Linearization } from './linearization.js';
import { ResidualObjective } from './residual-objective.js';

/** A fit with constraints. SQP with the Gauss-Newton matrix finds the active set, and a fit on its chart finishes. */
export class FitGoal implements Goal<FitParts>, KnownCurvature {
  readonly chartFirst = 'always';
  readonly isExact = false;
  readonly known = this;
  readonly linear: Linearization;
  readonly objective: ResidualObjective;

  constructor(
    private readonly residuals: Residuals,
    private readonly loss: Loss,
    start: Start,
    private readonly backend: Backend,
  ) {
    this.linear = new Linearization(
      residuals,
      loss,
      start,
      backend,
      (J, metric) => new DenseNormal(backend, J, metric),
    );
    this.objective = new ResidualObjective(this.linear, start);
  }

  fill({ x }: Iterate, out: Float64Array): Task<void> {
    const { linear } = this;
    linear.moveTo(x);
    out.set((linear.normal as DenseNormal).gram);
    return done(undefined);
  }

  keep(x: Float64Array, found?: { t: Float64Array; parts: FitParts }): void {
    if (found) this.residuals.adopt(x, found.parts.linear.residuals.keep(found.t));
    else this.residuals.keep(x);
  }

  onChart(chart: Chart): Formulation<FitParts> {
    const source = this.sourceOn(chart);
    return (start) =>
      fitParts(
        new Residuals(source, this.residuals.caller, start.x, this.residuals.firstNorm),
        this.loss,
        start,
        this.backend,
      );
  }

  private sourceOn(chart: Chart): ResidualSource {
    const { source, count } = this.residuals;
    const { x: first, J: slopes } = chart.local.point;
    const n = first.length;
    const lift = (t: Float64Array): Float64Array | undefined => runSync(chart.lift(t, false))?.x.slice();
    const allows = (t: Float64Array): boolean => !!runSync(chart.lift(t));
    const evaluate = (t: Float64Array, out = zeros(count)): Float64Array => {
      const x = lift(t);
      return x ? source.evaluate(x, out) : out.fill(Number.NaN);
    };
    if (!source.jacobian || chart.isCurved) return { ...source, evaluate, allows, jacobian: undefined };
    const tangents = chart.tangents(slopes);
    const jacobian = (t: Float64Array, out: Float64Array): void => {
      const [x, J] = [lift(t), new Float64Array(count * n)];
      if (x) source.jacobian?.(x, J);
      for (let j = 0; j < t.length; j++) {
        for (let i = 0; i < n; i++) {
          // A parameter that does not move may have no derivative.
          const move = tangents[j * n + i];
          if (move !== 0) for (let k = 0; k < count; k++) out[k * t.length + j] += move * J[k * n + i];
        }
      }
    };
    return { ...source, evaluate, allows, jacobian };
  }
}
