// The only file that knows the loader.

import { instantiate, instantiateSync } from '@assemblyscript/loader';
import type { Exports } from './declaration.js';

export function newMemory(pages: number): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: pages });
}

// Both take the instance's own exports: the loader's wrappers serve managed objects, which the
// kernels do not use, and cost a spread of the arguments on every call. A memory is all that kernels import.

/** Throws on a host that refuses a synchronous instance. */
export function startKernels(module: WebAssembly.Module, memory: WebAssembly.Memory): Exports {
  const imports = { env: { memory } };
  if (!isOfThisRealm(module)) return new WebAssembly.Instance(module, imports).exports as Exports;
  return instantiateSync(module, imports).instance.exports as Exports;
}

export async function startKernelsAsync(module: WebAssembly.Module, memory: WebAssembly.Memory): Promise<Exports> {
  const imports = { env: { memory } };
  if (!isOfThisRealm(module)) return (await WebAssembly.instantiate(module, imports)).exports as Exports;
  return (await instantiate(module, imports)).instance.exports as Exports;
}

/** The loader mistakes a module from another realm for bytes. */
function isOfThisRealm(module: WebAssembly.Module): boolean {
  return module instanceof WebAssembly.Module;
}
