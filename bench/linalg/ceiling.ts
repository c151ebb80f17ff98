import { readFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import { newMemory } from '../../src/kernels/runtime/instantiate.js';

/** Loops in plain SIMD, without fused multiply-add. Each does about the given number of flops. */
export type Ceilings = Record<'register loop' | 'micro-kernel', (flops: number) => void>;

type Loops = {
  registerLoop(flops: number): void;
  kernelLoop(flops: number): void;
};

export async function loadCeilings(): Promise<Ceilings> {
  const outFile = 'bench/.build/ceiling.wasm';
  const { error } = await asc.main(['bench/assembly/ceiling.ts', '--target', 'simd', '--outFile', outFile]);
  if (error) throw error;
  const memory = newMemory(1);
  const loops = (await WebAssembly.instantiate(readFileSync(outFile), { env: { memory } })).instance.exports as Loops;
  // Pages that were never written are all one physical page, and such aliases miss the cache on AMD chips.
  new Float64Array(memory.buffer).fill(0.5);
  // An engine optimises a WebAssembly function between calls, never during one.
  for (let call = 0; call < 200; call++) for (const loop of [loops.registerLoop, loops.kernelLoop]) loop(1e6);
  return { 'register loop': loops.registerLoop, 'micro-kernel': loops.kernelLoop };
}
