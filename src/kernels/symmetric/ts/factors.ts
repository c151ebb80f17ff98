import { Reused, zeros } from '../../../pool.js';
import type { Factors } from '../../backend.js';
import { BACKWARD, DIAGONAL, FORWARD, type FullFactors, MULTIPLY, type PackedTriangle } from '../../backend.js';
import { LONGEST_PLAIN, toPlainArray } from '../../plain-array.js';
import { solvePair } from './factor-pivoted.js';
import type { Pivoting } from './pivoting.js';
import { subtractRows } from './rows.js';
import { rowStart } from './triangle.js';

/** The workspace that holds the factors. */
interface Storage extends Factors {
  readonly n: number;
  readonly pivoting: Pivoting | null;
  L: Float64Array;
  factoredRows: number;
  substitute(x: Float64Array, first: number): void;
}

/** The same numbers in a buffer that holds nothing else. */
function unpooled(values: Float64Array): Float64Array {
  return values.byteLength < values.buffer.byteLength ? values.slice() : values;
}

/** Small factors are kept in plain arrays, and copied into this one buffer for use. */
let sharedTriangle: Float64Array | undefined;
/** The plain array whose numbers are in `sharedTriangle` now. */
let loadedCopy: readonly number[] | undefined;

const sweepWeights = /* @__PURE__ */ new Reused();

export class TsFactors implements FullFactors {
  private saved: readonly number[] | undefined;

  constructor(private readonly workspace: Storage) {}

  solve(b: Float64Array): void {
    this.resident().solve(b);
  }

  entry(i: number, j: number): number {
    return this.saved ? this.saved[rowStart(i) + j] : this.workspace.entry(i, j);
  }

  coupling(i: number): number {
    return this.workspace.coupling(i);
  }

  origin(i: number): number {
    return this.workspace.origin(i);
  }

  inverse(): Float64Array {
    const { n } = this.resident();
    const out = new Float64Array(n * n);
    const x = zeros(n);
    for (let j = 0; j < n; j++) {
      x.fill(0);
      x[j] = 1;
      // By symmetry only rows from j on are needed, and they depend on no row above j's pivot.
      this.workspace.substitute(x, j > 0 && this.coupling(j - 1) !== 0 ? j - 1 : j);
      const column = this.origin(j);
      for (let i = j; i < n; i++) out[this.origin(i) * n + column] = out[column * n + this.origin(i)] = x[i];
    }
    return out;
  }

  sweep(steps: number, X: Float64Array, columns: number): void {
    const { L, n } = this.resident();
    const weights = sweepWeights.exactly(n);
    for (let i = 0; steps & FORWARD && i < n; i++) subtractRows(X, i * columns, X, columns, L, rowStart(i), 0, i);
    if (steps & DIAGONAL) this.divide(X, columns);
    for (let i = n - 1; steps & BACKWARD && i >= 0; i--) {
      for (let j = i + 1; j < n; j++) weights[j] = L[rowStart(j) + i];
      subtractRows(X, i * columns, X, columns, weights, 0, i + 1, n);
    }
    for (let i = n - 1; steps & MULTIPLY && i >= 0; i--) {
      for (let j = 0; j < i; j++) weights[j] = -L[rowStart(i) + j];
      subtractRows(X, i * columns, X, columns, weights, 0, 0, i);
    }
  }

  triangle(): PackedTriangle {
    return { entries: this.resident().L, step: 1, rowStart };
  }

  keep(): this {
    const { workspace } = this;
    if (workspace.L.length > LONGEST_PLAIN) {
      workspace.L = unpooled(workspace.L);
    } else {
      this.saved ??= toPlainArray(workspace.L, 0, workspace.L.length);
      sharedTriangle ??= new Float64Array(LONGEST_PLAIN);
      workspace.L = sharedTriangle;
    }
    if (workspace.pivoting) workspace.pivoting.coupling = unpooled(workspace.pivoting.coupling);
    return this;
  }

  fill(write: (triangle: PackedTriangle) => void): void {
    write(this.triangle());
    this.workspace.factoredRows = this.workspace.n;
  }

  private resident(): Storage {
    const { saved, workspace } = this;
    if (saved && saved !== loadedCopy) {
      for (let k = 0; k < saved.length; k++) workspace.L[k] = saved[k];
      loadedCopy = saved;
    }
    return workspace;
  }

  private divide(X: Float64Array, columns: number): void {
    for (let i = 0; i < this.workspace.n; i++) {
      const pivot = this.entry(i, i);
      const coupling = this.coupling(i);
      for (let at = i * columns; at < (i + 1) * columns; at++) {
        if (coupling === 0) X[at] /= pivot;
        else solvePair(pivot, coupling, this.entry(i + 1, i + 1), X, at, at + columns);
      }
      if (coupling !== 0) i++;
    }
  }
}
