import type { Backend } from '../backend.js';
import { type Arenas, pagesFor } from '../runtime/arena.js';
import { SHARED_BYTES } from '../runtime/blocking.js';
import { newMemory, startKernels } from '../runtime/instantiate.js';
import { padded } from '../runtime/layout.js';
import { TsVectorKernels } from './ts/twin.js';
import { VECTORS, type VectorKernels } from './wasm/kernels.js';

/** Zeroed memory, and the kernels on it. */
interface Room {
  readonly buffer: ArrayBuffer;
  readonly kernels: VectorKernels;
  /** Whether it counts among the loans, and may serve another run. */
  readonly isLent?: boolean;
}

/** The numbers in a cache line. */
const LINE = 8;
/**
 * Each memory reserves gigabytes of address space, so small runs beyond this many at once use the twin. A refusal
 * counts as a loan that never ends, since each can cost several garbage collections.
 */
const MOST_LOANS = 16;

let loans = 0;
/** Making a memory takes longer than a small run does. */
let idle: Room | undefined;

function tsRoom(bytes: number): Room {
  const memory = new Float64Array(bytes / 8);
  return { buffer: memory.buffer, kernels: new TsVectorKernels(memory) };
}

function wasmRoom({ modules }: Arenas, bytes: number): Room {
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
    return { buffer: memory.buffer, kernels: startKernels(modules.of(VECTORS), memory), isLent };
  } catch {
    return tsRoom(bytes);
  }
}

/** Vectors of one length, in memory that belongs to one run. Their `byteOffset` is what the kernels take. */
export class VectorStore {
  readonly kernels: VectorKernels;
  /** The padded length of a vector, and the distance from each to the next, in bytes. */
  readonly bytes: number;
  readonly stride: number;
  /** For the coefficients that kernels read and write. */
  readonly lists: Float64Array[];
  private readonly room: Room;
  private taken = 0;

  /** With room for `count` vectors, and for two lists of `listLength` numbers. */
  constructor(
    backend: Backend,
    readonly n: number,
    count: number,
    listLength: number,
  ) {
    this.bytes = 8 * padded(n);
    // An odd number of lines apart, vectors fall in different cache sets.
    this.stride = 8 * LINE * (Math.ceil(n / LINE) | 1);
    const listed = count * this.stride;
    this.room = backend.run(tsRoom, wasmRoom, listed + 2 * 8 * listLength);
    this.kernels = this.room.kernels;
    this.lists = [0, 1].map((k) => new Float64Array(this.room.buffer, listed + 8 * k * listLength, listLength));
  }

  /** A zeroed vector, right after the last. */
  take(): Float64Array {
    return new Float64Array(this.room.buffer, this.stride * this.taken++, this.n);
  }

  /** Ends the use of all its vectors. */
  release(): void {
    if (!this.room.isLent) return;
    loans--;
    if (!idle || idle.buffer.byteLength < this.room.buffer.byteLength) idle = this.room;
  }
}
