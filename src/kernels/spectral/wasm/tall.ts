// See ../reduce.ts. Both lay out two matrices of Q's shape from address 0, and then scratch.
import { GENERAL } from '../../general/wasm/kernels.js';
import { reflectionsScratch } from '../../general/wasm/scratch.js';
import { loadPanels, loadTiles, stageLength, storePanels } from '../../product/wasm/panels.js';
import type { Arena, Arenas } from '../../runtime/arena.js';
import { BLOCK_COLUMNS, BLOCK_ROWS } from '../../runtime/blocking.js';
import { padded } from '../../runtime/layout.js';
import type { Strided } from '../../strided.js';
import { SPECTRAL } from './kernels.js';
import { reflectedColumns } from './scratch.js';

/** Up to this many reflections go in one block, which halves the work: only the first block skips X's zeros. */
const MOST_IN_ONE_BLOCK = 96;

function claim(arenas: Arenas, { rows: m, columns: n }: Strided, block: number): Arena {
  const scratch = Math.max(stageLength(m, n), reflectionsScratch(padded(m), padded(n), block));
  return arenas.claim(2 * padded(m) * padded(n) + scratch);
}

export function wasmFactorQr(arenas: Arenas, A: Strided, factor: number, R: Strided, Q: Strided | undefined): void {
  const n = A.columns;
  const block = Math.min(BLOCK_COLUMNS, padded(n));
  const arena = claim(arenas, A, block);
  const stride = 4 * padded(A.rows);
  const panels = padded(n) / 4;
  const kept = panels * stride;
  const scratch = 2 * kept;
  loadTiles(arena, { at: 0, stride }, A, factor, scratch);
  arena.kernelsOf(GENERAL).triangularize(0, stride * 8, panels, n, scratch * 8, block, BLOCK_ROWS, Q ? kept * 8 : 0);
  storePanels(arena, { at: 0, stride }, R, scratch);
  if (Q) storePanels(arena, { at: kept, stride }, Q, scratch);
}

export function wasmApplyQ(arenas: Arenas, Q: Strided, X: Strided): void {
  const n = Q.columns;
  const block = n <= MOST_IN_ONE_BLOCK ? padded(n) : reflectedColumns(n);
  const arena = claim(arenas, Q, block);
  const stride = 4 * padded(Q.rows);
  const panels = padded(n) / 4;
  const H = panels * stride;
  const scratch = 2 * H;
  arena.f64.fill(0, 0, H);
  loadPanels(arena, { at: 0, stride }, X, 1, scratch);
  loadTiles(arena, { at: H, stride }, Q, 1, scratch);
  arena.kernelsOf(SPECTRAL).reflectBack(0, stride * 8, panels, H * 8, stride * 8, 0, 0, scratch * 8, block);
  storePanels(arena, { at: 0, stride }, Q, scratch);
}
