// Shares out a loop of tasks. In the ordinary builds it is a plain loop. In the builds on shared
// memory, each thread takes the next task from a counter, and so does the caller: a worker that
// never wakes is never waited for. A task gives the same bits whichever thread runs it.

/** Milliseconds, from the host. */
declare function now(): f64;
/**
 * Has the host do one step of a chore: work that only the calling thread can do, such as touching the result's pages.
 * Returns whether any is left.
 */
declare function doChore(): bool;

// The addresses of the control words that threads share, below every operand. Those that change at different times have
// cache lines of their own. Task numbers continue from one loop to the next, so that a worker that comes late to one
// loop cannot take a task of the next by mistake.
const NEXT: usize = 0;
const FINISHED: usize = 128;
/** Changes whenever idle workers have something to look at. */
const WAKE_COUNTER: usize = 256;
/** Changes when the workers are dismissed. */
const GENERATION: usize = 260;
const FIRST: usize = 264;
const END: usize = 268;
const BUILD: usize = 272;
const FAMILY: usize = 276;
const KIND: usize = 280;
const ARGUMENTS: usize = 284;

/**
 * How many times a thread polls a word before it sleeps, which takes about as long as waking. More would slow another
 * thread on the same core.
 */
const SPINS = 50_000;
/** How often a sleeping thread checks for a timeout or its dismissal, in nanoseconds. */
const WAIT_SLICE_NS: i64 = 20_000_000;

// Each thread has instances of its own, and so its own copy of these.
let thread: usize = 0;
let generation = 0;
let mayBlock = true;
let timeout: f64 = Infinity;
let hasChores = false;

/** Scratch for this thread alone, where each thread has `bytes` of it from `scratch` on. */
export function ownScratch(scratch: usize, bytes: usize): usize {
  return ASC_FEATURE_THREADS ? scratch + thread * bytes : scratch;
}

/**
 * Runs tasks 0 to count − 1 of one kind, which start in that order, and returns when all have finished.
 *
 * A function's address would need static data, and these memories have none. So a task is named by a number and by
 * its family's class of `Tasks`, which has no fields and is never instantiated: its `run` calls the function.
 */
export function share<Tasks>(
  kind: i32,
  count: usize,
  a: usize,
  b: usize,
  c: usize = 0,
  d: usize = 0,
  e: usize = 0,
  f: usize = 0,
  g: usize = 0,
  h: usize = 0,
): void {
  if (ASC_FEATURE_THREADS) {
    store<usize>(ARGUMENTS, a, 0);
    store<usize>(ARGUMENTS, b, 4);
    store<usize>(ARGUMENTS, c, 8);
    store<usize>(ARGUMENTS, d, 12);
    store<usize>(ARGUMENTS, e, 16);
    store<usize>(ARGUMENTS, f, 20);
    store<usize>(ARGUMENTS, g, 24);
    store<usize>(ARGUMENTS, h, 28);
    lead<Tasks>(kind, <i32>count);
  } else {
    for (let task: usize = 0; task < count; task++) changetype<Tasks>(0).run(kind, task, a, b, c, d, e, f, g, h);
  }
}

/** Lets a task wait until `count` tasks of its loop have finished. Returns how many have, at least. */
export function awaitFinished(count: usize): usize {
  if (!ASC_FEATURE_THREADS) return count;
  const first = load<i32>(FIRST);
  let finished = atomic.load<i32>(FINISHED);
  while (<usize>(finished - first) < count) finished = awaitChange(FINISHED, finished);
  return finished - first;
}

function changesSoon(word: usize, seen: i32): bool {
  for (let spin = 0; spin < SPINS; spin++) if (atomic.load<i32>(word) !== seen) return true;
  return false;
}

/** Traps on a timeout or a dismissal, which unwinds the whole kernel. */
function awaitChange(word: usize, seen: i32): i32 {
  if (!changesSoon(word, seen)) {
    const deadline = now() + timeout;
    while (atomic.load<i32>(word) === seen) {
      if (now() > deadline || isDismissed()) unreachable();
      if (mayBlock) atomic.wait<i32>(word, seen, WAIT_SLICE_NS);
      else changesSoon(word, seen);
    }
  }
  return atomic.load<i32>(word);
}

function isDismissed(): bool {
  return atomic.load<i32>(GENERATION) !== generation;
}

function wakeWorkers(): void {
  atomic.add<i32>(WAKE_COUNTER, 1);
  atomic.notify(WAKE_COUNTER, -1);
}

/** The index of a task that is now this thread's, or −1 if none is left. */
function claim(): i32 {
  while (true) {
    const next = atomic.load<i32>(NEXT);
    // In this order, a dismissed worker cannot take a task that was meant for its successors.
    if (next === atomic.load<i32>(END) || isDismissed()) return -1;
    if (atomic.cmpxchg<i32>(NEXT, next, next + 1) === next) return next - load<i32>(FIRST);
  }
}

function lead<Tasks>(kind: i32, count: i32): void {
  const first = atomic.load<i32>(END);
  store<u32>(FAMILY, idof<Tasks>());
  store<i32>(KIND, kind);
  store<i32>(FIRST, first);
  atomic.store<i32>(END, first + count);
  if (count > 1) wakeWorkers();
  while (hasChores && atomic.load<i32>(NEXT) !== first + count) hasChores = doChore();
  for (let task = claim(); task >= 0; task = claim()) {
    runIfOf<Tasks>(task);
    finishTask();
  }
  awaitFinished(count);
}

/** Runs a task that this thread has claimed, if it is one of these `Tasks`. Returns whether it is. */
export function runIfOf<Tasks>(task: usize): bool {
  if (load<u32>(FAMILY) !== idof<Tasks>()) return false;
  changetype<Tasks>(0).run(
    load<i32>(KIND),
    task,
    load<usize>(ARGUMENTS, 0),
    load<usize>(ARGUMENTS, 4),
    load<usize>(ARGUMENTS, 8),
    load<usize>(ARGUMENTS, 12),
    load<usize>(ARGUMENTS, 16),
    load<usize>(ARGUMENTS, 20),
    load<usize>(ARGUMENTS, 24),
    load<usize>(ARGUMENTS, 28),
  );
  return true;
}

export function finishTask(): void {
  atomic.add<i32>(FINISHED, 1);
  atomic.notify(FINISHED, -1);
}

/** Makes this instance thread `index` of a generation. The caller is thread 0. */
export function join(index: usize, ofGeneration: i32, canBlock: bool): void {
  thread = index;
  generation = ofGeneration;
  mayBlock = canBlock;
}

/** Precedes the caller's kernel: says which build runs it, and how long a wait may last. */
export function prepare(build: i32, timeoutMs: f64): void {
  store<i32>(BUILD, build);
  timeout = timeoutMs;
  hasChores = true;
}

export function currentBuild(): i32 {
  return load<i32>(BUILD);
}

/** Puts a worker to sleep until it has claimed a task. Returns the task, or −1 once it is dismissed. */
export function awaitTask(): i32 {
  while (true) {
    const seen = atomic.load<i32>(WAKE_COUNTER);
    const task = claim();
    if (task >= 0 || isDismissed()) return task;
    if (!changesSoon(WAKE_COUNTER, seen)) atomic.wait<i32>(WAKE_COUNTER, seen, -1);
  }
}

/** Ends every worker's loop. Returns the next generation. */
export function dismiss(): i32 {
  const next = atomic.add<i32>(GENERATION, 1) + 1;
  wakeWorkers();
  return next;
}
