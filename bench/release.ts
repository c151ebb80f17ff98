// The last release, built from this repository's history, so that a suite can take turns with it.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as boxmin from '../src/index.js';

/** BENCH_RELEASE names another commit to compare with. */
export const RELEASE = process.env.BENCH_RELEASE ?? '6b2fe28';

/** The calls that the suites compare. */
export type Release = Pick<
  typeof boxmin,
  | 'curveFit'
  | 'inverse'
  | 'solve'
  | 'svd'
  | 'symmetricEigen'
  | 'ldlt'
  | 'minimize'
  | 'minimizeQuadratic'
  | 'solveShifted'
  | 'startThreads'
  | 'stopThreads'
>;

const FOLDER = resolve('bench/.build', RELEASE);

const RELEASE_URL = pathToFileURL(`${FOLDER}/dist/index.js`).href;

/** Does nothing if it is built already, or if the history lacks it, as that of a shallow clone does. */
export function buildRelease(): void {
  if (existsSync(FOLDER)) return;
  const archive = spawnSync('git', ['archive', RELEASE], { maxBuffer: Infinity });
  if (archive.status !== 0) return;
  const cwd = `${FOLDER}-unfinished`;
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  execFileSync('tar', ['-x'], { cwd, input: archive.stdout });
  symlinkSync(resolve('node_modules'), `${cwd}/node_modules`);
  execFileSync(process.execPath, ['build.config.mjs'], { cwd, stdio: 'inherit' });
  renameSync(cwd, FOLDER);
}

/** Null unless it has been built. */
export async function loadRelease(): Promise<Release | null> {
  return existsSync(FOLDER) ? await import(RELEASE_URL) : null;
}
