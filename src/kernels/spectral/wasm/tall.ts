// See ../reduce.ts. Scratch comes last, and serves as the stage of the copies too.

import { GENERAL } from '../../general/wasm/kernels.js';
import { layOutQr } from '../../general/wasm/qr.js';
import { loadPanels, loadTiles, stageLength, storePanels } from '../../product/wasm/panels.js';
import type { Arenas } from '../../runtime/arena.js';
import { layOut } from '../../runtime/declaration.js';
import { padded } from '../../runtime/layout.js';
import type { Strided } from '../../strided.js';
import { SPECTRAL } from './kernels.js';
import { reflectedColumns } from './scratch.js';

/** Up to this many reflections go in one block, which halves the work: only the first block skips X's zeros. */
const MOST_IN_ONE_BLOCK = 96;

export function wasmFactorQr(arenas: Arenas, A: Strided, factor: number, R: Strided, Q: Strided | undefined): void {
  const n = A.columns;
  const stride = 4 * padded(A.rows);
  const call = layOutQr(stride, n, padded(n), Q !== undefined);
  const arena = arenas.claim(Math.max(call.end, call.V + stageLength(A.rows, n)));
  loadTiles(arena, { at: call.M, stride }, A, factor, call.V);
  arena.kernelsOf(GENERAL).triangularize(call);
  storePanels(arena, { at: call.M, stride }, R, call.V);
  if (Q) storePanels(arena, { at: call.kept, stride }, Q, call.V);
}

export function wasmApplyQ(arenas: Arenas, Q: Strided, X: Strided): void {
  const n = Q.columns;
  const block = n <= MOST_IN_ONE_BLOCK ? padded(n) : reflectedColumns(n);
  const stride = 4 * padded(Q.rows);
  const call = layOut(SPECTRAL.plans.reflectBack, {
    stride,
    panels: padded(n) / 4,
    strideOfH: stride,
    offset: 0,
    isAcross: 0,
    blockColumns: block,
  });
  const arena = arenas.claim(Math.max(call.end, call.V + stageLength(Q.rows, n)));
  arena.f64.fill(0, call.X, call.H);
  loadPanels(arena, { at: call.X, stride }, X, 1, call.V);
  loadTiles(arena, { at: call.H, stride }, Q, 1, call.V);
  arena.kernelsOf(SPECTRAL).reflectBack(call);
  storePanels(arena, { at: call.X, stride }, Q, call.V);
}
