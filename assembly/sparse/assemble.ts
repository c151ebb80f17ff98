import { CHILD, ENTRIES_AT, ENTRIES_END, OTHERS_AT, PIVOTS, SIBLING } from '../../src/kernels/sparse/portable/front.js';
import { COLUMN, entry, get, panel, set, TILE } from '../core/layout';
import { clearTile } from '../core/whole-tile';
import { Ints, ints } from './ints';
import { heightOf, Job, rowOf, widthOf } from './job';

/** `memory.fill` is a call out of WebAssembly, which costs as much as a small front. */
function clear(start: usize, end: usize): void {
  for (let tile = start; tile !== end; tile += TILE) clearTile(tile);
}

function add(target: usize, value: f64): void {
  store<f64>(target, load<f64>(target) + value);
}

/** Adds columns [first, last) of a panel to four rows, at the columns that `relative` names. */
function addColumns(
  source: usize,
  relative: Ints,
  first: i32,
  last: i32,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
): void {
  for (let j = first, column = source + <usize>first * COLUMN; j < last; j++, column += COLUMN) {
    const at = <usize>relative[j] * COLUMN;
    add(a + at, load<f64>(column));
    add(b + at, load<f64>(column, 8));
    add(c + at, load<f64>(column, 16));
    add(d + at, load<f64>(column, 24));
  }
}

/** Where row i of a front would start in its update matrix U, if that had the pivots' columns too. */
function rowOfUpdate(U: usize, i: usize, width: usize): usize {
  return entry(U, i - width, 0) - width * COLUMN;
}

/** Adds a child's update matrix to the pivots' columns L and the update matrix U of its parent. */
function extendAdd(source: usize, height: i32, relative: Ints, L: usize, U: usize, width: i32): void {
  let split = 0;
  while (split < height && relative[split] < width) split++;
  for (let i = 0; i < height; i += 4) {
    const rows = panel(source, i >> 2);
    const a = relative[i];
    const b = relative[i + 1];
    const c = relative[i + 2];
    const d = relative[i + 3];
    if (i > 0)
      addColumns(
        rows,
        relative,
        0,
        min(i, split),
        rowOf(L, a, width),
        rowOf(L, b, width),
        rowOf(L, c, width),
        rowOf(L, d, width),
      );
    if (i > split)
      addColumns(
        rows,
        relative,
        split,
        i,
        rowOfUpdate(U, a, width),
        rowOfUpdate(U, b, width),
        rowOfUpdate(U, c, width),
        rowOfUpdate(U, d, width),
      );
    for (let k = i; k < i + 4; k++) {
      const inL = rowOf(L, relative[k], width);
      const inU = rowOfUpdate(U, relative[k], width);
      for (let j = i; j <= k; j++)
        add((j < split ? inL : inU) + <usize>relative[j] * COLUMN, get(rows + <usize>j * COLUMN, k & 3));
    }
  }
}

/** Sums a front from the matrix's entries and its children's updates. The pivots that pad it are 1. */
export function assemble(job: Job, front: Ints): void {
  const L = job.factorOf(front);
  const U = job.updateOf(front);
  const width = widthOf(front);
  const entries = ints(job.entries);
  const values = job.values;
  clear(L, rowOf(L, width + heightOf(front), width));
  clear(U, panel(U, heightOf(front) >> 2));
  for (let at = front[ENTRIES_AT], end = front[ENTRIES_END]; at < end; at += 2)
    set(L, entries[at + 1], get(values, entries[at]));
  for (let i: usize = front[PIVOTS]; i < width; i++) store<f64>(entry(L, i, i), 1);
  for (let f = front[CHILD]; f >= 0; f = job.front(f)[SIBLING]) {
    const child = job.front(f);
    extendAdd(
      job.updateOf(child),
      <i32>heightOf(child),
      ints(job.relative).subarray(child[OTHERS_AT]),
      L,
      U,
      <i32>width,
    );
  }
}
