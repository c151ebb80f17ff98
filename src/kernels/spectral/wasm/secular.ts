import { copyOf } from '../../../pool.js';
import type { Arena } from '../../runtime/arena.js';
import type { SpectralSignatures } from '../../runtime/calls.generated.js';
import type { Calls } from '../../runtime/declaration.js';
import { padded } from '../../runtime/layout.js';
import type { Poles, Roots, SecularSums } from '../secular.js';
import { SPECTRAL } from './kernels.js';

// The places of vectors in a table, as in assembly/spectral/secular.ts.
const POLES = 0;
const WEIGHTS = 2;
const ROOTS = 3;

/** Writes the first half of a table: the poles and their weights. */
export function placePoles({ f64 }: Arena, table: number, { values, halves }: Poles, weights: Float64Array): void {
  const step = padded(values.length);
  f64.set(values, table + POLES * step);
  f64.set(halves, table + (POLES + 1) * step);
  f64.set(weights, table + WEIGHTS * step);
}

export function placeRoots(arena: Arena, table: number, roots: Roots): void {
  placePoles(arena, table + ROOTS * padded(roots.values.length), roots, roots.offsets);
}

export class WasmSecularSums implements SecularSums {
  readonly sums: Float64Array;
  private readonly kernels: Calls<SpectralSignatures>;
  private readonly table: number;
  private readonly count: number;

  /** The sums go to `at`, and a table after them. */
  constructor(
    private readonly arena: Arena,
    private readonly at: number,
    poles: Poles,
    weights: Float64Array,
  ) {
    this.kernels = arena.kernelsOf(SPECTRAL);
    this.table = at + 4;
    this.count = weights.length;
    this.sums = arena.f64.subarray(at, this.table);
    placePoles(arena, this.table, poles, weights);
  }

  evaluate(origin: number, offset: number, split: number): void {
    this.kernels.sumSecular({ sums: this.at, table: this.table, count: this.count, origin, offset, split });
  }

  exactWeights(roots: Roots): Float64Array {
    const { arena, table, count } = this;
    const weights = table + WEIGHTS * padded(count);
    placeRoots(arena, table, roots);
    this.kernels.findExactWeights({ table, count });
    return copyOf(arena.f64.subarray(weights, weights + count));
  }
}
