import type { Arenas } from '../../runtime/arena.js';
import { layOut } from '../../runtime/declaration.js';
import { FIELDS } from '../portable/front.js';
import type { Graph, Lists, Tree } from '../structure.js';
import { sumOf } from '../structure.js';
import { SPARSE } from './kernels.js';

export function wasmFindTree(arenas: Arenas, { columnStarts, row }: Graph): Tree {
  const n = columnStarts.length - 1;
  const call = layOut(SPARSE.plans.analyseFronts, { n, stored: row.length });
  const arena = arenas.claim(call.end);
  arena.integers(call.starts, n + 1).set(columnStarts);
  arena.integers(call.rows, row.length).set(row);
  const count = arena.kernelsOf(SPARSE).analyseFronts(call);
  return {
    order: arena.integers(call.order, n).slice(),
    fronts: arena.integers(call.fronts, FIELDS * count).slice(),
    nonzeros: sumOf(arena.integers(call.counts, n)),
  };
}

export function wasmFindLists(
  arenas: Arenas,
  { columnStarts, row }: Graph,
  { order, fronts }: Tree,
  othersLength: number,
): Lists {
  const n = order.length;
  const call = layOut(SPARSE.plans.analyseStructure, {
    n,
    count: fronts.length / FIELDS,
    stored: row.length,
    othersLength,
  });
  const arena = arenas.claim(call.end);
  arena.integers(call.starts, n + 1).set(columnStarts);
  arena.integers(call.rows, row.length).set(row);
  arena.integers(call.order, n).set(order);
  arena.integers(call.fronts, fronts.length).set(fronts);
  arena.kernelsOf(SPARSE).analyseStructure(call);
  fronts.set(arena.integers(call.fronts, fronts.length));
  return {
    others: arena.integers(call.others, othersLength).slice(),
    relative: arena.integers(call.relative, othersLength).slice(),
    entries: arena.integers(call.entries, row.length + n).slice(),
  };
}
