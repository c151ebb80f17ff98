// Copies between a matrix in JavaScript and panels of four of its columns in an arena. Kernels see only the arena, so
// the matrix passes through a staging buffer there (the stage), a few lines at a time. A line is a row or a column,
// whichever is contiguous.

import type { Arena } from '../../runtime/arena.js';
import { padded } from '../../runtime/layout.js';
import type { Strided } from '../../strided.js';
import { PRODUCT } from './kernels.js';

/** Small enough for L2, and large enough to give each panel of a wide matrix several cache lines at a time. */
const STAGE_LENGTH = 16384;

/** Panels from `at` on, which are `stride` numbers apart. */
export interface Panels {
  readonly at: number;
  readonly stride: number;
}

/** The room that the stage needs for a matrix of this shape, or a part of it. */
export function stageLength(rows: number, columns: number): number {
  return padded(Math.min(rows * columns, Math.max(STAGE_LENGTH, 4 * rows, 4 * columns)));
}

function linesAtOnce(length: number): number {
  return Math.max(4, (STAGE_LENGTH / length) & ~3);
}

function part(numbers: Float64Array, start: number, length: number): Float64Array {
  return length === numbers.length ? numbers : numbers.subarray(start, start + length);
}

/** Copies `count` lines of this length. Each side has a start, and a step from one line to the next. */
function copyLines(
  target: Float64Array,
  to: number,
  toStep: number,
  source: Float64Array,
  from: number,
  fromStep: number,
  count: number,
  length: number,
): void {
  if (toStep === fromStep) target.set(part(source, from, count * length), to);
  else for (let k = 0; k < count; k++) target.set(part(source, from + k * fromStep, length), to + k * toStep);
}

/** Packs factor·A. If A is finite, the columns that pad the last panel are zero. */
export function loadPanels(arena: Arena, { at, stride }: Panels, A: Strided, factor: number, stage: number): void {
  const kernels = arena.kernelsOf(PRODUCT);
  const byRows = A.columnStep === 1;
  const lines = byRows ? A.rows : A.columns;
  const length = byRows ? A.columns : A.rows;
  const step = byRows ? A.rowStep : A.columnStep;
  for (let first = 0, most = linesAtOnce(length); first < lines; first += most) {
    const count = Math.min(most, lines - first);
    copyLines(arena.f64, stage, length, A.entries, first * step, step, count, length);
    if (byRows)
      kernels.packPanels({
        M: at + 4 * first,
        stride,
        plain: stage,
        lanes: length,
        depth: count,
        laneStep: 1,
        depthStep: length,
        factor,
      });
    else
      kernels.packPanels({
        M: at + (first / 4) * stride,
        stride,
        plain: stage,
        lanes: count,
        depth: length,
        laneStep: length,
        depthStep: 1,
        factor,
      });
  }
}

/** `loadPanels`, with zeros in the rows that pad the last tiles too. */
export function loadTiles(arena: Arena, panels: Panels, A: Strided, factor: number, stage: number): void {
  loadPanels(arena, panels, A, factor, stage);
  for (let j = 0, start = panels.at; j < A.columns; j += 4, start += panels.stride) {
    for (let k = 4 * A.rows; k < 4 * padded(A.rows); k++) arena.f64[start + k] = 0;
  }
}

/** Unpacks into A. Returns whether all of it is finite. */
export function storePanels(arena: Arena, { at, stride }: Panels, A: Strided, stage: number): boolean {
  const kernels = arena.kernelsOf(PRODUCT);
  const byRows = A.columnStep === 1;
  const lines = byRows ? A.rows : A.columns;
  const length = byRows ? A.columns : A.rows;
  const step = byRows ? A.rowStep : A.columnStep;
  let isAllFinite = 1;
  for (let first = 0, most = linesAtOnce(length); first < lines; first += most) {
    const count = Math.min(most, lines - first);
    isAllFinite &= byRows
      ? kernels.unpackPanels({
          M: at + 4 * first,
          stride,
          plain: stage,
          lanes: length,
          depth: count,
          laneStep: 1,
          depthStep: length,
        })
      : kernels.unpackPanels({
          M: at + (first / 4) * stride,
          stride,
          plain: stage,
          lanes: count,
          depth: length,
          laneStep: length,
          depthStep: 1,
        });
    copyLines(A.entries, first * step, step, arena.f64, stage, length, count, length);
  }
  return isAllFinite === 1;
}
