// The portable functions, on addresses.
import { findFronts } from '../../src/kernels/sparse/portable/find-fronts.js';
import { fillStructure } from '../../src/kernels/sparse/portable/structure.js';
import { Address } from '../core/layout';
import { ints } from './ints';

export function analyseFronts(
  n: i32,
  starts: Address,
  rows: Address,
  order: Address,
  counts: Address,
  fronts: Address,
  work: Address,
): i32 {
  return findFronts(n, ints(starts), ints(rows), ints(order), ints(counts), ints(fronts), ints(work));
}

export function analyseStructure(
  n: i32,
  count: i32,
  starts: Address,
  rows: Address,
  order: Address,
  fronts: Address,
  others: Address,
  relative: Address,
  entries: Address,
  work: Address,
): void {
  fillStructure(
    n,
    count,
    ints(starts),
    ints(rows),
    ints(order),
    ints(fronts),
    ints(others),
    ints(relative),
    ints(entries),
    ints(work),
  );
}
