import type { BackendName } from '../backend.js';
import { type Arena, pagesFor } from '../runtime/arena.js';
import { THREADED_BYTES } from '../runtime/bytes.generated.js';
import type { Arguments, Exports, Family, Plan, Signature, Signatures } from '../runtime/declaration.js';
import { placeOperands } from '../runtime/declaration.js';
import { decode } from '../runtime/family.js';
import { freeAddressSpace } from './address-space.js';
import { preparePages } from './pages.js';

/** The exports of assembly/threaded.ts that the caller uses: the scheduler's, and the kernels by name. */
type SharedKernels = Exports & {
  join(index: number, generation: number, mayBlock: number): void;
  prepare(build: number, timeoutMs: number): void;
  dismiss(): number;
};

/** A kernel with its arguments in the caller's arena, and the same in the shared memory. */
interface Call {
  readonly family: Family<Signatures, string>;
  readonly name: string;
  readonly args: Arguments<Signature>;
  readonly placed: Arguments<Signature>;
}

/** In the order of the modules. The last is missing where the engine has no relaxed SIMD. */
const BUILDS: readonly BackendName[] = ['wasm', 'wasm-fma'];

/** A shared memory reserves its maximum at once, and phones refuse the larger ones: 4 GiB, 1 GiB and 256 MiB. */
const MAXIMUM_PAGES = [65536, 16384, 4096];

/** The numbers at the start of the memory that belong to assembly/core/scheduler.ts. */
export const SCHEDULER_LENGTH = 64;

let compiled: WebAssembly.Module[] | undefined;

/** The steps of `preparePages` that are left for the calling thread in the current call. */
let chores: Iterator<void> | undefined;

async function compileBuilds(): Promise<WebAssembly.Module[]> {
  const simd = await WebAssembly.compile(decode(THREADED_BYTES, 'wasm'));
  const fused = await WebAssembly.compile(decode(THREADED_BYTES, 'wasm-fma')).catch(() => undefined);
  return fused ? [simd, fused] : [simd];
}

/** Under a limit on address space it takes at most half of what is left, or else its smallest size. */
function createMemory([maximum, ...smaller]: number[]): WebAssembly.Memory {
  if (smaller.length > 0 && maximum > pagesFor(freeAddressSpace() / 2)) return createMemory(smaller);
  try {
    return new WebAssembly.Memory({ initial: 1, maximum, shared: true });
  } catch (error) {
    if (smaller.length === 0) throw error;
    return createMemory(smaller);
  }
}

/** Whether this thread may call `Atomics.wait`. A web page's main thread may not. */
function mayBlock(memory: WebAssembly.Memory): boolean {
  try {
    Atomics.wait(new Int32Array(memory.buffer), 0, 1, 0);
    return true;
  } catch {
    return false;
  }
}

/**
 * The memory that threads work in, and the caller's instances on it. Nothing stays in it: operands are
 * copied in for each call, and back once it has succeeded. So whatever a worker does or fails to do,
 * the caller's arena still has the input.
 */
export class SharedMemory {
  private f64: Float64Array;
  /** Workers of any other generation leave. */
  generation = 0;

  /** Rejects where the host has no shared memory, or compiles nothing. */
  static async create(memory: WebAssembly.Memory = createMemory(MAXIMUM_PAGES)): Promise<SharedMemory> {
    compiled ??= await compileBuilds();
    const scheduler = { now: () => performance.now(), doChore: () => !chores?.next().done };
    const imports = { env: { memory }, scheduler };
    const instances = await Promise.all(compiled.map((module) => WebAssembly.instantiate(module, imports)));
    return new SharedMemory(
      compiled,
      memory,
      instances.map(({ exports }) => exports as SharedKernels),
    );
  }

  private constructor(
    readonly modules: readonly WebAssembly.Module[],
    readonly memory: WebAssembly.Memory,
    private readonly builds: readonly SharedKernels[],
  ) {
    this.f64 = new Float64Array(memory.buffer);
    this.dismissWorkers();
  }

  dismissWorkers(): void {
    this.generation = this.builds[0].dismiss();
    for (const build of this.builds) build.join(0, this.generation, Number(mayBlock(this.memory)));
  }

  /** An engine's flags can give it a build after these were compiled. */
  has(build: BackendName): boolean {
    return BUILDS.indexOf(build) < this.builds.length;
  }

  /** Finds each operand a place. Returns null if the memory cannot hold them. */
  layOut(plan: Plan, args: Arguments<Signature>, threads: number): Arguments<Signature> | null {
    const placed = placeOperands(plan, args, threads, SCHEDULER_LENGTH);
    return placed.end <= this.f64.length || this.grow(placed.end * 8) ? placed : null;
  }

  /**
   * Runs a kernel on operands from `arena`. Throws, with `arena` as it was, if a task stays unfinished for too long.
   */
  call(build: BackendName, { family, name, args, placed }: Call, arena: Arena, timeoutMs: number): unknown {
    const index = BUILDS.indexOf(build);
    // Only scratch grows with the number of threads, and that is not copied.
    const operands = Object.entries(family.plans[name].operands(args, 1))
      .filter(([, { isRead, isWritten }]) => isRead || isWritten)
      .map(([key, { length, isRead, isWritten }]) => ({
        isRead,
        isWritten,
        own: arena.f64.subarray(args[key], args[key] + length),
        shared: this.f64.subarray(placed[key], placed[key] + length),
      }));
    for (const { isRead, own, shared } of operands) if (isRead) shared.set(own);
    this.builds[index].prepare(index, timeoutMs);
    chores = preparePages(
      arena,
      operands.flatMap(({ isRead, own }) => (isRead ? [] : [own])),
    );
    try {
      const result = family.bind(this.builds[index])[name](placed);
      for (const { isWritten, own, shared } of operands) if (isWritten) own.set(shared);
      return result;
    } finally {
      chores = undefined;
    }
  }

  private grow(bytes: number): boolean {
    try {
      this.memory.grow(pagesFor(bytes - this.f64.byteLength));
    } catch {
      return false;
    }
    this.f64 = new Float64Array(this.memory.buffer);
    return true;
  }
}
