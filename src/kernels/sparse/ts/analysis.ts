import { findFronts } from '../portable/find-fronts.js';
import { FIELDS } from '../portable/front.js';
import { orderingWork } from '../portable/minimum-degree.js';
import { fillStructure } from '../portable/structure.js';
import type { Graph, Lists, Tree } from '../structure.js';
import { sumOf } from '../structure.js';

export function tsFindTree({ columnStarts, row }: Graph): Tree {
  const n = columnStarts.length - 1;
  const [order, counts, fronts] = [new Int32Array(n), new Int32Array(n), new Int32Array(FIELDS * n)];
  const count = findFronts(n, columnStarts, row, order, counts, fronts, new Int32Array(orderingWork(n, row.length)));
  return { order, fronts: fronts.slice(0, FIELDS * count), nonzeros: sumOf(counts) };
}

export function tsFindLists({ columnStarts, row }: Graph, { order, fronts }: Tree, othersLength: number): Lists {
  const n = order.length;
  const [others, relative, entries] = [
    new Int32Array(othersLength),
    new Int32Array(othersLength),
    new Int32Array(row.length + n),
  ];
  fillStructure(
    n,
    fronts.length / FIELDS,
    columnStarts,
    row,
    order,
    fronts,
    others,
    relative,
    entries,
    new Int32Array(4 * n),
  );
  return { others, relative, entries };
}
