// The last few steps s and changes y of the gradient, for limited-memory BFGS in the compact form of Byrd, Nocedal and
// Schnabel (1994). R is the upper triangle of SᵀY, oldest pair first, and E is its diagonal.
import type { VectorStore } from '../../kernels/vectors/store.js';
import { zeros } from '../../pool.js';

export class Pairs {
  /** The columns, by slot. A slot without a pair holds zeros. */
  readonly S: Float64Array[] = [];
  readonly Y: Float64Array[] = [];
  /** Those that hold a pair, oldest first. */
  readonly slots: number[] = [];
  /** sᵢ·yⱼ by slots, for pair i no newer than pair j. */
  private readonly R: Float64Array;
  /** Whether R still lacks the newest column, which the next pass over S finds on its way. */
  private isBehind = false;
  private nextSlot = 0;
  /** No slot from this one on has been used. */
  private used = 0;

  /** Takes 2·memory vectors of the store, and uses its `lists` as scratch. */
  constructor(
    readonly store: VectorStore,
    readonly memory: number,
  ) {
    for (const W of [this.S, this.Y]) for (let k = 0; k < memory; k++) W.push(store.take());
    this.R = zeros(memory * memory);
  }

  /** The slot to write the next pair to, before `keep` or `discard`. The oldest pair makes room. */
  open(): number {
    this.catchUp();
    if (this.slots.length === this.memory) this.slots.shift();
    return this.nextSlot;
  }

  keep(): void {
    this.slots.push(this.nextSlot);
    this.used = Math.max(this.used, this.nextSlot + 1);
    this.nextSlot = (this.nextSlot + 1) % this.memory;
    this.isBehind = true;
  }

  discard(): void {
    this.S[this.nextSlot].fill(0);
    this.Y[this.nextSlot].fill(0);
  }

  forget(): void {
    this.slots.length = this.nextSlot = this.used = 0;
    this.isBehind = false;
  }

  /** sᵢ·yⱼ, for the ith and jth oldest pairs with i ≤ j. */
  product(i: number, j: number): number {
    this.catchUp();
    return this.R[this.slots[i] * this.memory + this.slots[j]];
  }

  /** Wᵀ·v by slots, for W = S or Y. It lasts until the next product. */
  project(W: Float64Array[], v: Float64Array): Float64Array {
    const { store } = this;
    store.dotColumns(store.lists[0].fill(0), W, this.used, v, store.whole);
    return store.lists[0];
  }

  /**
   * d = B⁻¹·d on the free variables, in three passes over the columns, and with no product of two of them:
   *   a = R⁻¹·Sᵀd,  r = (d − Y·a) / D,  c = R⁻ᵀ·(E·a − Yᵀr),  d = r + S·c.
   * The held entries of d must be 0, and are left for the caller to clear.
   */
  applyInverse(d: Float64Array, D: Float64Array, free: Float64Array): void {
    const { store, slots, S, Y, R, memory, used } = this;
    const [a, c] = store.lists;
    this.projectOnSteps(d);
    // The kernel adds, so a is negated.
    for (let i = slots.length - 1; i >= 0; i--) {
      const row = slots[i] * memory;
      let sum = a[slots[i]];
      for (let j = i + 1; j < slots.length; j++) sum += R[row + slots[j]] * a[slots[j]];
      a[slots[i]] = -sum / R[row + slots[i]];
    }
    c.fill(0);
    for (const block of store.blocks) {
      store.addColumns(d, Y, used, a, block);
      store.divideFree(d, D, free, block);
      store.dotColumns(c, Y, used, d, block);
    }
    for (let j = 0; j < slots.length; j++) {
      const column = slots[j];
      let sum = c[column];
      for (let i = 0; i < j; i++) sum += R[slots[i] * memory + column] * c[slots[i]];
      c[column] = -a[column] - sum / R[column * memory + column];
    }
    for (const block of store.blocks) store.addColumns(d, S, used, c, block);
  }

  private catchUp(): void {
    if (this.isBehind) this.projectOnSteps(undefined);
  }

  /** Leaves Sᵀ·v in the first list, and brings R up to date in the same pass. */
  private projectOnSteps(v: Float64Array | undefined): void {
    const { store, slots, S, used, isBehind } = this;
    const [onV, onY] = store.lists;
    const newest = slots[slots.length - 1];
    onV.fill(0);
    onY.fill(0);
    for (const block of store.blocks) {
      if (v) store.dotColumns(onV, S, used, v, block);
      if (isBehind) store.dotColumns(onY, S, used, this.Y[newest], block);
    }
    if (isBehind) for (const slot of slots) this.R[slot * this.memory + newest] = onY[slot];
    this.isBehind = false;
  }
}
