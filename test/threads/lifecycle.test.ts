import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { definiteMatrix, indefiniteMatrix, randomVector } from '../../examples/problems/matrices.js';
import { inverse, ldlt, startThreads, stopThreads } from '../../src/index.js';
import { bits, eventually, replaceWorkerThreads, SIGNAL, TASKS, untilShared, watchWorkers } from './watch.js';

const n = 500;
const MATRICES = { definite: definiteMatrix(n), indefinite: indefiniteMatrix(n), general: randomVector(n * n, 1) };
const ALONE = Object.fromEntries(Object.entries(MATRICES).map(([kind, A]) => [kind, bits(inverse(A))]));

const expectRight = (kind = 'definite') => expect(bits(inverse(MATRICES[kind]))).toBe(ALONE[kind]);

/** `untilShared` for a worker that signals that it will not finish its task. From then on, minutes fly by. */
function untilGivenUp(watch, check) {
  let minutes = 0;
  watch.clock.mockImplementation(() => (Atomics.load(watch.counters, SIGNAL) > 0 ? ++minutes * 60_000 : 0));
  untilShared(watch, check);
  watch.clock.mockReturnValue(0);
}

function runScript(flags, body, addressLimit = undefined) {
  const script = `import { ldlt, startThreads } from 'boxmin';
    const A = Float64Array.from({ length: ${n * n} }, (_, k) => (k % ${n + 1} ? 0 : 2));
    ${body}`;
  const options = { encoding: 'utf8', stdio: 'pipe', timeout: 60_000 };
  const limiter = addressLimit ? ['sh', '-c', `ulimit -c 0; ulimit -v ${addressLimit} && exec "$@"`, 'sh'] : [];
  const [command, ...args] = [...limiter, process.execPath, ...flags, '--input-type=module', '-e', script];
  return execFileSync(command, args, options).trim();
}

describe('starting and stopping', () => {
  test('the count is the cores by default, and at most 16', async () => {
    const watch = watchWorkers();
    expect(await startThreads()).toBe(Math.min(availableParallelism(), 16));
    expect(await startThreads(1e9)).toBe(16);
    await eventually(() => watch.running.size === 15);
    untilShared(watch, expectRight);
    expect(await startThreads(1)).toBe(1);
    await eventually(() => watch.running.size === 0);
  });

  test.each([0, -1, 1.5, NaN, Infinity, '2', {}])('a count of %o is refused', async (count) => {
    await expect(startThreads(count)).rejects.toThrow(/^count must be a positive integer, got /);
  });

  test('a second start keeps the workers, and a stop without a start does nothing', async () => {
    const watch = watchWorkers();
    await stopThreads();
    expect([await startThreads(3), await startThreads(3), watch.started]).toEqual([3, 3, 2]);
  });

  test('calls that are not awaited take effect in order, and work goes on meanwhile', async () => {
    const watch = watchWorkers();
    const changes = [startThreads(4), stopThreads(), startThreads(2)];
    for (const change of changes) {
      expectRight();
      await change;
    }
    expect(await Promise.all(changes)).toEqual([4, undefined, 2]);
    await eventually(() => watch.running.size === 1);
    untilShared(watch, expectRight);
  });

  test('many starts, calls and stops use one memory, which does not grow, and leave no worker', async () => {
    const watch = watchWorkers();
    const sizes = new Set();
    for (let round = 0; round < 20; round++) {
      await startThreads(2);
      for (let call = 0; call < 3; call++) expectRight();
      for (const memory of watch.memories) sizes.add(memory.buffer.byteLength);
      await stopThreads();
    }
    expect([watch.started, watch.memories.size, sizes.size]).toEqual([20, 1, 1]);
    await eventually(() => watch.running.size === 0);
  });

  test('small calls stay on the calling thread', async () => {
    const watch = watchWorkers();
    await startThreads(2);
    const [memory] = watch.memories;
    const before = bits(new Float64Array(memory.buffer));
    for (const A of [definiteMatrix(299), indefiniteMatrix(299), randomVector(299 * 299, 1)]) inverse(A);
    expect(bits(new Float64Array(memory.buffer))).toBe(before);
  });

  test('idle workers sleep', async () => {
    const watch = watchWorkers();
    await startThreads(3);
    untilShared(watch, expectRight);
    // A notification counts the threads that are blocked on a word, and the scheduler's are the first.
    const words = new Int32Array([...watch.memories][0].buffer, 0, 128);
    await eventually(() => words.some((_, word) => Atomics.notify(words, word) === 2));
    untilShared(watch, expectRight);
  });

  test('workers do not run the preloads of NODE_OPTIONS', () => {
    const folder = mkdtempSync(join(tmpdir(), 'boxmin-'));
    onTestFinished(() => {
      vi.unstubAllEnvs();
      rmSync(folder, { recursive: true });
    });
    const preload = join(folder, 'preload.cjs');
    writeFileSync(preload, "require('node:fs').writeSync(1, 'preloaded ');");
    vi.stubEnv('NODE_OPTIONS', `--require ${JSON.stringify(preload)}`);
    expect(runScript([], 'console.log(await startThreads(3));')).toBe('preloaded 3');
  });

  test('a process ends without stopping its threads', () => {
    expect(runScript([], 'console.log(await startThreads(3), ldlt(A).inertia.positive);')).toBe(`3 ${n}`);
  });
});

