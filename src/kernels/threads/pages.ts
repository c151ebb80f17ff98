// The system hands out fresh memory a page at a time, at its first write. For a large result that can take a quarter as
// long as two threads take to compute it, so the calling thread touches the pages while the workers start.
import type { Arena } from '../runtime/arena.js';

const WORDS_PER_PAGE = 1024;
/** The words touched in one step, which is short enough that workers seldom run out of tasks during it. */
const WORDS_PER_CHORE = 32 * WORDS_PER_PAGE;

function* touch({ buffer, byteOffset, length }: Float64Array): Generator<void> {
  const words = new Int32Array(buffer, byteOffset, 2 * length);
  for (let at = 0; at < words.length; at += WORDS_PER_PAGE) {
    // A read before the write would cost a second fault, which interrupts the workers too.
    Atomics.store(words, at, 0);
    if (at % WORDS_PER_CHORE === 0) yield;
  }
}

/** Step by step, touches the pages of a kernel's outputs in `arena`, and of the copy that is to follow. */
export function* preparePages(arena: Arena, outputs: readonly Float64Array[]): Generator<void> {
  for (const output of outputs) yield* touch(output);
  if (arena.expected === 0 || arena.room) return;
  arena.room = new Float64Array(arena.expected);
  yield* touch(arena.room);
}
