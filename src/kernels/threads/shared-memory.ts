import type { BackendName } from '../backend.js';
import { type Arena, pagesFor } from '../runtime/arena.js';
import { THREADED_BYTES } from '../runtime/bytes.generated.js';
import { decode } from '../runtime/family.js';
import type { Operand } from '../runtime/plan.js';
import { freeAddressSpace } from './address-space.js';
import { preparePages } from './pages.js';

/** The exports of assembly/threaded.ts that the caller uses: the scheduler's, and the kernels by name. */
type SharedKernels = Record<string, (...args: number[]) => number> & {
  join(index: number, generation: number, mayBlock: number): void;
  prepare(build: number, patienceMs: number): void;
  dismiss(): number;
};

/** A kernel's arguments in the shared memory, and the index there at which each operand starts. */
interface Layout {
  readonly args: number[];
  readonly placed: (Operand & { readonly start: number })[];
}

/** In the order of the modules. The last is missing where the engine has no relaxed SIMD. */
const BUILDS: readonly BackendName[] = ['wasm', 'wasm-fma'];

/** A shared memory reserves its maximum at once, and phones refuse the larger ones: 4 GiB, 1 GiB and 256 MiB. */
const MAXIMUM_PAGES = [65536, 16384, 4096];

/** Operands start at multiples of this many numbers, so that no two share a cache line. */
const ALIGNMENT = 16;
/** The numbers at the start of the memory that belong to assembly/core/scheduler.ts. */
export const SCHEDULER_LENGTH = 64;

let compiled: WebAssembly.Module[] | undefined;

/** What the caller has to do during the call in progress. */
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

/** A page's main thread may not. */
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
  layOut(operands: readonly (Operand | number)[]): Layout | null {
    const layout: Layout = { args: [], placed: [] };
    let end = SCHEDULER_LENGTH;
    for (const operand of operands) {
      layout.args.push(typeof operand === 'number' ? operand : end * 8);
      if (typeof operand === 'number') continue;
      layout.placed.push({ ...operand, start: end });
      end += Math.ceil(operand.length / ALIGNMENT) * ALIGNMENT;
    }
    return end <= this.f64.length || this.grow(end * 8) ? layout : null;
  }

  /**
   * Runs a kernel on operands from `arena`. Throws, with `arena` as it was, if a task stays unfinished for too long.
   */
  call(build: BackendName, name: string, { args, placed }: Layout, arena: Arena, patienceMs: number): number {
    const { f64 } = this;
    const inArena = ({ address, length }: Operand): Float64Array => new Float64Array(arena.f64.buffer, address, length);
    const index = BUILDS.indexOf(build);
    const outputs = placed.filter(({ isWritten }) => isWritten);
    for (const operand of placed) if (operand.isRead) f64.set(inArena(operand), operand.start);
    this.builds[index].prepare(index, patienceMs);
    chores = preparePages(arena, outputs.filter(({ isRead }) => !isRead).map(inArena));
    try {
      const result = this.builds[index][name](...args);
      for (const output of outputs) inArena(output).set(f64.subarray(output.start, output.start + output.length));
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