describe('a host with no threads to give', () => {
  test('has no workers', async () => {
    replaceWorkerThreads(undefined);
    expect(await startThreads(2)).toBe(1);
    expectRight();
  });

  test("has stubs that throw in place of Node's functions", async () => {
    vi.stubGlobal('navigator', undefined);
    const stub = vi.spyOn(process, 'getBuiltinModule').mockImplementation(() => {
      throw new Error('not supported');
    });
    onTestFinished(() => {
      stub.mockRestore();
      vi.unstubAllGlobals();
    });
    expect([await startThreads(), await startThreads(2)]).toEqual([1, 1]);
    expectRight();
  });

  test('forbids them', () => {
    const permission = process.allowedNodeEnvironmentFlags.has('--permission')
      ? '--permission'
      : '--experimental-permission';
    const printed = runScript([permission, '--allow-fs-read=*'], 'console.log(await startThreads(2), ldlt(A).n);');
    expect(printed).toBe(`1 ${n}`);
  });

  test('has no WebAssembly', () => {
    expect(runScript(['--jitless'], 'console.log(await startThreads(2), ldlt([[1]]).backend);')).toBe('1 ts');
  });
});

describe.runIf(process.platform === 'linux')('under a limit on address space', () => {
  test.each([
    [2_000_000, 1],
    [4_000_000, 2],
    [8_000_000, 3],
  ])('of %d kB, it starts at least %d threads, and no more than fit', (limit, fewest) => {
    const body = 'console.log(JSON.stringify([await startThreads(16), await startThreads(16), ldlt(A).n]));';
    const [first, second, order] = JSON.parse(runScript(['--disable-wasm-trap-handler'], body, limit));
    expect([first >= fewest, second >= fewest, order]).toEqual([true, true, n]);
  });
});

