// Packs the package and installs the tarball in an empty project, where the tests then work.
import { cpSync, readdirSync, rmSync } from 'node:fs';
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
  provide('project', project);
  provide('tarball', tarball);
  return () => rmSync(project, { recursive: true });
}
