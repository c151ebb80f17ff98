// Runs one suite for run.ts, in a process of its own: no suite inherits another's garbage or compiled code.
import { cpus } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { definiteMatrix } from '../examples/problems/matrices.js';
import { backends, init } from '../src/index.js';
import { chosenBackend } from './contender.js';
import { loadRelease } from './release.js';
import type { Settings } from './settings.js';
import { type Results, SUITES, type Suite } from './suites.js';

export type Order = { suite: Suite } & Omit<Settings, 'print' | 'release'>;

/**
 * Node 20 has relaxed SIMD behind a flag. It is set only once 'auto' has chosen, so that 'wasm-fma' can be
 * timed by name while 'auto' remains what users of this Node get. Returns that choice.
 */
async function enableEveryBackend(): Promise<string> {
  const byDefault = chosenBackend();
  if (!backends().includes('wasm-fma')) {
    setFlagsFromString('--experimental-wasm-relaxed-simd');
    await init();
  }
  if (chosenBackend() !== byDefault) throw new Error(`'auto' has changed from '${byDefault}' to '${chosenBackend()}'`);
  return byDefault;
}

const { suite, ...order } = JSON.parse(process.argv[2]) as Order;
const print = (text: string): void => console.log(`${text}\n`);
const machine = `${cpus()[0].model.trim()} with ${cpus().length} cores, Node ${process.versions.node}`;
const release = order.peers ? await loadRelease() : null;
// Its 'auto' must choose before the flag is set, too.
release?.ldlt(definiteMatrix(100));
const defaultBackend = await enableEveryBackend();
print(`${machine}. 'auto' is '${defaultBackend}'.`);
const results: Results = { machine, defaultBackend, [suite]: await SUITES[suite]({ ...order, release, print }) };
process.send?.(results);
