import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { describe, expect, inject, test } from 'vitest';
import { firstLog, openInChromium, openInFirefox, openInWebKit } from './support/browser.js';
import { run, tool } from './support/commands.js';

const project = inject('project');
const node = (...args) => run(process.execPath, args, project);
const inNode = JSON.parse(node('import.js'));
const close = (values) => values.map((value) => expect.closeTo(value, 6));

function expectReport(text, backends, threads) {
  const hasWasm = backends.includes('wasm');
  expect(JSON.parse(text)).toEqual({
    backends,
    backend: backends[0],
    minimiser: close([0.8, 0.64]),
    awaited: close([0.8, 0.64]),
    underTimer: 'stopped',
    fit: close([1, 3]),
    solutions: backends.map(() => close([1, 0])),
    onDisc: close([-1, -1, -1, -1]),
    program: close([0.75, 0.25]),
    spectra: backends.map(() => close([-1, 3, Math.sqrt(45), Math.sqrt(5), -2])),
    bits: hasWasm ? inNode.bits : null,
    threads,
    // The last quarter are those of the same calls on one thread.
    threadedBits: hasWasm ? inNode.bits.slice(-24) : null,
  });
}

const ALL = ['wasm-fma', 'wasm', 'ts'];
const ISOLATION = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

describe('Node', () => {
  const backends = process.versions.node.startsWith('20.') ? ['wasm', 'ts'] : ALL;

  test.each(['import.js', 'require.cjs'])('runs %s', (script) => {
    expectReport(node(script), backends, 2);
    expect(new Set(inNode.bits).size).toBe(96);
  });

  test('falls back to TypeScript under --jitless', () => {
    expectReport(node('--jitless', 'import.js'), ['ts'], 1);
  });

  test('stays on one thread in the permission mode, which refuses workers', () => {
    const flag = process.versions.node.startsWith('20.') ? '--experimental-permission' : '--permission';
    expectReport(node(flag, '--allow-fs-read=*', 'import.js'), backends, 1);
  });

  test.runIf(process.platform === 'linux')('needs a flag for WebAssembly within 4 GB of address space', () => {
    const limited = (...args) =>
      run('sh', ['-c', 'ulimit -v 4000000 && exec "$@"', 'sh', process.execPath, ...args], project);
    if (backends !== ALL) expectReport(limited('import.js'), ['ts'], 1);
    expectReport(limited('--disable-wasm-trap-handler', 'import.js'), backends, 2);
  });

  test("runs in Jest's jsdom", async () => {
    await build({ absWorkingDir: project, entryPoints: ['report.js'], format: 'cjs', outfile: 'report.cjs' });
    const testEnvironment = createRequire(import.meta.url).resolve('jest-environment-jsdom');
    const config = { testEnvironment, transform: {}, testRegex: 'in-jest.cjs', testTimeout: 120_000, watchman: false };
    run(tool('jest'), ['--config', JSON.stringify(config)], project);
    expectReport(readFileSync(join(project, 'jest-report.json'), 'utf8'), backends, 2);
  });
});

describe('the bits of Node come from', () => {
  const { NEWEST_NODE } = process.env;

  test.runIf(NEWEST_NODE).each(['import.js', 'require.cjs'])('the newest Node, in %s', (script) => {
    expectReport(run(NEWEST_NODE, [script], project), ALL, 2);
  });

  test('Deno, without permissions', () => {
    expectReport(run(tool('deno'), ['run', '--no-prompt', '--cached-only', 'import.js'], project), ALL, 2);
  });

  test.each(['import.js', 'require.cjs'])('Bun, in %s', (script) => {
    expectReport(run(tool('bun'), ['--no-install', script], project), ALL, 2);
  });

  test('workerd, after init with the .wasm export', () => {
    const [before, after] = run(tool('workerd'), ['test', 'workerd.capnp'], project).trim().split('\n');
    expectReport(before, ['ts'], 1);
    expectReport(after, ['wasm', 'ts'], 1);
  });
});

function writePage(script) {
  writeFileSync(join(project, 'index.html'), `<!doctype html><script type="module" src="./${script}"></script>`);
}

function openPage(browser, script, headers = {}) {
  writePage(script);
  return firstLog(browser, project, 'index.html', headers);
}

const policy = (text) => ({ ...ISOLATION, 'Content-Security-Policy': text });

describe("Safari's engine gives the bits of Node", () => {
  const { JSC, MINIBROWSER } = process.env;
  // Whether it has relaxed SIMD depends on the version that the system has.
  const expectWasm = (text, threads) => expectReport(text, text.includes('wasm-fma') ? ALL : ['wasm', 'ts'], threads);

  test.runIf(JSC)('in its shell', () => {
    expectWasm(run(JSC, ['-m', 'in-jsc.js'], project), 1);
  });

  test.runIf(MINIBROWSER)('in an isolated page, with threads', async () => {
    expectWasm(await openPage(openInWebKit, 'unbundled.js', ISOLATION), 2);
  });
});

test('a page that enforces Trusted Types gets one thread', async () => {
  expectReport(await openPage(openInChromium, 'unbundled.js', policy("require-trusted-types-for 'script'")), ALL, 1);
});

describe.each([
  ['Chromium', openInChromium],
  ['Firefox', openInFirefox],
])('%s gives the bits of Node', (_, browser) => {
  const open = (script, headers) => openPage(browser, script, headers);

  test('as a plain module script, on one thread', async () => expectReport(await open('unbundled.js'), ALL, 1));

  test.each([
    ['an ordinary page', {}, 1],
    ['an isolated page', ISOLATION, 2],
  ])('in a Worker of %s', async (_, headers, threads) => {
    expectReport(await open('start-worker.js', headers), ALL, threads);
  });

  test('in an isolated page, bundled by esbuild', async () => {
    const options = { bundle: true, minify: true, format: 'esm', outfile: 'out.js' };
    await build({ absWorkingDir: project, entryPoints: ['import.js'], ...options });
    expectReport(await open('out.js', ISOLATION), ALL, 2);
  });

  test('in an isolated page, bundled by Vite', async () => {
    writePage('import.js');
    run(tool('vite'), ['build'], project);
    expectReport(await firstLog(browser, join(project, 'dist'), 'index.html', ISOLATION), ALL, 2);
  });

  test.each([
    ["script-src 'self' 'wasm-unsafe-eval'; worker-src blob:", ALL, 2],
    ["script-src 'self' 'wasm-unsafe-eval'", ALL, 1],
    ["script-src 'self'", ['ts'], 1],
  ])('or as much as the policy %s allows', async (text, backends, threads) => {
    expectReport(await open('unbundled.js', policy(text)), backends, threads);
  });
});
