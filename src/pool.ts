// A typed array of more than 64 bytes gets its own block from the system allocator, which can cost
// more than factoring a small matrix. A view of a shared slab costs a hundredth of that.
const SLAB_LENGTH = 8192;
const LARGEST_POOLED = 2048;

/** Hands out zeroed arrays. No part of a slab is handed out twice, so nothing is ever given back. */
export class Pool {
  private slab = new ArrayBuffer(0);
  /** Its length falls to 0 if the slab is transferred away. */
  private whole = new Float64Array(0);
  private used = 0;

  take(length: number): Float64Array {
    if (length > LARGEST_POOLED) return new Float64Array(length);
    if (this.used + length >= this.whole.length) {
      this.slab = new ArrayBuffer(SLAB_LENGTH * 8);
      this.whole = new Float64Array(this.slab);
      this.used = 0;
    }
    this.used += length;
    return new Float64Array(this.slab, (this.used - length) * 8, length);
  }
}

const internal: Pool = /* @__PURE__ */ new Pool();

/** A zeroed array for the library's own use. Its buffer is shared, so users must never see it. */
export function zeros(length: number): Float64Array {
  return internal.take(length);
}

export function copyOf(source: Float64Array): Float64Array {
  // This constructor skips the zeroing.
  if (source.length > LARGEST_POOLED) return new Float64Array(source);
  const copy = zeros(source.length);
  copy.set(source);
  return copy;
}
