import { copyOf } from '../../../pool.js';
import { reflectionsScratch } from '../../general/wasm/scratch.js';
import { type Panels, stageLength, storePanels } from '../../product/wasm/panels.js';
import type { Arena } from '../../runtime/arena.js';
import { integersAt, padded, panelStride, squareLength } from '../../runtime/layout.js';
import type { Strided } from '../../strided.js';
import type { Basis, Combination } from '../band.js';
import type { Poles, SecularSums } from '../secular.js';
import { TIE } from '../signs.js';
import { SPECTRAL } from './kernels.js';
import { combinationScratch, reflectedColumns, tableLength, weightsLength } from './scratch.js';
import { placePoles, placeRoots, WasmSecularSums } from './secular.js';

/** Rotations wait in a list, since a call into WebAssembly costs as much as applying one. */
const MOST_WAITING = 256;
/** Two indices, a cosine and a sine. */
const ROTATION_LENGTH = 3;

/** Where a reduction has left the reflections of one side. See `reflectBack` in assembly/spectral/. */
export interface Reflections extends Panels {
  readonly offset: number;
  readonly isAcross: boolean;
}

/** What a basis keeps: Z, and its list of rotations. */
export function basisLength(n: number): number {
  return squareLength(n) + MOST_WAITING * ROTATION_LENGTH;
}

/** What it needs only during a call, and may share with another. The result has m rows. */
export function basisScratch(m: number, n: number): number {
  const reflecting = Math.max(reflectionsScratch(padded(m), padded(n), reflectedColumns(n)), stageLength(m, n));
  return Math.max(tableLength(n) + weightsLength(n) + combinationScratch(n), padded(m) * padded(n) + reflecting);
}

/** Z is held as panels of rows, so that a change to its columns treats every panel alike. */
export class WasmBasis implements Basis {
  private readonly stride: number;
  private readonly list: number;
  private waiting = 0;
  private firstPanel = 0;
  private lastPanel = 0;

  constructor(
    private readonly arena: Arena,
    private readonly at: number,
    private readonly n: number,
    private readonly reflections: Reflections,
    private readonly scratch: number,
  ) {
    this.stride = panelStride(n);
    this.list = at + squareLength(n);
    arena.f64.fill(0, at, this.list);
    for (let i = 0; i < n; i++) arena.f64[this.indexOf(i, i)] = 1;
  }

  focus(first: number, last: number): void {
    this.flush();
    this.firstPanel = first >> 2;
    this.lastPanel = padded(last) >> 2;
  }

  rotate(a: number, b: number, c: number, s: number): void {
    const { f64, i32 } = this.arena;
    const at = this.list + ROTATION_LENGTH * this.waiting;
    i32[integersAt(at)] = a;
    i32[integersAt(at) + 1] = b;
    f64[at + 1] = c;
    f64[at + 2] = s;
    if (++this.waiting === MOST_WAITING) this.flush();
  }

  secular(poles: Poles, weights: Float64Array): SecularSums {
    return new WasmSecularSums(this.arena, this.scratch, poles, weights);
  }

  combine({ middle, columns, upperCount, lowerCount, poles, numerators, roots, fixedRow }: Combination): void {
    const { arena, at, stride, firstPanel, lastPanel, scratch: table } = this;
    const count = columns.length;
    const S = table + tableLength(count);
    this.flush();
    placePoles(arena, table, poles, numerators);
    placeRoots(arena, table, roots);
    for (let i = 0, list = integersAt(S - padded(count)); i < count; i++) arena.i32[list + i] = columns[i];
    const Z = at + firstPanel * stride;
    const [upper, lower] = [middle / 4 - firstPanel, lastPanel - middle / 4];
    const scratch = S + weightsLength(count);
    arena.kernelsOf(SPECTRAL).combineColumns({
      Z,
      stride,
      upperPanels: upper,
      lowerPanels: lower,
      table,
      count,
      upperCount,
      lowerCount,
      fixedRow: fixedRow ?? count,
      S,
      scratch,
    });
  }

  entry(i: number, j: number): number {
    this.flush();
    return this.arena.f64[this.indexOf(i, j)];
  }

  expand(order: readonly number[], out: Strided, given?: Float64Array): Float64Array {
    const { arena, n, reflections: H, scratch: X } = this;
    const kernels = arena.kernelsOf(SPECTRAL);
    const stride = 4 * padded(out.rows);
    const panels = padded(n) / 4;
    const rest = X + panels * stride;
    this.flush();
    for (let j = 0; j < padded(n); j++) arena.i32[integersAt(rest) + j] = j < n ? order[j] : j;
    kernels.pickColumns({ X, strideOfX: stride, Z: this.at, stride: this.stride, n, order: rest });
    const block = reflectedColumns(n);
    kernels.reflectBack({
      X,
      stride,
      panels,
      H: H.at,
      strideOfH: H.stride,
      offset: H.offset,
      isAcross: +H.isAcross,
      V: rest,
      blockColumns: block,
    });
    if (given) arena.f64.set(given, rest);
    kernels.orientColumns({ X, stride, panels, signs: rest, tie: given ? 0 : TIE });
    const signs = given ?? copyOf(arena.f64.subarray(rest, rest + n));
    storePanels(arena, { at: X, stride }, out, rest);
    return signs;
  }

  private indexOf(i: number, j: number): number {
    return this.at + (i >> 2) * this.stride + 4 * j + (i & 3);
  }

  private flush(): void {
    if (this.waiting === 0) return;
    const { arena, at, stride, firstPanel, lastPanel, list, waiting } = this;
    const Z = at + firstPanel * stride;
    arena
      .kernelsOf(SPECTRAL)
      .rotateColumns({ Z, stride, panels: lastPanel - firstPanel, rotations: list, count: waiting });
    this.waiting = 0;
  }
}
