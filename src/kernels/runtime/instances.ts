import { SYMMETRIC } from '../symmetric/wasm/kernels.js';
import type { Family, Inlined, Modules } from './family.js';
import { newMemory, startKernels } from './instantiate.js';

/** A memory, and on it an instance of each family that has been used there. */
export class Instances {
  /** The symmetric family starts at once, so that this throws on a host that would refuse the others later. */
  static start(modules: Modules, pages: number): Instances {
    const module = modules.of(SYMMETRIC);
    const memory = newMemory(pages);
    return new Instances(modules, memory, new Map([[SYMMETRIC, startKernels(module, memory)]]));
  }

  constructor(
    readonly modules: Modules,
    readonly memory: WebAssembly.Memory,
    private readonly started: Map<Inlined, object>,
  ) {}

  of<Kernels extends object>(family: Family<Kernels>): Kernels {
    if (!this.started.has(family)) this.started.set(family, startKernels(this.modules.of(family), this.memory));
    return this.started.get(family) as Kernels;
  }
}