describe('a worker', () => {
  test('that fails to start is not counted', async () => {
    const watch = watchWorkers({ atStart: `if (Atomics.add(counters, ${SIGNAL}, 1) === 0) throw new Error()` });
    expect(await startThreads(3)).toBe(2);
    untilShared(watch, expectRight);
  });

  test('that never starts is given up', async () => {
    const watch = watchWorkers({ atStart: `Atomics.wait(counters, ${SIGNAL}, 0)` });
    expect(await startThreads(2)).toBe(1);
    expectRight();
    await eventually(() => watch.running.size === 0);
  });

  test('that is ready is kept, though the caller was too busy to hear of it in time', () => {
    const block = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5500)';
    const body = `process.once('worker', () => setImmediate(() => ${block})); console.log(\`\${await startThreads(2)}\`);`;
    expect(runScript([], body)).toBe('2');
  });

  test('that stops taking tasks is not waited for', async () => {
    const watch = watchWorkers({ afterTask: `Atomics.wait(counters, ${SIGNAL}, 0)` });
    await startThreads(2);
    untilShared(watch, expectRight);
    for (const kind of Object.keys(MATRICES)) expectRight(kind);
    expect(watch.counters[TASKS]).toBe(1);
  });

  test('that is slow changes nothing', async () => {
    const watch = watchWorkers({ beforeTask: `Atomics.wait(counters, ${SIGNAL}, 0, 3)` });
    await startThreads(3);
    for (const kind of Object.keys(MATRICES)) untilShared(watch, () => expectRight(kind));
  });

  test('that is ended while idle is replaced by the next start', async () => {
    const watch = watchWorkers();
    await startThreads(2);
    await [...watch.running][0].terminate();
    expectRight();
    expect(await startThreads(2)).toBe(2);
    untilShared(watch, expectRight);
  });

  test.each(Object.keys(MATRICES))('that dies in a task of a %s inverse is replaced', async (kind) => {
    const watch = watchWorkers({ beforeTask: `if (Atomics.add(counters, ${SIGNAL}, 1) === 0) process.exit(1)` });
    await startThreads(3);
    untilGivenUp(watch, () => expectRight(kind));
    await eventually(() => watch.started === 4);
    expect(await startThreads(3)).toBe(3);
    untilShared(watch, () => expectRight(kind));
  });

  test('that stalls in a task, and then carries on, writes to a memory that is no longer used', async () => {
    const stall = `if (Atomics.compareExchange(counters, ${SIGNAL}, 0, 1) === 0) Atomics.wait(counters, ${SIGNAL}, 1)`;
    const watch = watchWorkers({ beforeTask: stall });
    await startThreads(2);
    const [stalled] = watch.running;
    vi.spyOn(stalled, 'terminate').mockResolvedValue(0);
    untilGivenUp(watch, expectRight);
    await startThreads(2);
    Atomics.store(watch.counters, SIGNAL, 2);
    Atomics.notify(watch.counters, SIGNAL);
    untilShared(watch, expectRight);
    await eventually(() => !watch.running.has(stalled));
    expect(watch.memories.size).toBe(2);
  });
});

test('a result that was allocated during its call has its buffer to itself', async () => {
  // With its worker held up, the caller always gets to its chores.
  const watch = watchWorkers({ afterTask: `Atomics.wait(counters, ${SIGNAL}, 0)` });
  await startThreads(2);
  untilShared(watch, expectRight);
  const touch = vi.spyOn(Atomics, 'store');
  onTestFinished(() => touch.mockRestore());
  const results = Object.values(MATRICES).map((A) => inverse(A));
  const touched = new Set(touch.mock.calls.map(([words]) => words.buffer));
  expect(results.map(bits)).toEqual(Object.values(ALONE));
  for (const { buffer } of results) expect([touched.has(buffer), buffer.byteLength]).toEqual([true, 8 * n * n]);
});

test('a call that the shared memory cannot hold runs alone', async () => {
  const watch = watchWorkers();
  const [A, b] = [definiteMatrix(1500), randomVector(1500, 2)];
  const alone = bits(ldlt(A).solve(b));
  await startThreads(2);
  const grow = vi.spyOn([...watch.memories][0], 'grow').mockImplementation(() => {
    throw new RangeError('refused');
  });
  onTestFinished(() => grow.mockRestore());
  expect(bits(ldlt(A).solve(b))).toBe(alone);
  expect([grow.mock.calls.length, watch.counters[TASKS]]).toEqual([1, 0]);
});
