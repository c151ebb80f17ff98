import { solvingOf } from '../../matrix/sparse-solving.js';
import { zeros } from '../../pool.js';
import { awaited, type Task } from '../../task.js';
import type { Box } from '../box.js';
import { type Sampler, Stencil } from '../differences/stencil.js';
import type { SparseJacobian } from './sparse-jacobian.js';
import type { ColumnTask, Sweep } from './sweep.js';

/** Each task that is under way takes about 2 kB, so no more than this many run side by side. */
const MOST_TASKS = 50_000;

/** Moves a group of parameters that share no residual in each call (Curtis, Powell and Reid, 1974). */
export class GroupedSweep implements Sweep {
  readonly batches: number[][];
  private readonly point: Float64Array;
  private readonly found: Float64Array;

  constructor(
    private readonly J: SparseJacobian,
    private readonly box: Box,
    private readonly sample: (x: Float64Array, out: Float64Array) => void,
  ) {
    this.batches = [box.unfixed()];
    this.point = zeros(J.n);
    this.found = zeros(J.m);
  }

  forward(columns: readonly number[], steps: Float64Array, x: Float64Array, r: Float64Array): number[] {
    const { J, box, point, found } = this;
    const { entries } = J;
    const { columnStarts, row } = J.sparsity;
    const fits = (i: number): boolean => x[i] + steps[i] <= box.upper[i];
    point.set(x);
    for (const group of this.groupsOf(columns.filter(fits))) {
      for (const i of group) point[i] += steps[i];
      this.sample(point, found);
      for (const i of group) {
        const perOffset = 1 / (point[i] - x[i]);
        for (let at = columnStarts[i]; at < columnStarts[i + 1]; at++)
          entries[at] = (found[row[at]] - r[row[at]]) * perOffset;
        J.noteColumn(i);
        point[i] = x[i];
      }
    }
    return columns.filter((i) => !(fits(i) && J.norms[i] < Infinity));
  }

  run(columns: readonly number[], x: Float64Array, r: Float64Array, task: ColumnTask): void {
    this.point.set(x);
    for (const group of this.groupsOf(columns)) {
      for (let first = 0; first < group.length; first += MOST_TASKS)
        this.runTogether(group.slice(first, first + MOST_TASKS), r, task);
    }
  }

  /** Each task pauses when it has moved its parameter, and one call serves them all. */
  private runTogether(group: number[], r: Float64Array, task: ColumnTask): void {
    const { J, box, point, found } = this;
    let requests: { i: number; out: Float64Array }[] = [];
    let tasks = group.map((i) => {
      const request: Sampler = (_, out) => {
        requests.push({ i, out });
        return awaited(undefined) as Task<void>;
      };
      const stencil = new Stencil(box, request, J.columns[i].length, point);
      this.gather(i, r, stencil.base);
      return task(i, stencil);
    });
    for (;;) {
      tasks = tasks.filter((own) => !own.next().done);
      if (tasks.length === 0) return;
      this.sample(point, found);
      for (const { i, out } of requests) this.gather(i, found, out);
      requests = [];
    }
  }

  /** Writes the residuals that column i has. */
  private gather(i: number, all: Float64Array, out: Float64Array): void {
    const { columnStarts, row } = this.J.sparsity;
    for (let k = 0; k < out.length; k++) out[k] = all[row[columnStarts[i] + k]];
  }

  private groupsOf(columns: readonly number[]): number[][] {
    if (columns.length === 0) return [];
    const { sparsity } = this.J;
    const colours = solvingOf(sparsity).colourColumns(sparsity);
    const groups: number[][] = [];
    for (const i of columns) {
      groups[colours[i]] ??= [];
      groups[colours[i]].push(i);
    }
    return groups.filter(Boolean);
  }
}
