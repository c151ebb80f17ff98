import type { Backend } from '../backend.js';
import type { VectorsSignatures } from '../runtime/calls.generated.js';
import type { Calls } from '../runtime/declaration.js';
import { padded } from '../runtime/layout.js';
import type { VectorMemory } from './memory.js';
import { releaseMemory, tsMemory, wasmMemory } from './memory.js';

/** The numbers in a cache line. */
const LINE = 8;

const addressOf = (vector: Float64Array): number => vector.byteOffset >>> 3;

/** A range of entries, whose ends are multiples of 4. */
export interface Block {
  readonly first: number;
  readonly length: number;
}

/**
 * Long vectors are taken in blocks of this many numbers, so that a block of each column is read from memory only once.
 * Blocks that fit a nearer cache are a tenth slower.
 */
const BLOCK_LENGTH = 32_768;

type Sample = Readonly<Record<'x' | 'g', Float64Array>>;
type Bounds = Readonly<Record<'lower' | 'upper', Float64Array>>;

/** How `learnDiagonal` weighs a pair, and what it pulls the diagonal towards. */
interface Learning {
  readonly fading: number;
  readonly weight: number;
  readonly mean: number;
  readonly spread: number;
}

/**
 * Vectors of one length, in memory that belongs to one run, and the passes over them that assembly/vectors/ documents.
 */
export class VectorStore {
  /** All entries, at once and in blocks. */
  readonly whole: Block;
  readonly blocks: Block[] = [];
  private readonly kernels: Calls<VectorsSignatures>;
  private readonly length: number;
  /** The distance from each vector to the next. */
  private readonly stride: number;
  /** For the coefficients that kernels read and write. */
  readonly lists: Float64Array[];
  private readonly memory: VectorMemory;
  private taken = 0;

  /** With room for `count` vectors, and for two lists of `listLength` numbers. */
  constructor(
    backend: Backend,
    readonly n: number,
    count: number,
    listLength: number,
  ) {
    const length = padded(n);
    this.length = length;
    this.whole = { first: 0, length };
    for (let first = 0; first < length; first += BLOCK_LENGTH)
      this.blocks.push({ first, length: Math.min(BLOCK_LENGTH, length - first) });
    // Vectors that are an odd number of cache lines apart fall in different cache sets.
    this.stride = LINE * (Math.ceil(n / LINE) | 1);
    const listed = count * this.stride;
    this.memory = backend.run(tsMemory, wasmMemory, (listed + 2 * listLength) * Float64Array.BYTES_PER_ELEMENT);
    this.kernels = this.memory.kernels;
    this.lists = [0, 1].map((k) => this.view(listed + k * listLength, listLength));
  }

  /** A zeroed vector, right after the last. */
  take(): Float64Array {
    return this.view(this.stride * this.taken++, this.n);
  }

  findFree(free: Float64Array, downhill: Float64Array, { x, g }: Sample, { lower, upper }: Bounds): void {
    this.kernels.findFree({
      free: addressOf(free),
      downhill: addressOf(downhill),
      x: addressOf(x),
      g: addressOf(g),
      lower: addressOf(lower),
      upper: addressOf(upper),
      length: this.length,
    });
  }

  keepFree(d: Float64Array, free: Float64Array, g: Float64Array): number {
    return this.kernels.keepFree({ d: addressOf(d), free: addressOf(free), g: addressOf(g), length: this.length });
  }

  propose(
    out: Float64Array,
    step: Float64Array,
    x: Float64Array,
    t: number,
    d: Float64Array,
    { lower, upper }: Bounds,
  ): void {
    this.kernels.propose({
      out: addressOf(out),
      step: addressOf(step),
      x: addressOf(x),
      t,
      d: addressOf(d),
      lower: addressOf(lower),
      upper: addressOf(upper),
      length: this.length,
    });
  }

  /** The columns of W were taken one after another. */
  dotColumns(out: Float64Array, W: Float64Array[], count: number, v: Float64Array, { first, length }: Block): void {
    this.kernels.dotColumns({
      out: addressOf(out),
      W: addressOf(W[0]) + first,
      stride: this.stride,
      count,
      v: addressOf(v) + first,
      length,
    });
  }

  addColumns(out: Float64Array, W: Float64Array[], count: number, c: Float64Array, { first, length }: Block): void {
    this.kernels.addColumns({
      out: addressOf(out) + first,
      W: addressOf(W[0]) + first,
      stride: this.stride,
      count,
      c: addressOf(c),
      length,
    });
  }

  divideFree(d: Float64Array, D: Float64Array, free: Float64Array, { first, length }: Block): void {
    this.kernels.divideFree({
      d: addressOf(d) + first,
      D: addressOf(D) + first,
      free: addressOf(free) + first,
      length,
    });
  }

  takeSecant(s: Float64Array, y: Float64Array, from: Sample, to: Sample): number {
    return this.kernels.takeSecant({
      s: addressOf(s),
      y: addressOf(y),
      x: addressOf(to.x),
      x0: addressOf(from.x),
      g: addressOf(to.g),
      g0: addressOf(from.g),
      length: this.length,
    });
  }

  learnDiagonal(
    D: Float64Array,
    yy: Float64Array,
    ss: Float64Array,
    s: Float64Array,
    y: Float64Array,
    { fading, weight, mean, spread }: Learning,
  ): number {
    return this.kernels.learnDiagonal({
      D: addressOf(D),
      yy: addressOf(yy),
      ss: addressOf(ss),
      s: addressOf(s),
      y: addressOf(y),
      fading,
      weight,
      mean,
      spread,
      length: this.length,
    });
  }

  scale(v: Float64Array, factor: number): void {
    this.kernels.scaleVector({ v: addressOf(v), factor, length: this.length });
  }

  private view(address: number, length: number): Float64Array {
    return new Float64Array(this.memory.buffer, address * Float64Array.BYTES_PER_ELEMENT, length);
  }

  /** Ends the use of all its vectors. */
  release(): void {
    releaseMemory(this.memory);
  }
}
