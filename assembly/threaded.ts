// What the builds on shared memory export, besides the kernels of every family that has tasks.

import { finishTask, runIfOf } from './core/scheduler';
import { GeneralTasks } from './general/tasks';
import { ProductTasks } from './product/tasks';
import { SmallTasks } from './small/tasks';
import { SparseTasks } from './sparse/tasks';
import { SpectralTasks } from './spectral/tasks';
import { SymmetricTasks } from './symmetric/tasks';

export { awaitTask, currentBuild, dismiss, join, prepare } from './core/scheduler';

/** Runs a task that a worker has claimed. */
export function perform(task: usize): void {
  const isKnown =
    runIfOf<SymmetricTasks>(task) ||
    runIfOf<GeneralTasks>(task) ||
    runIfOf<ProductTasks>(task) ||
    runIfOf<SpectralTasks>(task) ||
    runIfOf<SmallTasks>(task) ||
    runIfOf<SparseTasks>(task);
  if (isKnown) finishTask();
  else unreachable();
}
