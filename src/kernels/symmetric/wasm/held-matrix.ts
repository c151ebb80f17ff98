import type { HeldMatrix, Workspace } from '../../backend.js';
import type { Arena, Arenas } from '../../runtime/arena.js';
import { integersAt, padded, triangleLength } from '../../runtime/layout.js';
import { SYMMETRIC } from './kernels.js';
import { loadSymmetric } from './load.js';
import { workspaceScratch } from './scratch.js';
import { WasmWorkspace, workspaceLength } from './workspace.js';

/** Lays out H at address 0, then a workspace for its blocks, and scratch of its own. */
export class WasmHeldMatrix implements HeldMatrix {
  private readonly arena: Arena;
  private readonly scratch: number;
  private source: Float64Array | undefined;
  private ticket = -1;

  constructor(
    private readonly arenas: Arenas,
    private readonly n: number,
  ) {
    this.scratch = triangleLength(n) + workspaceLength(n, true);
    this.arena = arenas.claim(this.scratch + workspaceScratch(n));
  }

  load(H: Float64Array): number {
    this.source = H;
    this.ticket = this.arena.claim(0).ticket;
    return loadSymmetric(this.arena, 0, H, this.n, this.scratch);
  }

  multiply(x: Float64Array, out: Float64Array): void {
    const arena = this.resident();
    const { f64 } = arena;
    const kernels = arena.kernelsOf(SYMMETRIC);
    const { n, scratch } = this;
    const product = scratch + padded(n);
    f64.set(x, scratch);
    for (let i = scratch + n; i < product; i++) f64[i] = 0;
    kernels.multiply({ H: 0, n, x: scratch, y: product });
    for (let i = 0; i < n; i++) out[i] = f64[product + i];
  }

  gather(free: readonly number[], count: number, shift: Float64Array): Workspace {
    const arena = this.resident();
    const { f64, i32 } = arena;
    const kernels = arena.kernelsOf(SYMMETRIC);
    const { n, scratch } = this;
    const indices = scratch + padded(n);
    for (let i = 0; i < count; i++) {
      f64[scratch + i] = shift[i];
      i32[integersAt(indices) + i] = free[i];
    }
    kernels.gatherBlock({ A: triangleLength(n), H: 0, n, free: indices, count, shift: scratch });
    return new WasmWorkspace(this.arenas, this.arena, triangleLength(n), count, true);
  }

  /** A callback or another run may have used the arena since H was loaded. */
  private resident(): Arena {
    if (this.arena.ticket !== this.ticket && this.source) this.load(this.source);
    return this.arena;
  }
}
