// The only file that knows the loader.
import { instantiate, instantiateSync } from '@assemblyscript/loader';

export function newMemory(pages: number): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: pages });
}

// Both take the instance's own exports: the loader's wrappers serve managed objects, which the
// kernels do not use, and cost a spread of the arguments on every call. A memory is all that kernels import.

/** Throws on a host that refuses a synchronous instance. */
export function startKernels<Kernels extends object>(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernels {
  const imports = { env: { memory } };
  if (!isOfThisRealm(module)) return new WebAssembly.Instance(module, imports).exports as Kernels;
  return instantiateSync(module, imports).instance.exports as Kernels;
}

export async function startKernelsAsync(module: WebAssembly.Module, memory: WebAssembly.Memory): Promise<object> {
  const imports = { env: { memory } };
  if (!isOfThisRealm(module)) return (await WebAssembly.instantiate(module, imports)).exports;
  return (await instantiate(module, imports)).instance.exports;
}

/** The loader takes a module from any other realm for bytes. */
function isOfThisRealm(module: WebAssembly.Module): boolean {
  return module instanceof WebAssembly.Module;
}
