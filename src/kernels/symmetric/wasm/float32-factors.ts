import type { Float32Factors } from '../../backend.js';
import type { Arena } from '../../runtime/arena.js';
import { singleRows } from '../../runtime/blocking.js';
import { entryIndex, padded, paddedSingle, singleTriangleLength } from '../../runtime/layout.js';
import { SYMMETRIC } from './kernels.js';
import { singleScratch } from './scratch.js';

/** Below this order, float32 gains too little for the risk of having to start again. */
const SMALLEST_FLOAT32_ORDER = 320;

/**
 * With a diagonal entry above this or below its reciprocal, residuals could overflow or underflow, and float64 pivots
 * count as zero.
 */
const LARGEST_DIAGONAL = 1e200;

/** The memory that the float32 factors take, which is 0 at orders where they save no time. */
export function float32Length(n: number): number {
  return n < SMALLEST_FLOAT32_ORDER ? 0 : singleTriangleLength(n) + 4 * paddedSingle(n) + singleScratch(n);
}

/** For the matrix at A. Lays out, from L: the triangle, D⁻¹, S, two vectors to work on, and scratch. */
export class WasmFloat32Factors implements Float32Factors {
  readonly scale: Float64Array;
  private readonly inverseDiagonal: number;
  private readonly S: number;
  private readonly x: number;
  private readonly product: number;

  constructor(
    private readonly arena: Arena,
    private readonly A: number,
    private readonly n: number,
    private readonly L: number,
  ) {
    this.inverseDiagonal = L + singleTriangleLength(n);
    this.S = this.inverseDiagonal + paddedSingle(n);
    this.x = this.S + paddedSingle(n);
    this.product = this.x + paddedSingle(n);
    this.scale = arena.f64.subarray(this.S, this.S + n);
  }

  /** Returns whether all pivots were clearly positive. */
  factor(): boolean {
    const { arena, A, n, L, inverseDiagonal, S, product } = this;
    for (let i = 0; i < padded(n); i++) {
      const diagonal = arena.f64[A + entryIndex(i, i)];
      if (!(diagonal > 1 / LARGEST_DIAGONAL && diagonal < LARGEST_DIAGONAL)) return false;
      arena.f64[S + i] = 1 / Math.sqrt(diagonal);
    }
    const scratch = product + paddedSingle(n);
    return (
      arena.kernelsOf(SYMMETRIC).factorSingle({ L, n, inverseDiagonal, A, S, W: scratch, blockRows: singleRows(n) }) ===
      n
    );
  }

  solve(b: Float64Array, out: Float64Array): void {
    const { arena, n, L, inverseDiagonal, S, x, product } = this;
    this.place(b);
    arena.kernelsOf(SYMMETRIC).solveSingle({ L, n, inverseDiagonal, S, x, y: product });
    out.set(arena.f64.subarray(x, x + n));
  }

  residual(b: Float64Array, x: Float64Array, out: Float64Array): void {
    const { f64 } = this.arena;
    const kernels = this.arena.kernelsOf(SYMMETRIC);
    const { A, n, product } = this;
    this.place(x);
    kernels.multiply({ H: A, n, x: this.x, y: product });
    for (let i = 0; i < n; i++) out[i] = b[i] - f64[product + i];
  }

  private place(vector: Float64Array): void {
    const { arena, n, x } = this;
    arena.f64.set(vector, x);
    arena.f64.fill(0, x + n, x + padded(n));
  }
}
