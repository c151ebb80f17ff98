// How minimizeAsync shares the event loop, and how signals end runs. Nothing here depends on the machine's speed.
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { minimizeAsync } from '../src/index.js';
import { rosenbrock } from './support/functions.js';

const { f } = rosenbrock;
const start = [-1.2, 1];
const hang = () => new Promise(() => undefined);
/** Steepest descent needs thousands of iterations in this valley. */
const SLOW = { method: 'projected-gradient', maxIterations: 500 };

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

function freezeClocks() {
  vi.spyOn(Date, 'now').mockReturnValue(0);
  vi.spyOn(performance, 'now').mockReturnValue(0);
}

function unsupported() {
  throw new Error('not supported');
}

describe.each([
  ['setImmediate', [], undefined],
  ['MessageChannel', ['setImmediate'], undefined],
  ['setTimeout', ['setImmediate', 'MessageChannel'], undefined],
  ['setTimeout', ['setImmediate', 'MessageChannel'], unsupported],
])('on a host whose best means to yield is %s, with %j as %o', (means, missing, stub) => {
  const withhold = () => missing.map((name) => vi.stubGlobal(name, stub));

  test('a timer aborts a run whose callbacks never wait, though the clock stands still', async () => {
    withhold();
    freezeClocks();
    const signal = AbortSignal.timeout(1);
    // The timer is overdue before the run starts.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    const result = await minimizeAsync(f, start, { ...SLOW, signal });
    expect(result).toMatchObject({ status: 'stopped', f: f(result.x) });
  });

  test('timers, which hidden tabs throttle, are the last resort', async () => {
    withhold();
    const timer = vi.spyOn(globalThis, 'setTimeout');
    await minimizeAsync(f, start, SLOW);
    expect(timer.mock.calls.length > 0).toBe(means === 'setTimeout');
  });
});

test('slow callbacks yield by the clock, after each call', async () => {
  let [now, turns] = [0, 0];
  vi.spyOn(Date, 'now').mockImplementation(() => now);
  const seen = [];
  const slow = (x) => {
    now += 20;
    seen.push(turns);
    setImmediate(() => turns++);
    return f(x);
  };
  await minimizeAsync(slow, start, { maxEvaluations: 4 });
  expect(seen).toEqual([0, 1, 2, 3]);
});

describe('an abort does not wait for a callback that hangs', () => {
  test.each([
    ['meanwhile', (abort) => setTimeout(abort, 1)],
    ['from the callback itself', (abort) => abort()],
  ])('if it comes %s', async (_, schedule) => {
    const controller = new AbortController();
    let calls = 0;
    const hanging = (x) => {
      if (++calls < 30) return f(x);
      schedule(() => controller.abort());
      return hang();
    };
    const result = await minimizeAsync(hanging, start, { signal: controller.signal });
    expect(result.status).toBe('stopped');
    expect(result.f).toBeLessThan(f(start));
  });
});

describe.each([undefined, 'a reason of my own'])('with a signal that has already aborted for %s', (reason) => {
  const signal = AbortSignal.abort(reason);

  test.each([
    ['hangs', hang],
    ['rejects by throwIfAborted', async () => signal.throwIfAborted()],
    ["passes it to one of Node's functions", () => sleep(60_000, 0, { signal })],
  ])('a callback that %s stops the run at the start', async (_, callback) => {
    const result = await minimizeAsync(callback, start, { signal });
    expect(result).toMatchObject({ status: 'stopped', f: Number.NaN, x: Float64Array.from(start) });
  });

  test('an answer that is ready counts', async () => {
    expect(await minimizeAsync(async (x) => f(x), start, { signal })).toMatchObject({ status: 'stopped', f: f(start) });
  });

  test('any other error reaches the caller', async () => {
    const error = new RangeError('mine');
    await expect(minimizeAsync(() => Promise.reject(error), start, { signal })).rejects.toBe(error);
  });
});

test("an AbortError that is not from the run's signal reaches the caller", async () => {
  const callback = async () => AbortSignal.abort().throwIfAborted();
  await expect(minimizeAsync(callback, start, { signal: new AbortController().signal })).rejects.toThrow('aborted');
});
