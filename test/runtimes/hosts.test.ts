import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, describe, expect, inject, test } from 'vitest';
import { firstLog, launchChromium, serve } from './support/browser.js';
import { run, tool } from './support/commands.js';

const project = inject('project');
const node = (...args) => run(process.execPath, args, project);
const inNode = JSON.parse(node('import.js'));
const close = (values) => values.map((value) => expect.closeTo(value, 6));

function expectReport(text, backends) {
  expect(JSON.parse(text)).toEqual({
    backends,
    backend: backends[0],
    minimiser: close([0.8, 0.64]),
    awaited: close([0.8, 0.64]),
    fit: close([1, 3]),
    solutions: backends.map(() => close([1, 0])),
    bits: backends.includes('wasm') ? inNode.bits : null,
  });
}

const ALL = ['wasm-fma', 'wasm', 'ts'];

describe('Node', () => {
  const backends = process.versions.node.startsWith('20.') ? ['wasm', 'ts'] : ALL;

  test.each(['import.js', 'require.cjs'])('runs %s', (script) => {
    expectReport(node(script), backends);
    expect(new Set(inNode.bits).size).toBe(30);
  });

  test('falls back to TypeScript under --jitless', () => {
    expectReport(node('--jitless', 'import.js'), ['ts']);
  });
});

test('Deno runs it without permissions, with the bits of Node', () => {
  expectReport(run(tool('deno'), ['run', '--no-prompt', '--cached-only', 'import.js'], project), ALL);
});

describe('Chromium gives the bits of Node', async () => {
  const [browser, server] = await Promise.all([launchChromium(), serve(project)]);
  afterAll(async () => {
    await browser.close();
    server.close();
  });

  const writePage = (script) =>
    writeFileSync(join(project, 'index.html'), `<!doctype html><script type="module" src="./${script}"></script>`);
  function open(script, policy) {
    writePage(script);
    return firstLog(browser, `${server.url}/index.html${policy ? `?policy=${policy}` : ''}`);
  }

  test('as a plain module script', async () => expectReport(await open('unbundled.js'), ALL));

  test('in a Worker', async () => expectReport(await open('start-worker.js'), ALL));

  test('bundled by esbuild', async () => {
    await build({ absWorkingDir: project, entryPoints: ['import.js'], bundle: true, format: 'esm', outfile: 'out.js' });
    expectReport(await open('out.js'), ALL);
  });

  test('bundled by Vite', async () => {
    writePage('import.js');
    run(tool('vite'), ['build'], project);
    const built = await serve(join(project, 'dist'));
    expectReport(await firstLog(browser, `${built.url}/index.html`).finally(built.close), ALL);
  });

  test('from init and the .wasm export', async () => expectReport(await open('precompiled.js'), ['wasm', 'ts']));

  test('under a policy that allows WebAssembly', async () => {
    expectReport(await open('unbundled.js', "script-src 'self' 'wasm-unsafe-eval'"), ALL);
  });

  test('or falls back to TypeScript under one that forbids it', async () => {
    expectReport(await open('unbundled.js', "script-src 'self'"), ['ts']);
  });
});
