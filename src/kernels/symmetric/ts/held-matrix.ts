import { zeros } from '../../../pool.js';
import type { HeldMatrix, Workspace } from '../../backend.js';
import { copyLower, rowStart } from './triangle.js';
import { TsWorkspace } from './workspace.js';

/** Reads the caller's matrix where it lies. */
export class TsHeldMatrix implements HeldMatrix {
  private readonly block: Float64Array;
  private H: Float64Array;

  constructor(private readonly n: number) {
    this.block = zeros(rowStart(n));
    this.H = this.block;
  }

  load(H: Float64Array): number {
    this.H = H;
    // Only the asymmetry is wanted: `gather` overwrites the copy.
    return copyLower(H, this.n, this.block);
  }

  multiply(x: Float64Array, out: Float64Array): void {
    const { H, n } = this;
    for (let i = 0; i < n; i++) {
      const row = i * n;
      let sum = 0;
      for (let j = 0; j < n; j++) sum += H[row + j] * x[j];
      out[i] = sum;
    }
  }

  gather(free: readonly number[], count: number, shift: Float64Array): Workspace {
    const { H, n, block } = this;
    for (let i = 0, next = 0; i < count; i++) {
      const row = free[i] * n;
      for (let j = 0; j <= i; j++) block[next++] = H[row + free[j]];
      block[next - 1] += shift[i];
    }
    return new TsWorkspace(block, count);
  }
}
