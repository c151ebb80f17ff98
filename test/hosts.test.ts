// The built package in Node processes of its own: memory, and hosts that withhold WebAssembly.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as generated from '../src/kernels/runtime/bytes.generated.js';
import { decode } from '../src/kernels/runtime/family.js';

const PRELUDE = `
  import { readFileSync } from 'node:fs';
  import { createRequire } from 'node:module';
  import { createContext, runInContext, runInNewContext } from 'node:vm';
  import { backends, init, inverse, ldlt, minimize, solve, solveShifted } from 'boxmin';
  const diagonal = (n) => { const A = new Float64Array(n * n); for (let k = 0; k < A.length; k++) A[k] = k % (n + 1) ? 0 : 2; return A; };
  const unsymmetric = () => [...solve([[1, 2], [0, 4]], [5, 8], { backend: 'wasm' })];
  const failure = (call) => { try { call(); } catch (error) { return String(error); } };
  const megabytes = () => process.memoryUsage().rss / 2 ** 20;
  const collect = async () => { for (let k = 0; k < 4; k++) { gc(); await new Promise((done) => setTimeout(done, 20)); } };
`;

function run(flags, body) {
  const script = `${PRELUDE} console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const options = { encoding: 'utf8', stdio: 'pipe' };
  return JSON.parse(execFileSync(process.execPath, [...flags, '--input-type=module', '-e', script], options));
}

test('memory stays flat over 100,000 calls in one synchronous loop', () => {
  const growth = run(
    [],
    `
    const [A, b] = [diagonal(40), Array(40).fill(1)];
    const work = (calls) => { for (let k = 0; k < calls; k++) { ldlt(A).solve(b); solveShifted(A, b, { shift: 1 }); } };
    work(30000);
    const before = megabytes();
    work(100000);
    return megabytes() - before;`,
  );
  // Keeping the factors alone would take 800 MB.
  expect(growth).toBeLessThan(60);
});

test('a huge call works, and then gives its memory back', () => {
  const { held, after, x, corner } = run(
    ['--expose-gc'],
    `
    const A = diagonal(3001);
    ldlt(diagonal(100));
    await collect();
    const before = megabytes();
    const kept = { factors: ldlt(A) };
    kept.inverse = kept.factors.inverse();
    await collect();
    const held = megabytes() - before;
    const [x, corner] = [kept.factors.solve(Array(3001).fill(1))[3000], kept.inverse.at(-1)];
    kept.factors = kept.inverse = null;
    // Another thread frees the pages, in its own time.
    for (let tries = 0; tries < 100 && megabytes() - before >= 20; tries++) await collect();
    return { held, after: megabytes() - before + 0 * A[0], x, corner };`,
  );
  expect([x, corner]).toEqual([0.5, 0.5]);
  // The inverse takes 69 MiB and the factors 34.
  expect(held).toBeGreaterThan(80);
  expect(after).toBeLessThan(20);
});

test('no call detaches a buffer, which would slow every typed array in the process', () => {
  const [growths, x] = run(
    [],
    `
    let growths = 0;
    WebAssembly.Memory.prototype.grow = () => growths++;
    const kept = [20, 200, 700, 2000, 3001].map((n) => ldlt(diagonal(n)));
    const x = kept.map((factors) => factors.solve(Array(8 * factors.n).fill(1), { columns: 8 }).at(-1));
    return [growths, [...x, kept[2].inverse().at(-1)]];`,
  );
  expect([growths, x]).toEqual([0, Array(6).fill(0.5)]);
});

test('a refused growth is a clear error, and the next call works', () => {
  const [error, x] = run(
    ['--wasm-max-mem-pages=40'],
    `
    return [failure(() => ldlt(diagonal(1000))), ldlt(diagonal(100), { backend: 'wasm' }).solve(Array(100).fill(1))[0]];`,
  );
  expect(error).toMatch(/^RangeError: out of memory: this host refused \d+ MiB/);
  expect(x).toBe(0.5);
});

test('without WebAssembly it falls back, and says so', () => {
  const [listed, used, error] = run(
    ['--jitless'],
    `
    await init();
    return [backends(), ldlt(diagonal(50)).backend, failure(() => ldlt([1], { backend: 'wasm' }))];`,
  );
  expect([listed, used]).toEqual([['ts'], 'ts']);
  expect(error).toContain("backend 'wasm' cannot run here");
});

test('init serves a host that refuses to compile or instantiate synchronously', () => {
  const [before, after, logDet, x] = run(
    [],
    `
    const refuse = { construct() { throw new RangeError('refused'); } };
    WebAssembly.Module = new Proxy(WebAssembly.Module, refuse);
    WebAssembly.Instance = new Proxy(WebAssembly.Instance, refuse);
    const before = backends();
    await init();
    return [before, backends(), ldlt(diagonal(3000), { backend: 'wasm' }).logAbsDet, unsymmetric()];`,
  );
  expect(before).toEqual(['ts']);
  expect(after).toContain('wasm');
  expect(logDet).toBeCloseTo(3000 * Math.LN2, 8);
  expect(x).toEqual([1, 2]);
});

test('init(module) serves a host that refuses to compile from bytes, and refuses other modules', () => {
  const [before, used, error, x] = run(
    [],
    `
    const module = new WebAssembly.Module(readFileSync(new URL(import.meta.resolve('boxmin/boxmin.wasm'))));
    const empty = new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0));
    WebAssembly.Module = new Proxy(WebAssembly.Module, { construct() { throw new Error('refused'); } });
    const before = backends();
    await init(module);
    const error = await init(empty).catch(String);
    return [before, ldlt(diagonal(50)).backend, error, unsymmetric()];`,
  );
  expect([before, used, x]).toEqual([['ts'], 'wasm', [1, 2]]);
  expect(error).toContain('TypeError: module must be compiled from boxmin/boxmin.wasm');
});

test('init takes a module from another realm', () => {
  const [used, logDet] = run(
    [],
    `
    const bytes = readFileSync(new URL(import.meta.resolve('boxmin/boxmin.wasm')));
    await init(runInNewContext('new WebAssembly.Module(bytes)', { bytes }));
    const { backend, logAbsDet } = ldlt(diagonal(3000));
    return [backend, logAbsDet];`,
  );
  expect([used, logDet]).toEqual([expect.stringContaining('wasm'), expect.closeTo(3000 * Math.LN2, 8)]);
});

describe('a lack of memory', () => {
  const SHORTAGE = `
    let [isShort, tries] = [true, 0];
    WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
      construct(Instance, parts) {
        tries++;
        if (isShort) throw new RangeError('WebAssembly.Instance(): Out of memory');
        return new Instance(...parts);
      },
    });
    const used = () => ldlt(diagonal(30)).backend;`;

  test('that passes does not leave the process on ts', () => {
    const [during, after, best] = run(
      [],
      `${SHORTAGE} const during = used(); isShort = false; return [during, used(), backends()[0]];`,
    );
    expect([during, after]).toEqual(['ts', best]);
    expect(best).not.toBe('ts');
  });

  test('that lasts is tried ever more rarely', () => {
    const [tries, named, after] = run(
      [],
      `${SHORTAGE}
      for (let k = 0; k < 1100; k++) used();
      isShort = false;
      return [tries, ldlt([1], { backend: 'wasm' }).backend, used()];`,
    );
    expect(tries).toBeLessThan(25);
    expect([named, after]).toEqual(['wasm', expect.stringContaining('wasm')]);
  });
});

test('a context with nothing but the language gets WebAssembly, and keeps its globals', () => {
  const [written, used, minimiser] = run(
    [],
    `
    const context = createContext({ module: {} });
    const written = [];
    const watch = { set: (_, key) => written.push(key) };
    context.Object = new Proxy(runInContext('Object', context), watch);
    const before = Object.keys(context);
    const source = readFileSync(createRequire(import.meta.url).resolve('boxmin'), 'utf8');
    runInContext('(function () {' + source + '})()', context);
    const { ldlt, minimizeAsync } = context.module.exports;
    const { x } = await minimizeAsync(([a, b]) => 100 * (b - a * a) ** 2 + (1 - a) ** 2, [-1.2, 1]);
    written.push(...Object.keys(context).filter((key) => !before.includes(key)));
    return [written, ldlt(diagonal(30)).backend, x[0]];`,
  );
  expect([written, used, minimiser]).toEqual([[], expect.stringContaining('wasm'), expect.closeTo(1, 5)]);
});

const { EVERY_FAMILY, ...inlined } = generated;

test.each(Object.entries(inlined))('%s are the bytes that the compiler wrote', (name, family) => {
  const written = (build) => readFileSync(`.build/${name.replace('_BYTES', '').toLowerCase()}-${build}.wasm`);
  expect(written('simd').equals(decode(family, 'wasm'))).toBe(true);
  expect(written('fma').equals(decode(family, 'wasm-fma'))).toBe(true);
});

test('boxmin.wasm has the kernels of every family, no two of which share a name', () => {
  const kernelsIn = (bytes) =>
    WebAssembly.Module.exports(new WebAssembly.Module(bytes))
      .filter(({ kind }) => kind === 'function')
      .map(({ name }) => name);
  const apart = EVERY_FAMILY.flatMap((family) => kernelsIn(decode(family, 'wasm')));
  expect(kernelsIn(readFileSync('dist/boxmin.wasm')).sort()).toEqual(apart.sort());
});
