import type { Arenas } from '../runtime/arena.js';
import { pagesFor } from '../runtime/arena.js';
import { SHARED_BYTES } from '../runtime/blocking.js';
import type { VectorsSignatures } from '../runtime/calls.generated.js';
import type { Calls } from '../runtime/declaration.js';
import { newMemory, startKernels } from '../runtime/instantiate.js';
import { TsVectorKernels } from './ts/twin.js';
import { VECTORS } from './wasm/kernels.js';

/** Zeroed memory, and the kernels on it. */
export interface VectorMemory {
  readonly buffer: ArrayBuffer;
  readonly kernels: Calls<VectorsSignatures>;
  /** Whether it counts towards `MOST_IN_USE`, and may be reused by another run. */
  readonly isPooled?: boolean;
}

/**
 * Each WebAssembly memory reserves gigabytes of address space, so small runs beyond this many at once use TypeScript. A
 * failed allocation stays in the count for good, since each can cost several garbage collections.
 */
const MOST_IN_USE = 16;

let inUse = 0;
/** A released memory is kept for reuse, since making one takes longer than a small run does. */
let idle: VectorMemory | undefined;

export function tsMemory(bytes: number): VectorMemory {
  const memory = new Float64Array(bytes / 8);
  return { buffer: memory.buffer, kernels: new TsVectorKernels(memory) };
}

export function wasmMemory({ modules }: Arenas, bytes: number): VectorMemory {
  const isPooled = bytes <= SHARED_BYTES;
  if (isPooled && inUse >= MOST_IN_USE) return tsMemory(bytes);
  if (isPooled) inUse++;
  const last = idle;
  if (last && last.buffer.byteLength >= bytes) {
    idle = undefined;
    new Uint8Array(last.buffer, 0, bytes).fill(0);
    return last;
  }
  try {
    const memory = newMemory(pagesFor(bytes));
    return { buffer: memory.buffer, kernels: VECTORS.bind(startKernels(modules.of(VECTORS.bytes), memory)), isPooled };
  } catch {
    return tsMemory(bytes);
  }
}

/** Lets another run have it. */
export function releaseMemory(memory: VectorMemory): void {
  if (!memory.isPooled) return;
  inUse--;
  if (!idle || idle.buffer.byteLength < memory.buffer.byteLength) idle = memory;
}
