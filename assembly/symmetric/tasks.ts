// The loops of this family that threads can share. See `share`.
import { factorBlock } from './factor-definite';
import { updateTrailingRows } from './factor-pivoted';
import { packColumns, subtractGramRows } from './gram';
import { invertRows, multiplyRows } from './inverse';
import { sweepColumns } from './sweep';

export enum Task {
  FactorBlock,
  FactorSingleBlock,
  PackColumns,
  SubtractGramRows,
  UpdateTrailingRows,
  InvertRows,
  MultiplyRows,
  SweepColumns,
}

export class SymmetricTasks {
  run(kind: Task, task: usize, a: usize, b: usize, c: usize, d: usize, e: usize, f: usize, g: usize, h: usize): void {
    if (kind === Task.FactorBlock) factorBlock<f64>(task, a, b, c, d, e, 0, 0);
    else if (kind === Task.FactorSingleBlock) factorBlock<f32>(task, a, b, c, d, e, f, g);
    else if (kind === Task.PackColumns) packColumns(task, a, b, c, d);
    else if (kind === Task.SubtractGramRows) subtractGramRows(task, a, b, c, d);
    else if (kind === Task.UpdateTrailingRows) updateTrailingRows(task, a, b, c, d, e, f);
    else if (kind === Task.InvertRows) invertRows(task, a, b, c, d);
    else if (kind === Task.MultiplyRows) multiplyRows(task, a, b, c, d, e, f, g, h);
    else if (kind === Task.SweepColumns) sweepColumns(task, a, b, c, d, e, f, g, h);
  }
}
