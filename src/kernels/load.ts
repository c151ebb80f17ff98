import type { Backend } from './backend.js';
import { EVERY_FAMILY } from './runtime/bytes.generated.js';
import type { Exports } from './runtime/declaration.js';
import { decode, type Inlined, Modules, type WasmName } from './runtime/family.js';
import { Instances } from './runtime/instances.js';
import { newMemory, startKernelsAsync } from './runtime/instantiate.js';
import { WasmBackend } from './wasm-backend.js';

/** Engines that shipped relaxed SIMD as a draft accept the build, but order the operands differently. */
function verified(backend: Backend): Backend {
  const product = new Float64Array(1);
  backend.gram(Float64Array.of(3, 4), 2, 1, product);
  if (product[0] !== 25) throw new WebAssembly.CompileError('its kernels compute a wrong product');
  return backend;
}

/** Throws where the host cannot, or may not, compile the build. */
export function loadWasm(name: WasmName): Backend {
  return verified(new WasmBackend(Instances.start(new Modules(name), 1)));
}

/** Prepares every family at once, as such a host cannot do so at first use. `whole` is a module that has them all. */
export async function loadWasmAsync(name: WasmName, whole?: WebAssembly.Module): Promise<Backend> {
  const compiled = new Map<Inlined, WebAssembly.Module>();
  const started = new Map<Inlined, Exports>();
  for (const family of EVERY_FAMILY) compiled.set(family, whole ?? (await WebAssembly.compile(decode(family, name))));
  const memory = newMemory(1);
  for (const [family, module] of compiled) started.set(family, await startKernelsAsync(module, memory));
  return verified(new WasmBackend(new Instances(new Modules(name, compiled), memory, started)));
}
