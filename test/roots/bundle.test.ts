import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

test('a bundle of findRoot carries no kernel, matrix or minimiser', async () => {
  const stdin = { contents: "export { findRoot } from './dist/index.js';", resolveDir: '.' };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  const [{ text, contents }] = outputFiles;
  expect(text).toContain('no-root');
  for (const word of ['WebAssembly', 'backend', 'triangle', 'optimality', 'hessian']) expect(text).not.toContain(word);
  expect(gzipSync(contents).length).toBeLessThan(7000);
});
