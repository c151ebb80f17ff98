// Compiles files of ordinary uses against the installed declarations.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { ROOT, run } from './support/commands.js';

const [project, withLibraries] = [inject('project'), inject('withLibraries')];
const OLDEST = join(import.meta.dirname, 'node_modules/typescript-oldest');
const NEWEST = join(import.meta.dirname, 'node_modules/typescript-newest');
const PAGE = ['--module', 'esnext', '--moduleResolution', 'bundler', '--lib', 'es2022,dom'];

function compile(compiler, args, folder = project) {
  return run(
    process.execPath,
    [join(compiler, 'bin/tsc'), '--noEmit', '--strict', '--target', 'es2022', ...args],
    folder,
  );
}

describe.each([
  ['the oldest', OLDEST],
  ["the build's", join(ROOT, 'node_modules/typescript')],
  ['the newest', NEWEST],
])('%s TypeScript compiles', (_, compiler) => {
  test('a page', () => {
    expect(compile(compiler, [...PAGE, 'typed.ts'])).toBe('');
  });

  test('calls with mathjs and ml-matrix', () => {
    copyFileSync(join(project, 'typed-libraries.ts'), join(withLibraries, 'typed.ts'));
    expect(compile(compiler, [...PAGE, '--skipLibCheck', 'typed.ts'], withLibraries)).toBe('');
  });

  // Node's own declarations need a later version than ours do.
  test.runIf(compiler !== OLDEST)('a program for Node, without the DOM', () => {
    const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
    expect(compile(compiler, ['--module', 'nodenext', '--lib', 'es2022', ...types, 'typed.ts'])).toBe('');
  });
});
