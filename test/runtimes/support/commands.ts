import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../../..');

export const tool = (name) => join(import.meta.dirname, '../node_modules/.bin', name);

/** Returns what the command printed, and throws if it failed. */
export function run(command, args, cwd, variables = {}) {
  const env = {
    ...process.env,
    NO_COLOR: '1',
    FORCE_COLOR: '0',
    DENO_NO_UPDATE_CHECK: '1',
    DO_NOT_TRACK: '1',
    ...variables,
  };
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: 'utf8', timeout: 280_000 });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${error ?? stdout + stderr}`);
  return stdout;
}

export function emptyProject() {
  const folder = mkdtempSync(join(tmpdir(), 'boxmin-'));
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  return folder;
}
