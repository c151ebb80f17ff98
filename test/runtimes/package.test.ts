import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { describe, expect, inject, test } from 'vitest';
import * as generated from '../../src/kernels/runtime/bytes.generated.js';
import { run, tool } from './support/commands.js';

const { THREADED_BYTES, ...inlined } = generated;
const [project, tarball] = [inject('project'), inject('tarball')];

async function bundleOf(name) {
  const stdin = { contents: `export { ${name} } from 'boxmin';`, resolveDir: project };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  return outputFiles[0].text;
}

/** A bundler may escape some characters of a module's text anew, so this looks for the runs between those. */
const carries = (bundle, { simd }) => simd.split(/[\\'`$<]/).every((run) => bundle.includes(run));

test('publint has no complaint', () => {
  expect(run(tool('publint'), ['run', tarball, '--strict'], project)).toContain('All good');
});

test('the types are right for every way of resolving them', () => {
  // The .wasm export is an asset, whose type depends on the bundler.
  expect(run(tool('attw'), [tarball, '--exclude-entrypoints', 'boxmin.wasm'], project)).toContain('No problems found');
});

test('importing it runs nothing but the arithmetic of constants', async () => {
  // As an entry without exports, all of it is dropped but what has an effect.
  const source = readFileSync(join(project, 'node_modules/boxmin/dist/index.js'), 'utf8');
  const stdin = { contents: source.replace(/^export \{[^}]*\};/m, '') };
  const options = { stdin, bundle: true, minify: true, format: 'esm', legalComments: 'none', write: false };
  const kept = (await build(options)).outputFiles[0].text.replace(/Math\.\w+|Number\.[A-Z_]+/g, '');
  // No construction, call or member access is left.
  expect(kept).not.toMatch(/\bnew\b|[A-Za-z_$)\]][.([]/);
});

test('only a bundle that imports sparse carries its code', async () => {
  const [without, all] = await Promise.all(['cholesky, ldlt, solve, multiply', 'sparse'].map(bundleOf));
  for (const part of ['refactor', 'factorFronts'])
    expect([without.includes(part), all.includes(part)]).toEqual([false, true]);
});

test('a bundle of ldlt leaves the optimisers out', async () => {
  const [ldlt, curveFit] = await Promise.all(['ldlt', 'curveFit'].map(bundleOf));
  for (const word of ['maxIterations', 'projected-newton', 'Stalled', 'optimality']) {
    expect(curveFit).toContain(word);
    expect(ldlt).not.toContain(word);
  }
});

test('only a bundle that imports startThreads carries workers and their builds of the kernels', async () => {
  const names = Object.keys(await import(join(project, 'node_modules/boxmin/dist/index.js')));
  const [without, all] = await Promise.all([names.filter((name) => !name.endsWith('Threads')), names].map(bundleOf));
  expect([without.includes('new Worker'), all.includes('new Worker')]).toEqual([false, true]);
  expect([carries(without, THREADED_BYTES), carries(all, THREADED_BYTES)]).toEqual([false, true]);
});

const FAMILIES = ['symmetric', 'general', 'product', 'spectral', 'sparse'];

test.each([
  ['minimize', ['symmetric']],
  ['ldlt', ['symmetric']],
  ['curveFit', ['symmetric', 'general', 'product']],
  ['inverse', ['symmetric', 'general']],
  ['lu', ['symmetric', 'general']],
  ['multiply', ['symmetric', 'product']],
  ['symmetricEigen', ['symmetric', 'product', 'spectral']],
  ['svd', ['symmetric', 'general', 'product', 'spectral']],
  ['pseudoInverse', ['symmetric', 'general', 'product', 'spectral']],
])('of the kernels for linear algebra, a bundle of %s carries only %j', async (name, expected) => {
  const bundle = await bundleOf(name);
  expect(FAMILIES.filter((family) => carries(bundle, inlined[`${family.toUpperCase()}_BYTES`]))).toEqual(expected);
});

describe.each([
  ['index.js', '--input-type=module', "import { dot } from 'boxmin';"],
  ['index.cjs', '--input-type=commonjs', "const { dot } = require('boxmin');"],
])('the source map of %s', (file, inputType, load) => {
  test('has each source, as a file of the package or as text', () => {
    const dist = join(project, 'node_modules/boxmin/dist');
    const { sources, sourcesContent } = JSON.parse(readFileSync(join(dist, `${file}.map`), 'utf8'));
    expect(sources).toContain('../src/linalg/product/dot.ts');
    expect(sources.filter((path, k) => !sourcesContent[k] && !existsSync(join(dist, path)))).toEqual([]);
  });

  test('leads a stack trace to the line that threw', () => {
    const script = `${load} try { dot([1], [1, 2]); } catch ({ stack }) { console.log(stack); }`;
    const stack = run(process.execPath, ['--enable-source-maps', inputType, '-e', script], project);
    const [, path, line] = stack.match(/\((.*\.ts):(\d+):\d+\)/);
    expect(path).toContain(join('node_modules', 'boxmin', 'src'));
    expect(readFileSync(path, 'utf8').split('\n')[line - 1]).toContain('must have length');
  });
});
