import type { Backend, HeldMatrix, Purpose, Workspace } from './backend.js';
import { Arenas } from './runtime/arena.js';
import { GRAM_ROWS } from './runtime/blocking.js';
import type { WasmName } from './runtime/family.js';
import type { Instances } from './runtime/instances.js';
import { entryIndex, padded, triangleLength } from './runtime/layout.js';
import { WasmHeldMatrix } from './symmetric/wasm/held-matrix.js';
import { gramScratch } from './symmetric/wasm/scratch.js';
import { WasmWorkspace, workspaceLength } from './symmetric/wasm/workspace.js';

export class WasmBackend implements Backend {
  private readonly arenas: Arenas;
  readonly name: WasmName;

  constructor(first: Instances) {
    this.name = first.modules.name;
    this.arenas = new Arenas(first);
  }

  workspace(n: number, purpose?: Purpose): Workspace {
    const mayRefine = purpose === 'refine';
    const arena = this.arenas.claim(workspaceLength(n, mayRefine));
    const workspace = new WasmWorkspace(this.arenas, arena, 0, n, mayRefine);
    if (purpose === 'keep' && arena === this.arenas.shared) arena.expected = workspace.scratch;
    return workspace;
  }

  hold(n: number): HeldMatrix {
    return new WasmHeldMatrix(this.arenas, n);
  }

  run<Arguments extends unknown[], Result>(
    _ts: unknown,
    wasm: (arenas: Arenas, ...args: Arguments) => Result,
    ...args: Arguments
  ): Result {
    return wasm(this.arenas, ...args);
  }

  gram(J: Float64Array, m: number, n: number, out: Float64Array): void {
    const staged = triangleLength(n);
    const packed = staged + GRAM_ROWS * padded(n);
    const { f64, kernels } = this.arenas.claim(packed + gramScratch(n, GRAM_ROWS));
    f64.fill(0, 0, staged);
    for (let first = 0; first < m; first += GRAM_ROWS) {
      const count = Math.min(GRAM_ROWS, m - first);
      if (count === m) f64.set(J, staged);
      else for (let i = 0; i < n; i++) f64.set(J.subarray(i * m + first, i * m + first + count), staged + i * count);
      kernels.subtractGram(0, n, staged * 8, count, packed * 8);
    }
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) out[i * n + j] = out[j * n + i] = 0 - f64[entryIndex(i, j)];
    }
  }
}
