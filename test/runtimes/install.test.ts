// The manual's install commands, on the latest release of each major version of npm.
import { readdirSync, rmSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { emptyProject, ROOT, run } from './support/commands.js';

const USE = "import { solve } from 'boxmin'; console.log(...solve([[2]], [6], { backend: 'wasm' }));";

describe.for([
  [10, process.execPath],
  [11, process.execPath],
  // It does not run on Node 20.
  [12, process.env.NEWEST_NODE],
])('npm %d', ([version, node]) => {
  if (!node) return void test.skip('needs NEWEST_NODE');
  let tools = '';
  beforeAll(() => {
    tools = emptyProject();
    run('npm', ['install', '--no-audit', `npm@${version}`], tools);
  });
  afterAll(() => rmSync(tools, { recursive: true }));

  /** Returns all that npm printed. */
  function expectInstalls(...args) {
    const folder = emptyProject();
    onTestFinished(() => rmSync(folder, { recursive: true }));
    // The build of a git dependency calls `npm` and `node` again, by name.
    const PATH = [join(tools, 'node_modules/.bin'), dirname(node), process.env.PATH].join(delimiter);
    const npm = (...args) => run('sh', ['-c', 'npm "$@" 2>&1', 'sh', ...args], folder, { PATH });
    expect(npm('--version')).toMatch(new RegExp(`^${version}\\.`, 'm'));
    const printed = npm('install', '--no-audit', '--loglevel=warn', ...args);
    expect(readdirSync(join(folder, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['boxmin']);
    expect(run(node, ['--input-type=module', '-e', USE], folder)).toBe('3\n');
    return printed;
  }

  test('installs the tarball, alone, with no warning about scripts', () => {
    expect(expectInstalls(inject('tarball'))).not.toMatch(/prepare|scripts/i);
  });

  test('installs the last commit from its git URL, alone, with no warning about scripts', () => {
    expect(expectInstalls('--allow-git=root', `git+${pathToFileURL(ROOT)}`)).not.toMatch(/prepare|scripts/i);
  });
});
