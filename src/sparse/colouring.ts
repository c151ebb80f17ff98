import type { Pattern } from './pattern.js';

/**
 * Groups the columns of a symmetric pattern so that no two of a group share a row (Curtis, Powell and Reid, 1974). A
 * row that `isLong` would put nearly every column in its own group, so it is ignored. Its column forms a group alone,
 * which gives the row's entries by symmetry.
 */
export function groupSymmetric({ columns, columnStarts, row }: Pattern, isLong: (j: number) => boolean): number[][] {
  const groups: number[][] = [];
  const alone: number[][] = [];
  const groupOf = new Int32Array(columns).fill(-1);
  const barredFor = new Int32Array(columns).fill(-1);
  for (let j = 0; j < columns; j++) {
    if (isLong(j)) {
      alone.push([j]);
      continue;
    }
    for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) {
      const i = row[at];
      if (isLong(i)) continue;
      for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++)
        if (groupOf[row[k]] >= 0) barredFor[groupOf[row[k]]] = j;
    }
    let group = 0;
    while (barredFor[group] === j) group++;
    groupOf[j] = group;
    groups[group] ??= [];
    groups[group].push(j);
  }
  return [...groups, ...alone];
}

/** Greedy colouring: gives each column of a symmetric pattern the least colour that no earlier neighbour has. */
export function colourNeighbours({ columns, columnStarts, row }: Pattern): Int32Array {
  const colours = new Int32Array(columns);
  const barredFor = new Int32Array(columns).fill(-1);
  for (let j = 0; j < columns; j++) {
    for (let at = columnStarts[j]; row[at] < j; at++) barredFor[colours[row[at]]] = j;
    while (barredFor[colours[j]] === j) colours[j]++;
  }
  return colours;
}
