import { describe } from '../input/describe.js';
import { readChoice } from '../input/options.js';
import type { Backend, BackendName } from './backend.js';
import { tsBackend } from './ts/ts-backend.js';
import { loadWasm, loadWasmAsync, type WasmName } from './wasm/load.js';

/** The option that every function takes. */
export interface BackendOptions {
  /** Where the linear algebra runs. `'auto'`, the default, is the fastest for the size. Naming one that cannot run throws. */
  backend?: BackendName | 'auto' | undefined;
}

const CHOICES = ['auto', 'wasm', 'wasm-fma', 'ts'] as const;
const WASM_NAMES = ['wasm-fma', 'wasm'] as const;

/** Below this order, copying into WebAssembly memory costs more than SIMD saves. */
const SMALLEST_WASM_ORDER = 11;

/** Each build that has been tried: its backend, or why it cannot run. */
const tried: { [name in WasmName]?: Backend | string } = {};

function tryWasm(name: WasmName): Backend | string {
  try {
    tried[name] ??= loadWasm(name);
  } catch (error) {
    tried[name] = String(error);
  }
  return tried[name];
}

/** What `findFastest` gave, until `init` outdates it. */
let fastest: Backend | undefined;

function findFastest(): Backend {
  const fused = tryWasm('wasm-fma');
  const best = typeof fused === 'string' ? tryWasm('wasm') : fused;
  return typeof best === 'string' ? tsBackend : best;
}

/** The backend that the option asks for, for about as much work as a definite factorization of order n. */
export function selectBackend(option: unknown, n: number): Backend {
  const name = readChoice(option, 'backend', CHOICES) ?? 'auto';
  if (name === 'auto') {
    if (n < SMALLEST_WASM_ORDER) return tsBackend;
    fastest ??= findFastest();
    return fastest;
  }
  const backend = name === 'ts' ? tsBackend : tryWasm(name);
  if (typeof backend !== 'string') return backend;
  throw new RangeError(
    `backend '${name}' cannot run here (${backend}); use 'auto' or one of: ${backends().join(', ')}`,
  );
}

/**
 * Lists the backends that can run here, the fastest on large matrices first.
 *
 * @example
 * backends(); // ['wasm', 'ts'] in Node 20
 */
export function backends(): BackendName[] {
  return [...WASM_NAMES.filter((name) => typeof tryWasm(name) !== 'string'), 'ts'];
}

/**
 * Prepares the WebAssembly backends on hosts that refuse a synchronous compile, or any compile from
 * bytes. Nobody else needs it. Without a module it never rejects: `backends()` shows what it achieved.
 *
 * @param module - The compiled `boxmin/boxmin.wasm`, which becomes the `'wasm'` backend.
 * @example
 * await init();
 */
export async function init(module?: WebAssembly.Module): Promise<void> {
  if (module !== undefined) {
    if (typeof WebAssembly === 'undefined' || !(module instanceof WebAssembly.Module)) {
      throw new TypeError(`module must be a WebAssembly.Module, got ${describe(module)}`);
    }
    tried.wasm = await loadWasmAsync('wasm', module).catch((cause: unknown) => {
      throw new TypeError(`module must be compiled from boxmin/boxmin.wasm: ${cause}`, { cause });
    });
  } else {
    for (const name of WASM_NAMES) {
      if (typeof tried[name] !== 'object') tried[name] = await loadWasmAsync(name).catch(String);
    }
  }
  fastest = undefined;
}
