import type { Objective } from '../../problem/objective.js';
import type { Formulation, Parts } from '../solve.js';
import type { KnownCurvature } from '../sqp/hessian.js';
import type { Chart } from './chart.js';

/** What sets one kind of constrained problem apart. */
export interface Goal<Own extends Parts = Parts> {
  readonly objective: Objective;
  readonly known: KnownCurvature | undefined;
  /** Whether f takes no argument. A constant f is then intended, and is not reported as a plateau. */
  readonly mayBeConstant?: boolean;
  /**
   * When a run starts on a chart instead of with SQP. `'inside'` does so if only linear equalities are active at the
   * start, and `'always'` from the feasible point nearest to any start.
   */
  readonly chartFirst: 'inside' | 'always' | 'never';
  /** The same problem in a chart's coordinates. B is the model of the Lagrangian's Hessian, once there is one. */
  onChart(chart: Chart, B: Float64Array | undefined): Formulation<Own>;
  /** Is called before the run moves to x, with the coordinates and parts of the chart that found it, if one did. */
  keep?(x: Float64Array, found?: { t: Float64Array; parts: Own }): void;
}
