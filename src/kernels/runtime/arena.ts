import { SHARED_BYTES } from './blocking.js';
import type { Calls, Family, Signatures } from './declaration.js';
import type { Modules, WasmName } from './family.js';
import { Instances } from './instances.js';
import { integersAt } from './layout.js';

/** The shared arena grows at least this many times over. Pages cost nothing until they are used. */
const ARENA_GROWTH = 4;

/** An arena for one huge call has this much of its size to spare, so that solving with its factors copies nothing. */
export const SPARE_ROOM = 0.1;

export function pagesFor(bytes: number): number {
  return Math.ceil(bytes / 65536);
}

/** Wraps a family's calls so that they use threads. */
export type Threading = (
  alone: Calls<Signatures>,
  family: Family<Signatures, string>,
  build: WasmName,
  arena: Arena,
) => Calls<Signatures>;

/** It is handed in, not imported, so that a bundle without threads does not carry them. */
let threading: Threading | undefined;

export function hasThreads(): boolean {
  return threading !== undefined;
}

export function setThreading(wrap: Threading | undefined): void {
  threading = wrap;
}

/**
 * One memory, and the kernels on it. Nothing is allocated in it: each user lays its data out from address 0, and keeps
 * the current `ticket`. If that has changed since, another user has overwritten the data.
 */
export class Arena {
  /** Growth replaces these views and the kernels, so read them from here after every `claim`. */
  f64: Float64Array;
  i32: Int32Array;
  ticket = 0;
  /**
   * The length of the `copyOut` that will follow the next kernel. While workers run the kernel, the calling thread can
   * allocate that copy in `room`.
   */
  expected = 0;
  room: Float64Array | undefined;
  private readonly calls = new Map<object, object>();
  private readonly starts = new Map<number, Float64Array>();
  /** What `calls` were wrapped by. */
  private threading: Threading | undefined;

  constructor(private own: Instances) {
    this.f64 = new Float64Array(own.memory.buffer);
    this.i32 = new Int32Array(own.memory.buffer);
  }

  /** Threads come and go between calls, so ask for each call. */
  kernelsOf<Kernels extends Signatures>(family: Family<Kernels>): Calls<Kernels> {
    if (this.threading !== threading) {
      this.threading = threading;
      this.calls.clear();
    }
    return (this.calls.get(family) ?? this.bind(family as Family<Signatures, string>)) as Calls<Kernels>;
  }

  private bind(family: Family<Signatures, string>): object {
    const alone = family.bind(this.own.of(family.bytes));
    const calls = threading ? threading(alone, family, this.own.modules.name, this) : alone;
    this.calls.set(family, calls);
    return calls;
  }

  /** A view of `count` integers from an address on. */
  integers(address: number, count: number): Int32Array {
    return this.i32.subarray(integersAt(address), integersAt(address) + count);
  }

  /** A view of the first numbers. It is kept, as making one costs as much as a small product. */
  start(length: number): Float64Array {
    const kept = this.starts.get(length);
    if (kept) return kept;
    const view = this.f64.subarray(0, length);
    this.starts.set(length, view);
    return view;
  }

  /** Evicts the last user and makes room for `length` numbers. */
  claim(length: number): this {
    if (length > this.f64.length) this.enlarge(length * 8);
    this.ticket++;
    this.expected = 0;
    this.room = undefined;
    return this;
  }

  /**
   * Moves to a larger memory. Growing this one would detach its buffer, and once any buffer has been detached,
   * V8 checks for that in every loop over a typed array in the process, the user's included.
   */
  private enlarge(bytes: number): void {
    const old = this.f64;
    this.starts.clear();
    try {
      const pages = pagesFor(Math.max(bytes, Math.min(ARENA_GROWTH * old.byteLength, SHARED_BYTES)));
      this.own = Instances.start(this.own.modules, pages);
      new Float64Array(this.own.memory.buffer).set(old);
      this.calls.clear();
    } catch {
      this.grow(bytes);
    }
    this.f64 = new Float64Array(this.own.memory.buffer);
    this.i32 = new Int32Array(this.own.memory.buffer);
  }

  /** For hosts that refuse a second memory or, like some that need `init`, a synchronous instance. */
  private grow(bytes: number): void {
    try {
      this.own.memory.grow(pagesFor(bytes - this.f64.byteLength));
    } catch (cause) {
      const needed = `${Math.ceil(bytes / 2 ** 20)} MiB of WebAssembly memory`;
      throw new RangeError(`out of memory: this host refused ${needed}; try a smaller problem or backend: 'ts'`, {
        cause,
      });
    }
  }
}

/** An array of its own with `length` numbers of an arena, from `start` on. */
export function copyOut(arena: Arena, start: number, length: number): Float64Array {
  const { room } = arena;
  const numbers = arena.f64.subarray(start, start + length);
  arena.expected = 0;
  arena.room = undefined;
  // This constructor skips the zeroing.
  if (room?.length !== length) return new Float64Array(numbers);
  room.set(numbers);
  return room;
}

/** A memory never shrinks, so ordinary calls share one arena and each huge call gets its own. */
export class Arenas {
  readonly shared: Arena;
  readonly modules: Modules;

  constructor(first: Instances) {
    this.shared = new Arena(first);
    this.modules = first.modules;
  }

  claim(length: number): Arena {
    return (length * 8 <= SHARED_BYTES ? this.shared : this.separate(length * 8)).claim(length);
  }

  private separate(bytes: number): Arena {
    try {
      return new Arena(Instances.start(this.modules, pagesFor((1 + SPARE_ROOM) * bytes)));
    } catch {
      // The shared arena then grows for good.
      return this.shared;
    }
  }
}
