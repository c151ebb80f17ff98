import type { Arenas } from '../runtime/arena.js';
import { pagesFor } from '../runtime/arena.js';
import { SHARED_BYTES } from '../runtime/blocking.js';
import type { VectorsSignatures } from '../runtime/calls.generated.js';
import type { Calls } from '../runtime/declaration.js';
import { newMemory, startKernels } from '../runtime/instantiate.js';
import { TsVectorKernels } from './ts/twin.js';
import { VECTORS } from './wasm/kernels.js';

/** Zeroed memory, and the kernels on it. */
export interface Room {
  readonly buffer: ArrayBuffer;
  readonly kernels: Calls<VectorsSignatures>;
  /** Whether it counts among the loans, and may serve another run. */
  readonly isLent?: boolean;
}

/**
 * Each memory reserves gigabytes of address space, so small runs beyond this many at once use the twin. A refusal
 * counts as a loan that never ends, since each can cost several garbage collections.
 */
const MOST_LOANS = 16;

let loans = 0;
/** Making a memory takes longer than a small run does. */
let idle: Room | undefined;

export function tsRoom(bytes: number): Room {
  const memory = new Float64Array(bytes / 8);
  return { buffer: memory.buffer, kernels: new TsVectorKernels(memory) };
}

export function wasmRoom({ modules }: Arenas, bytes: number): Room {
  const isLent = bytes <= SHARED_BYTES;
  if (isLent && loans >= MOST_LOANS) return tsRoom(bytes);
  if (isLent) loans++;
  const last = idle;
  if (last && last.buffer.byteLength >= bytes) {
    idle = undefined;
    new Uint8Array(last.buffer, 0, bytes).fill(0);
    return last;
  }
  try {
    const memory = newMemory(pagesFor(bytes));
    return { buffer: memory.buffer, kernels: VECTORS.bind(startKernels(modules.of(VECTORS.bytes), memory)), isLent };
  } catch {
    return tsRoom(bytes);
  }
}

/** Lets another run have it. */
export function releaseRoom(room: Room): void {
  if (!room.isLent) return;
  loans--;
  if (!idle || idle.buffer.byteLength < room.buffer.byteLength) idle = room;
}
