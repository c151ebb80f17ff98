// The sparse LDLᵀ, split into the steps that allocate memory. The caller checks each step's size before it runs it.

import type { Backend } from '../backend.js';
import { BLOCK_ROWS } from '../runtime/blocking.js';
import { entryIndex } from '../runtime/layout.js';
import { FACTOR_AT, FIELDS, FIRST, PIVOTS } from './portable/front.js';
import { orderingWork } from './portable/minimum-degree.js';
import type { Analysis, Graph, Lists, Schedule, SparseFactors, Tree } from './structure.js';
import { tsFindLists, tsFindTree } from './ts/analysis.js';
import { tsFactorSparse } from './ts/factors.js';
import { wasmFindLists, wasmFindTree } from './wasm/analysis.js';
import { wasmFactorSparse } from './wasm/factors.js';

/** The bytes that `findTree` needs. */
export function treeBytes({ columnStarts, row }: Graph): number {
  const n = columnStarts.length - 1;
  return Int32Array.BYTES_PER_ELEMENT * ((FIELDS + 3) * n + row.length + orderingWork(n, row.length));
}

export function findTree(backend: Backend, graph: Graph): Tree {
  return backend.run(tsFindTree, wasmFindTree, graph);
}

/** About the bytes that `factorSparse` needs. */
export function factorBytes(
  { row }: Graph,
  { order, fronts }: Tree,
  { factorLength, updatesLength, othersLength, widest }: Schedule,
): number {
  const numbers = factorLength + updatesLength + row.length + 2 * order.length + BLOCK_ROWS * widest;
  const integers = fronts.length + 2 * othersLength + row.length + 2 * order.length;
  return Float64Array.BYTES_PER_ELEMENT * numbers + Int32Array.BYTES_PER_ELEMENT * integers;
}

export function findLists(backend: Backend, graph: Graph, tree: Tree, { othersLength }: Schedule): Lists {
  return backend.run(tsFindLists, wasmFindLists, graph, tree, othersLength);
}

/** Never fails: a pivot that is smaller in size than `replacement` is replaced, and the caller judges the result. */
export function factorSparse(
  backend: Backend,
  analysis: Analysis,
  values: Float64Array,
  replacement: number,
): SparseFactors {
  return backend.run(tsFactorSparse, wasmFactorSparse, analysis, values, replacement);
}

/** Calls `visit` with each pivot and its variable, in the order of elimination. */
export function visitPivots(
  { fronts, order }: Analysis,
  factors: SparseFactors,
  visit: (pivot: number, variable: number) => void,
): void {
  const L = factors.stored();
  for (let front = 0; front < fronts.length; front += FIELDS) {
    for (let k = 0; k < fronts[front + PIVOTS]; k++)
      visit(L[fronts[front + FACTOR_AT] + entryIndex(k, k)], order[fronts[front + FIRST] + k]);
  }
}
