// Node aborts the process if a worker cannot reserve its address space, so the room is measured beforehand.
import { nodeModule } from './node-modules.js';

/** What a worker reserves on the newest Node. On Node 20 it is a quarter of this. */
const WORKER_MIB = 400;
/** Left for the rest of the program, and for what a worker reserves only while it starts. */
const SPARE_MIB = 400;

/** The bytes left under Linux's `ulimit -v`. Infinity if there is no limit, or no way to read it. */
export function freeAddressSpace(): number {
  // Deno would ask its user for permission.
  const fs = 'Deno' in globalThis ? undefined : nodeModule('node:fs');
  const read = (file: string, pattern: RegExp): number => Number(fs?.readFileSync(file, 'utf8').match(pattern)?.[1]);
  try {
    const limit = read('/proc/self/limits', /^Max address space\s+(\d+)/m);
    const free = limit - 1024 * read('/proc/self/status', /^VmSize:\s+(\d+) kB/m);
    return Number.isNaN(free) ? Infinity : free;
  } catch {
    return Infinity;
  }
}

/** How many threads there is room for, the caller's included. */
export function countThreadsThatFit(): number {
  return 1 + Math.max(0, Math.floor((freeAddressSpace() / 2 ** 20 - SPARE_MIB) / WORKER_MIB));
}
