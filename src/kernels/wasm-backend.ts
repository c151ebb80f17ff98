import type { Backend, HeldMatrix, Purpose, Workspace } from './backend.js';
import { Arenas } from './runtime/arena.js';
import type { WasmName } from './runtime/family.js';
import type { Instances } from './runtime/instances.js';
import { wasmGram } from './symmetric/wasm/gram.js';
import { WasmHeldMatrix } from './symmetric/wasm/held-matrix.js';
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
    wasmGram(this.arenas, J, m, n, out);
  }
}
