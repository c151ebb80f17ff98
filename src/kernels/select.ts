import { describe } from '../input/describe.js';
import { readChoice } from '../input/options.js';
import type { Backend, BackendName } from './backend.js';
import { loadWasm, loadWasmAsync } from './load.js';
import type { WasmName } from './runtime/family.js';
import { tsBackend } from './ts-backend.js';

/** The option that every function takes. */
export interface BackendOptions {
  /**
   * Where the linear algebra runs. `'auto'`, the default, is the fastest for the size. Naming one that cannot run
   * throws.
   */
  backend?: BackendName | 'auto' | undefined;
}

const CHOICES = ['auto', 'wasm', 'wasm-fma', 'ts'] as const;
const WASM_NAMES = ['wasm-fma', 'wasm'] as const;

/** Below this order, copying into WebAssembly memory costs more than SIMD saves. */
const SMALLEST_WASM_ORDER = 11;
const FEWEST_WASM_FLOPS = (SMALLEST_WASM_ORDER * SMALLEST_WASM_ORDER * SMALLEST_WASM_ORDER) / 3;

/** Why a build cannot run. */
class Refusal {
  readonly reason: string;
  /** A host that lacks or forbids a build always will. Any other failure, such as a lack of memory, may pass. */
  readonly isFinal: boolean;

  constructor(error: unknown) {
    this.reason = String(error);
    this.isFinal = /^(Compile|Eval|Reference)Error/.test(this.reason);
  }
}

const tried: { [name in WasmName]?: Backend | Refusal } = {};

function tryWasm(name: WasmName): Backend | Refusal {
  const last = tried[name];
  if (last && (!(last instanceof Refusal) || last.isFinal)) return last;
  try {
    tried[name] = loadWasm(name);
    // An earlier failure has passed, so 'auto' should choose again.
    if (last) fastest = undefined;
  } catch (error) {
    tried[name] = new Refusal(error);
  }
  return tried[name];
}

/** The choice of `'auto'`, which is cached until `requests` reaches `nextSearch`. */
let fastest: Backend | undefined;
let requests = 0;
let nextSearch = 0;

function findFastest(): Backend {
  nextSearch = Infinity;
  for (const name of WASM_NAMES) {
    const backend = tryWasm(name);
    if (!(backend instanceof Refusal)) return backend;
    // A failure costs several garbage collections, so the waits between tries double.
    if (!backend.isFinal) nextSearch = 2 * requests;
  }
  return tsBackend;
}

/** Whether the option leaves a small matrix to TypeScript. */
export function allowsTypeScript(option: unknown): boolean {
  return option === undefined || option === 'auto' || option === 'ts';
}

/** `selectBackend` for this many flops, which spares small calls a cube root. */
export function selectForWork(option: unknown, flops: number): Backend {
  return selectBackend(option, flops < FEWEST_WASM_FLOPS ? 0 : Infinity);
}

/** The backend that the option asks for, for about as much work as a definite factorization of order n. */
export function selectBackend(option: unknown, n: number): Backend {
  const name = readChoice(option, 'backend', CHOICES) ?? 'auto';
  if (name === 'auto') {
    if (n < SMALLEST_WASM_ORDER) return tsBackend;
    if (++requests >= nextSearch || !fastest) fastest = findFastest();
    return fastest;
  }
  const backend = name === 'ts' ? tsBackend : tryWasm(name);
  if (!(backend instanceof Refusal)) return backend;
  throw new RangeError(
    `backend '${name}' cannot run here (${backend.reason}); use 'auto' or one of: ${backends().join(', ')}`,
  );
}

/**
 * Lists the backends that can run here, the fastest on large matrices first.
 *
 * @example
 * backends(); // ['wasm', 'ts'] in Node 20
 */
export function backends(): BackendName[] {
  return [...WASM_NAMES.filter((name) => !(tryWasm(name) instanceof Refusal)), 'ts'];
}

/** Also true of a module from another realm, which `instanceof` would miss. */
function isModule(value: unknown): boolean {
  return Object.prototype.toString.call(value) === '[object WebAssembly.Module]';
}

/**
 * Prepares the WebAssembly backends on hosts that refuse a synchronous compile, or any compile from
 * bytes. Nobody else needs it. Without a module it never rejects: `backends()` shows what it achieved.
 *
 * @param module - The `WebAssembly.Module` of `boxmin/boxmin.wasm`, which becomes the `'wasm'` backend.
 * @example
 * await init();
 */
export async function init(module?: object): Promise<void> {
  if (module === undefined) {
    for (const name of WASM_NAMES) {
      if (tried[name] && !(tried[name] instanceof Refusal)) continue;
      tried[name] = await loadWasmAsync(name).catch((error: unknown) => new Refusal(error));
    }
  } else {
    if (!isModule(module)) throw new TypeError(`module must be a WebAssembly.Module, got ${describe(module)}`);
    tried.wasm = await loadWasmAsync('wasm', module).catch((cause: unknown) => {
      throw new TypeError(`module must be compiled from boxmin/boxmin.wasm: ${cause}`, { cause });
    });
  }
  if (module !== undefined || fastest === tsBackend) fastest = undefined;
}
