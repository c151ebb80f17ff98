import type { Arenas } from './runtime/arena.js';

/** The implementations of the linear algebra: WASM SIMD, its relaxed-SIMD build, and pure TypeScript. */
export type BackendName = 'wasm' | 'wasm-fma' | 'ts';

/** Below this a pivot's reciprocal could overflow, so it counts as zero. The kernels use the same value. */
export const TINY_PIVOT = 1e-300;

/**
 * A matrix with a unit diagonal and positive pivots is safely definite if its determinant exceeds this: the other
 * eigenvalues multiply to less than e, so the smallest exceeds det / e.
 */
export const SAFE_DETERMINANT = 1e-8;

/** P·A·Pᵀ = L·D·Lᵀ, where D has blocks of order 1 and 2. */
export interface Factors {
  /** Replaces b by A⁻¹·b. Entries of `b` past the factored rows are left alone. */
  solve(b: Float64Array): void;
  /** L(i, j) below the diagonal, and D(i, i) on it. */
  entry(i: number, j: number): number;
  /** D(i + 1, i), which is not zero only in a block of order 2. */
  coupling(i: number): number;
  /** The row of A that became row i. */
  origin(i: number): number;
}

/** The float32 factors of a matrix A, together with A itself in float64. */
export interface Float32Factors {
  /** The diagonal of the S that gives S·A·S a unit diagonal. */
  readonly scale: Float64Array;
  /** out ≈ A⁻¹·b */
  solve(b: Float64Array, out: Float64Array): void;
  /** out = b − A·x. `out` may be b. */
  residual(b: Float64Array, x: Float64Array, out: Float64Array): void;
}

/** What a workspace should prepare for: factors that will be kept, or `factorInFloat32`. */
export type Purpose = 'keep' | 'refine';

/**
 * Memory in which a symmetric matrix is factored in place. It may be shared: it is valid until the next call to the
 * backend, and never across a user's callback.
 */
export interface Workspace extends Factors {
  /** Whether `factorInFloat32` has memory and can save time. It cannot at small orders, or in TypeScript. */
  readonly canRefine: boolean;
  /** Copies in a row-major matrix. Returns the largest |aᵢⱼ − aⱼᵢ|, which is not finite if an entry is not. */
  load(A: Float64Array): number;
  /** Factors without pivoting up to the first pivot that is not positive. Returns the rows factored. */
  factorDefinite(): number;
  /**
   * Factors a copy of the leading block of this order in float32, and leaves the matrix as it is. The order is all
   * of it, or a multiple of 8. Undefined at a pivot that is not clearly positive, and unless `canRefine`.
   */
  factorInFloat32(order: number): Float32Factors | undefined;
  /** Factors any symmetric matrix, with rook pivoting. */
  factorPivoted(): void;
  /** Its matrix or factors. Unless `keep` is called, they are valid only as long as the workspace. */
  factors(): FullFactors;
}

// The steps of a sweep multiply by L⁻¹, D⁻¹, L⁻ᵀ and L, in that order. The kernels use the same values.
export const FORWARD = 1;
export const DIAGONAL = 2;
export const BACKWARD = 4;
export const MULTIPLY = 8;

/** L below the diagonal and D on it, in a backend's own layout: entry (i, j) is entries[rowStart(i) + j·step]. */
export interface PackedTriangle {
  readonly entries: Float64Array;
  readonly step: number;
  rowStart(i: number): number;
}

/** Factors that can outlive their workspace, with all that users may ask of them. */
export interface FullFactors extends Factors {
  /** A⁻¹, row-major and exactly symmetric. */
  inverse(): Float64Array;
  /** Applies some of the steps above in place to a row-major X. It leaves P to the caller. */
  sweep(steps: number, X: Float64Array, columns: number): void;
  /** The packed triangle. On one backend, the layout of a smaller order is a prefix of that of a larger one. */
  triangle(): PackedTriangle;
  /** Has `write` fill in unpivoted factors. It must not call the backend. */
  fill(write: (triangle: PackedTriangle) => void): void;
  /** Lets them outlive their workspace, in about as much memory as they fill. */
  keep(): this;
}

/** A symmetric matrix that stays with the backend while many shifts and free sets are tried. */
export interface HeldMatrix {
  /** As `Workspace.load`. H must then stay unchanged until the next `load`. */
  load(H: Float64Array): number;
  /** out = H·x */
  multiply(x: Float64Array, out: Float64Array): void;
  /** A workspace with H[free, free] + diag(shift), for the first `count` indices (ascending) and shifts. */
  gather(free: readonly number[], count: number, shift: Float64Array): Workspace;
}

/** All O(n³) arithmetic. It trusts its input and makes no judgements: those belong to linalg/. */
export interface Backend {
  readonly name: BackendName;
  workspace(n: number, purpose?: Purpose): Workspace;
  hold(n: number): HeldMatrix;
  /** out = JᵀJ, for an m × n matrix J that is stored column after column. */
  gram(J: Float64Array, m: number, n: number, out: Float64Array): void;
  /**
   * Calls the TypeScript or the WebAssembly implementation of an operation (its two "twins"), whichever suits this
   * backend. All other work goes this way, so that a bundle carries only what it imports.
   */
  run<Arguments extends unknown[], Result>(
    ts: (...args: Arguments) => Result,
    wasm: (arenas: Arenas, ...args: NoInfer<Arguments>) => Result,
    ...args: NoInfer<Arguments>
  ): Result;
}
