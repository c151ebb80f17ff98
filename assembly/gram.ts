import { COLUMN, cell, get, panel, panelCount, TILE } from './layout';
import { subtractProduct } from './micro-kernel';

/** G −= JᵀJ, for a symmetric G and `count` rows of J, column after column. `packed` is scratch for them, padded. */
export function subtractGram(G: usize, n: usize, J: usize, count: usize, packed: usize): void {
  const stride = count * COLUMN;
  for (let i: usize = 0; i < panelCount(n) * 4; i++) {
    const row = cell(packed, stride, i, 0);
    for (let k: usize = 0; k < count; k++) store<f64>(row + k * COLUMN, i < n ? get(J, i * count + k) : 0);
  }
  for (let p: usize = 0; p < panelCount(n); p++) {
    for (let q: usize = 0; q <= p; q++) {
      subtractProduct(panel(G, p) + q * TILE, packed + p * stride, packed + q * stride, count);
    }
  }
}
