import { COLUMN, panel, panelCount, TILE } from './layout';
import { subtractProduct } from './micro-kernel';
import { packTransposed } from './pack';

/** G −= JᵀJ, for a symmetric G and `count` row-major rows of J. `packed` is scratch for them, padded. */
export function subtractGram(G: usize, n: usize, J: usize, count: usize, packed: usize): void {
  const stride = count * COLUMN;
  packTransposed(packed, stride, J, count, n);
  for (let p: usize = 0; p < panelCount(n); p++) {
    for (let q: usize = 0; q <= p; q++) {
      subtractProduct(panel(G, p) + q * TILE, packed + p * stride, packed + q * stride, count);
    }
  }
}
