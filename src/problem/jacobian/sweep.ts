import { zeros } from '../../pool.js';
import { done, runSync, type Task } from '../../task.js';
import { copy } from '../../vectors.js';
import type { Box } from '../box.js';
import { Stencil } from '../differences/stencil.js';
import type { Jacobian } from './jacobian.js';

/** Computes something for one column. The stencil is centred on x, and samples only the rows of that column. */
export type ColumnTask = (i: number, stencil: Stencil) => Task<void>;

/** Calls the residuals for the columns of J, each time with as many parameters moved as J's form allows. */
export interface Sweep {
  /** The parameters that may move, in the sets that are best taken together. */
  readonly batches: readonly (readonly number[])[];
  /** Computes these columns by forward differences. Returns those that a bound or an undefined value prevented. */
  forward(columns: readonly number[], steps: Float64Array, x: Float64Array, r: Float64Array): number[];
  /** Runs a task for each of these columns around x, where the residuals are r. */
  run(columns: readonly number[], x: Float64Array, r: Float64Array, task: ColumnTask): void;
}

/** Moves one parameter at a time. */
export class SingleSweep implements Sweep {
  readonly batches: number[][];
  private readonly point: Float64Array;
  /** It holds several vectors of residuals, so it is made only when needed. */
  private stencil: Stencil | undefined;

  constructor(
    private readonly J: Jacobian,
    private readonly box: Box,
    private readonly sample: (x: Float64Array, out: Float64Array) => void,
  ) {
    this.batches = box.unfixed().map((i) => [i]);
    this.point = zeros(J.n);
  }

  forward(columns: readonly number[], steps: Float64Array, x: Float64Array, r: Float64Array): number[] {
    return columns.filter((i) => !(x[i] + steps[i] <= this.box.upper[i] && this.take(i, steps[i], x, r)));
  }

  run(columns: readonly number[], x: Float64Array, r: Float64Array, task: ColumnTask): void {
    if (columns.length === 0) return;
    this.stencil ??= new Stencil(this.box, (point, out) => done(this.sample(point, out)), this.J.m);
    this.stencil.centre(x, r);
    for (const i of columns) runSync(task(i, this.stencil));
  }

  /** Writes a column in one pass, and returns whether it is finite. */
  private take(i: number, step: number, x: Float64Array, r: Float64Array): boolean {
    const { J, point } = this;
    const column = J.columns[i];
    copy(point, x);
    point[i] += step;
    const perOffset = 1 / (point[i] - x[i]);
    this.sample(point, column);
    let squares = 0;
    for (let k = 0; k < column.length; k++) {
      const slope = (column[k] - r[k]) * perOffset;
      column[k] = slope;
      squares += slope * slope;
    }
    J.noteColumn(i, squares);
    return squares < Infinity;
  }
}
