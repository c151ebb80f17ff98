// The only file that knows the loader.
import { instantiate, instantiateSync } from '@assemblyscript/loader';

/** The exports of assembly/, which documents them. Pointers are in bytes. */
export type Kernels = {
  memory: WebAssembly.Memory;
  packSymmetric(A: number, n: number, rows: number, first: number, count: number): number;
  gatherBlock(A: number, H: number, n: number, free: number, count: number, shift: number): void;
  factorDefinite(
    L: number,
    n: number,
    inverseDiagonal: number,
    inverseCoupling: number,
    permutation: number,
    W: number,
    blockRows: number,
  ): number;
  factorPivoted(
    A: number,
    n: number,
    inverseDiagonal: number,
    inverseCoupling: number,
    coupling: number,
    permutation: number,
    scratch: number,
    blockColumns: number,
  ): void;
  solve(L: number, size: number, inverseDiagonal: number, inverseCoupling: number, x: number): void;
  multiply(H: number, n: number, x: number, y: number): void;
  invertFactors(
    out: number,
    L: number,
    n: number,
    inverseDiagonal: number,
    inverseCoupling: number,
    permutation: number,
    U: number,
    W: number,
    blockRows: number,
  ): void;
  invertGeneral(
    A: number,
    n: number,
    diagonalWeight: number,
    M: number,
    stride: number,
    permutation: number,
    B: number,
    blockColumns: number,
  ): number;
  subtractGram(G: number, n: number, J: number, count: number, packed: number): void;
};

export function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

// Both take the instance's own exports: the loader's wrappers serve managed objects, which the
// kernels do not use, and cost a spread of the arguments on every call.

export function startKernels(module: WebAssembly.Module): Kernels {
  return instantiateSync(module, {}).instance.exports as Kernels;
}

export async function startKernelsAsync(module: WebAssembly.Module): Promise<Kernels> {
  return (await instantiate(module, {})).instance.exports as Kernels;
}
