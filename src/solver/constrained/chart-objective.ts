import { mirror } from '../../input/symmetry.js';
import type { Backend } from '../../kernels/backend.js';
import { rowOf, subtractRows } from '../../matrix/products.js';
import { zeros } from '../../pool.js';
import { Differences } from '../../problem/differences/differences.js';
import type { Sampler } from '../../problem/differences/stencil.js';
import { Objective, type Point } from '../../problem/objective.js';
import type { Task } from '../../task.js';
import { andThen } from '../../task.js';
import type { Start } from '../control.js';
import { Adaptive, DEFAULT_MEMORY } from '../models/adaptive.js';
import type { Formulation } from '../solve.js';
import { functionCriteria } from '../verdict/criteria.js';
import type { Chart } from './chart.js';

/** An objective in the coordinates of a chart. */
export class ChartObjective extends Objective {
  readonly isBoundedBelow: boolean;
  readonly isCombined: boolean;
  readonly isDifferenced: boolean;
  readonly differences: Differences | undefined;
  /** Whether f has had any other value than at the start. */
  hasResponded = false;
  private readonly rowError: number;
  private readonly inner: Objective;

  constructor(
    private readonly chart: Chart,
    { box, scales }: Start,
  ) {
    const { objective } = chart.local.evaluator;
    super(objective.statedNoise);
    this.inner = objective;
    this.rowError = chart.rowError();
    this.noise = objective.noise;
    this.isBoundedBelow = objective.isBoundedBelow;
    this.isDifferenced = !hasDerivatives(chart);
    this.isCombined = objective.isCombined && chart.rank === 0;
    if (!this.isDifferenced) return;
    const sample: Sampler = (t, out) =>
      andThen(this.valueAt(t, undefined, false), (f) => {
        out[0] = f;
      });
    this.differences = new Differences(box, scales, sample, Math.max(this.noise, this.rowError));
  }

  value(t: Float64Array, g?: Float64Array): Task<number> {
    return this.valueAt(t, this.isCombined ? g : undefined, true);
  }

  *gradient(t: Float64Array, f: number, out: Float64Array): Task<void> {
    const { chart, inner } = this;
    if (this.differences) {
      yield* this.differences.gradient(t, f, out);
      // At a degenerate point a coordinate may be unable to move either way, which gives NaN.
      if (chart.isDegenerate) for (let j = 0; j < out.length; j++) out[j] ||= 0;
      return;
    }
    const lifted = yield* chart.lift(t, false);
    if (!lifted) return void out.fill(Number.NaN);
    const g = zeros(lifted.x.length);
    yield* inner.gradient(lifted.x, f, g);
    const { evaluator, point } = chart.local;
    const reduced = chart.reduce({ g, J: chart.isCurved ? yield* evaluator.jacobian(lifted.x, lifted.c) : point.J });
    if (reduced) out.set(reduced.g);
    else out.fill(Number.NaN);
  }

  rounding({ f }: Point): number {
    return this.inner.rounding({ ...this.chart.local.point, f }) + this.rowError;
  }

  refuseStart(f: number, g: Float64Array): never {
    return this.inner.refuseStart(f, g);
  }

  private *valueAt(t: Float64Array, g: Float64Array | undefined, heedsRows: boolean): Task<number> {
    const lifted = yield* this.chart.lift(t, heedsRows);
    const f = lifted ? yield* this.inner.value(lifted.x, g) : Number.NaN;
    this.hasResponded ||= Number.isFinite(f) && f !== this.chart.local.point.f;
    return f;
  }
}

/** Whether f and the independent active rows all have derivatives that are not differences. */
export function hasDerivatives({ local: { evaluator }, basis }: Chart): boolean {
  const { objective, functions } = evaluator;
  return !objective.differences && !basis.pivots.some(({ row }) => functions.differenced.includes(row));
}

/** ZᵀBZ, where the rows of Zᵀ are the chart's tangents. Most of their entries are 0. */
function reduceMatrix(chart: Chart, B: Float64Array): Float64Array {
  const { point } = chart.local;
  const [n, size] = [point.x.length, chart.box.n];
  const tangents = chart.tangents(point.J);
  const [products, column, reduced] = [zeros(n * size), zeros(n), zeros(size * size)];
  for (let j = 0; j < size; j++) {
    subtractRows(B, rowOf(tangents, n, j), column.fill(0));
    for (let i = 0; i < n; i++) products[i * size + j] = column[i];
  }
  for (let j = 0; j < size; j++) subtractRows(products, rowOf(tangents, n, j), rowOf(reduced, size, j));
  mirror(reduced, size, 'lower');
  return reduced;
}

/**
 * The formulation of a general function on a chart. Its model starts from B, the Hessian of the Lagrangian, if given.
 */
export function functionOnChart(chart: Chart, B: Float64Array | undefined, backend: Backend): Formulation {
  const guess = B && reduceMatrix(chart, B);
  return (start) => {
    const objective = new ChartObjective(chart, start);
    const problem = { objective, box: start.box, scales: start.scales };
    return { objective, model: new Adaptive(problem, DEFAULT_MEMORY, backend, guess), criteria: functionCriteria() };
  };
}
