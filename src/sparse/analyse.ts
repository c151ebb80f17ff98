import type { Backend } from '../kernels/backend.js';
import { schedule } from '../kernels/sparse/schedule.js';
import { factorBytes, findLists, findTree, treeBytes } from '../kernels/sparse/sparse.js';
import type { Analysis } from '../kernels/sparse/structure.js';
import type { Pattern } from './pattern.js';

/** The most that the work on one matrix may take: WebAssembly addresses 4 GiB, and an arena has room to spare. */
const MOST_BYTES = 3.5 * 2 ** 30;

function checkBytes(bytes: number, subject: string): void {
  const inGiB = (count: number): string => `${Number((count / 2 ** 30).toPrecision(3))} GiB`;
  if (bytes > MOST_BYTES)
    throw new RangeError(`${subject} would need ${inGiB(bytes)}, and the limit is ${inGiB(MOST_BYTES)}`);
}

/** Throws, before it allocates them, if the analysis or the factor would not fit. */
export function analyse(backend: Backend, pattern: Pattern, name: string): Analysis {
  checkBytes(treeBytes(pattern), `the analysis of ${name}`);
  const tree = findTree(backend, pattern);
  const places = schedule(tree.fronts);
  checkBytes(factorBytes(pattern, tree, places), `the factor of ${name} has ${tree.nonzeros} entries, which`);
  return { ...tree, ...places, ...findLists(backend, pattern, tree, places) };
}
