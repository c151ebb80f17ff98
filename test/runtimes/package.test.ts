import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, inject, onTestFinished, test } from 'vitest';
import { emptyProject, ROOT, run, tool } from './support/commands.js';

const [project, tarball] = [inject('project'), inject('tarball')];
const installed = (folder) => readdirSync(join(folder, 'node_modules')).filter((name) => !name.startsWith('.'));

async function bundleOf(name) {
  const stdin = { contents: `export { ${name} } from 'boxmin';`, resolveDir: project };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  return outputFiles[0].text;
}

test('publint has no complaint', () => {
  expect(run(tool('publint'), ['run', tarball, '--strict'], project)).toContain('All good');
});

test('the types are right for every way of resolving them', () => {
  // The .wasm export is an asset, whose type depends on the bundler.
  expect(run(tool('attw'), [tarball, '--exclude-entrypoints', 'boxmin.wasm'], project)).toContain('No problems found');
});

test('a strict TypeScript project compiles against the declarations', () => {
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022'];
  expect(run(join(ROOT, 'node_modules/.bin/tsc'), [...flags, 'typed.ts'], project)).toBe('');
});

test('a bundle of minimize is under 40 kB gzipped', async () => {
  expect(gzipSync(await bundleOf('minimize')).length).toBeLessThan(40_000);
});

test('a bundle of ldlt leaves the optimisers out', async () => {
  const [ldlt, curveFit] = await Promise.all(['ldlt', 'curveFit'].map(bundleOf));
  for (const word of ['maxIterations', 'projected-newton', 'naturalRadius', 'shiftForRadius', 'cauchy']) {
    expect(curveFit).toContain(word);
    expect(ldlt).not.toContain(word);
  }
});

test('the tarball brings no other package', () => {
  expect(installed(project)).toEqual(['boxmin']);
});

test('the last commit installs from its git URL, alone, and runs', () => {
  const folder = emptyProject();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  run('npm', ['install', '--no-audit', `git+${pathToFileURL(ROOT)}`], folder);
  cpSync(join(import.meta.dirname, 'fixtures'), folder, { recursive: true });
  expect(installed(folder)).toEqual(['boxmin']);
  expect(JSON.parse(run(process.execPath, ['import.js'], folder)).minimiser).toEqual([0.8, expect.closeTo(0.64, 6)]);
});
