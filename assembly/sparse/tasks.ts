// The loops of this family that threads can share. See `share`.
import { factorRange, factorRows, updateRows } from './factor';
import { Job } from './job';

export enum Task {
  FactorRange,
  FactorRows,
  UpdateRows,
}

export class SparseTasks {
  run(
    kind: Task,
    task: usize,
    a: usize,
    b: usize,
    _c: usize,
    _d: usize,
    _e: usize,
    _f: usize,
    _g: usize,
    _h: usize,
  ): void {
    if (kind === Task.FactorRange) factorRange(task, changetype<Job>(a));
    else if (kind === Task.FactorRows) factorRows(task, changetype<Job>(a), <i32>b, true);
    else if (kind === Task.UpdateRows) updateRows(task, changetype<Job>(a), <i32>b);
  }
}
