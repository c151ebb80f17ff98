import { zeros } from '../../../pool.js';
import type { Factors, FullFactors, PackedTriangle } from '../../backend.js';
import { LONGEST_PLAIN, toPlainArray } from '../../plain-array.js';
import type { Arenas } from '../../runtime/arena.js';
import { type Arena, copyOut, SPARE_ROOM } from '../../runtime/arena.js';
import { BLOCK_ROWS, SWEEP_COLUMNS } from '../../runtime/blocking.js';
import { entryIndex, integersAt, padded, triangleLength } from '../../runtime/layout.js';
import { SYMMETRIC } from './kernels.js';
import { inverseScratch, sweepScratch } from './scratch.js';

/** The workspace that holds the factors, and their addresses in its arena. */
interface Storage extends Factors {
  readonly arenas: Arenas;
  readonly arena: Arena;
  readonly n: number;
  readonly at: number;
  readonly inverseDiagonal: number;
  readonly inverseCoupling: number;
  readonly permutation: number;
  readonly scratch: number;
  readonly pivoted: boolean;
  factoredRows: number;
}

/** Room for the right-hand sides of a sweep, and after them its scratch. */
export function sweepLength(n: number, columns: number): number {
  return padded(n * columns + 3) + sweepScratch(n);
}

/** Copies right-hand sides to `at`, with zeros for the kernel to read past their end. Returns where scratch starts. */
export function placeColumns(f64: Float64Array, at: number, X: Float64Array): number {
  const end = at + padded(X.length + 3);
  f64.set(X, at);
  for (let i = at + X.length; i < end; i++) f64[i] = 0;
  return end;
}

function rowStart(i: number): number {
  return entryIndex(i, 0);
}

export class WasmFactors implements FullFactors {
  /** Kept factors in the shared arena have a copy, which is put back if another call has evicted them. */
  private copy: Float64Array | number[] | undefined;
  private ticket = 0;

  constructor(private readonly workspace: Storage) {}

  solve(b: Float64Array): void {
    this.restore();
    this.workspace.solve(b);
  }

  entry(i: number, j: number): number {
    return this.copy ? this.copy[entryIndex(i, j)] : this.workspace.entry(i, j);
  }

  coupling(i: number): number {
    if (this.workspace.pivoted) this.restore();
    return this.workspace.coupling(i);
  }

  origin(i: number): number {
    if (this.workspace.pivoted) this.restore();
    return this.workspace.origin(i);
  }

  inverse(): Float64Array {
    const { at, n, inverseDiagonal, inverseCoupling, permutation, scratch } = this.workspace;
    const U = scratch + inverseScratch(n);
    const out = U + triangleLength(n);
    const arena = this.withRoom(out + n * n);
    arena.expected = n * n;
    arena.kernelsOf(SYMMETRIC).invertFactors({
      out,
      L: at,
      n,
      inverseDiagonal,
      inverseCoupling,
      permutation,
      U,
      W: scratch,
      blockRows: BLOCK_ROWS,
    });
    return copyOut(arena, out, n * n);
  }

  sweep(steps: number, X: Float64Array, columns: number): void {
    const { at, n, inverseDiagonal, scratch: sides } = this.workspace;
    const arena = this.withRoom(sides + sweepLength(n, columns));
    const { f64 } = arena;
    const kernels = arena.kernelsOf(SYMMETRIC);
    const scratch = placeColumns(f64, sides, X);
    kernels.sweep({ X: sides, columns, L: at, n, inverseDiagonal, steps, scratch, blockColumns: SWEEP_COLUMNS });
    X.set(f64.subarray(sides, sides + X.length));
  }

  triangle(): PackedTriangle {
    return { entries: this.stored(), step: 4, rowStart };
  }

  keep(): this {
    const { arena, arenas, at, scratch } = this.workspace;
    const length = scratch - at;
    if (arena === arenas.shared) {
      this.copy ??= length > LONGEST_PLAIN ? copyOut(arena, at, length) : toPlainArray(arena.f64, at, length);
    }
    this.ticket = arena.ticket;
    return this;
  }

  fill(write: (triangle: PackedTriangle) => void): void {
    const { workspace } = this;
    const { arena, at, n, inverseDiagonal, permutation, scratch } = workspace;
    arena.f64.fill(0, at + rowStart(n & ~3), scratch);
    write(this.triangle());
    for (let i = 0; i < n; i++) {
      arena.f64[inverseDiagonal + i] = 1 / workspace.entry(i, i);
      arena.i32[integersAt(permutation) + i] = i;
    }
    workspace.factoredRows = n;
  }

  private stored(): Float64Array {
    const { arena, at, scratch } = this.workspace;
    if (!Array.isArray(this.copy)) return this.copy ?? arena.f64.subarray(at, scratch);
    const typed = zeros(scratch - at);
    typed.set(this.copy);
    return typed;
  }

  private restore(): void {
    const { arena, at } = this.workspace;
    if (!this.copy || arena.ticket === this.ticket) return;
    this.ticket = arena.claim(0).ticket;
    arena.f64.set(this.copy, at);
  }

  /**
   * An arena of this length with the factors in it. A huge one is temporary, so that the factors do not keep its memory
   * alive.
   */
  private withRoom(length: number): Arena {
    const { arena: home, arenas, at, scratch } = this.workspace;
    const mayGrow = home !== arenas.shared && length <= (1 + SPARE_ROOM) * scratch;
    this.restore();
    const arena = mayGrow ? home.claim(length) : arenas.claim(length);
    if (arena !== home) arena.f64.set(this.stored(), at);
    this.ticket = home.ticket;
    return arena;
  }
}
