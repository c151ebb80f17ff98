// The loops of this family that threads can share. See `share`.
import { solveTask } from './elimination';
import { diagonalizeTask } from './jacobi';

export enum Task {
  Solve,
  Eigen,
  Svd,
}

export class SmallTasks {
  run(kind: Task, task: usize, a: usize, b: usize, c: usize, d: usize, e: usize, f: usize, g: usize, h: usize): void {
    if (kind === Task.Solve) solveTask(task, a, b, c, d, e, f, g, h);
    else diagonalizeTask(task, a, b, c, d, e, f, g, h, kind === Task.Svd);
  }
}
