// A typed array of more than 64 bytes gets its own block from the system allocator, which can cost
// more than factoring a small matrix. A view of a shared slab costs a hundredth of that.
// No part of a slab is handed out twice, so nothing is ever given back.
const SLAB_LENGTH = 8192;
const LARGEST_POOLED = 2048;
/** Enough for the work on a matrix of order 20. Beyond that, an allocation is small beside the arithmetic. */
const LONGEST_REUSED = 1024;

let slab: ArrayBuffer | undefined;
let used = 0;

/**
 * A zeroed array for the library's own use. It shares its buffer and keeps all of it alive, so users
 * must never see it, and a result must not hold on to it.
 */
export function zeros(length: number): Float64Array {
  if (length > LARGEST_POOLED) return new Float64Array(length);
  if (!slab || used + length > SLAB_LENGTH) {
    slab = new ArrayBuffer(SLAB_LENGTH * 8);
    used = 0;
  }
  used += length;
  return new Float64Array(slab, (used - length) * 8, length);
}

export function copyOf(source: Float64Array): Float64Array {
  // This constructor skips the zeroing.
  if (source.length > LARGEST_POOLED) return new Float64Array(source);
  const copy = zeros(source.length);
  copy.set(source);
  return copy;
}

/** `source.map(change)`, from the pool. */
export function mapOf(source: Float64Array, change: (value: number, i: number) => number): Float64Array {
  const mapped = zeros(source.length);
  for (let i = 0; i < mapped.length; i++) mapped[i] = change(source[i], i);
  return mapped;
}

/** A scratch array for one purpose. Short lengths share one buffer, so each use overwrites the last. */
export class Reused {
  private readonly byLength: Float64Array[] = [];
  private longest: Float64Array | undefined;

  /** An array of this length, which is not zeroed. */
  exactly(length: number): Float64Array {
    return this.byLength[length] ?? this.make(length);
  }

  private make(length: number): Float64Array {
    if (length > LONGEST_REUSED) return new Float64Array(length);
    this.longest ??= new Float64Array(LONGEST_REUSED);
    // An array with gaps would become a slow dictionary.
    while (this.byLength.length <= length) this.byLength.push(this.longest.subarray(0, this.byLength.length));
    return this.byLength[length];
  }
}
