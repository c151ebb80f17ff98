// Packs the package and installs the tarball in an empty project, where the tests then work.
import { cpSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { emptyProject, ROOT, run } from './commands.js';

export default function install({ provide }) {
  const project = emptyProject();
  run('npm', ['pack', '--pack-destination', project], ROOT);
  const tarball = join(
    project,
    readdirSync(project).find((name) => name.endsWith('.tgz')),
  );
  run('npm', ['install', '--no-audit', tarball], project);
  cpSync(join(import.meta.dirname, '../fixtures'), project, { recursive: true });
  // Some examples import other libraries too, which the project itself must not have.
  const withLibraries = join(project, 'examples');
  mkdirSync(join(withLibraries, 'node_modules'), { recursive: true });
  for (const name of ['csv-parse', 'mathjs', 'ml-matrix'])
    symlinkSync(
      join(import.meta.dirname, '../node_modules', name),
      join(withLibraries, 'node_modules', name),
      'junction',
    );
  provide('withLibraries', withLibraries);
  provide('project', project);
  provide('tarball', tarball);
  return () => rmSync(project, { recursive: true });
}
