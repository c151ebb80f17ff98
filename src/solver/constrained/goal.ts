import type { Objective } from '../../problem/objective.js';
import type { Formulation, Parts } from '../solve.js';
import type { KnownCurvature } from '../sqp/hessian.js';
import type { Chart } from './chart.js';

/** What sets one kind of constrained problem apart. */
export interface Goal<Own extends Parts = Parts> {
  readonly objective: Objective;
  readonly known: KnownCurvature | undefined;
  /** Whether f takes no argument, so that a feasible start is no plateau if f never changes. */
  readonly mayBeConstant?: boolean;
  /**
   * Where the steps on a chart are the better ones, so that the run begins with them: at a start that only linear equalities touch,
   * or at the feasible point next to any start.
   */
  readonly chartFirst: 'inside' | 'always' | 'never';
  /** The same problem in a chart's coordinates. B is the model of the Lagrangian's Hessian, once there is one. */
  onChart(chart: Chart, B: Float64Array | undefined): Formulation<Own>;
  /** Hears of each point before the run moves there, with the coordinates and parts of the chart that found it. */
  keep?(x: Float64Array, found?: { t: Float64Array; parts: Own }): void;
}
