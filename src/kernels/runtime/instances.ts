import { SYMMETRIC_BYTES } from './bytes.generated.js';
import type { Exports } from './declaration.js';
import type { Inlined, Modules } from './family.js';
import { newMemory, startKernels } from './instantiate.js';

/** A memory, and on it an instance of each family that has been used there. */
export class Instances {
  /** One family starts at once, so that this throws on a host that would refuse the others later. */
  static start(modules: Modules, pages: number): Instances {
    const module = modules.of(SYMMETRIC_BYTES);
    const memory = newMemory(pages);
    return new Instances(modules, memory, new Map([[SYMMETRIC_BYTES, startKernels(module, memory)]]));
  }

  constructor(
    readonly modules: Modules,
    readonly memory: WebAssembly.Memory,
    private readonly started: Map<Inlined, Exports>,
  ) {}

  of(family: Inlined): Exports {
    const exports = this.started.get(family) ?? startKernels(this.modules.of(family), this.memory);
    this.started.set(family, exports);
    return exports;
  }
}
