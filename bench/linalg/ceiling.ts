import { readFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import { timeSideBySide } from '../../examples/timing.js';

/** GFLOP/s of plain SIMD, without fused multiply-add. */
export interface Ceiling {
  registerLoop: number;
  microKernel: number;
}

type Loops = { registerLoop(steps: number): number; kernelLoop(calls: number, depth: number): number };

export async function measureCeiling(): Promise<Ceiling> {
  const outFile = 'bench/.build/ceiling.wasm';
  const { error } = await asc.main(['bench/assembly/ceiling.ts', '--target', 'simd', '--outFile', outFile]);
  if (error) throw error;
  const loops = (await WebAssembly.instantiate(readFileSync(outFile))).instance.exports as Loops;
  const runs = [(): number => loops.registerLoop(100_000), (): number => loops.kernelLoop(300, 512)];
  const [registerLoop, microKernel] = timeSideBySide(runs).map((ms, i) => runs[i]() / ms / 1e6);
  return { registerLoop, microKernel };
}
