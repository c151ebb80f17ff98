import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';

test('no two folders of the source import each other', () => {
  const imports = new Set();
  for (const file of readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'))) {
    for (const [, target] of readFileSync(join('src', file), 'utf8').matchAll(/from '(\.[^']*)'/g)) {
      const [from, to] = [file, join(dirname(file), target)].map((path) => path.split(sep).slice(0, -1));
      const fork = from.findIndex((name, depth) => name !== to[depth]);
      if (fork >= 0 && fork < to.length)
        imports.add([from, to].map((path) => path.slice(0, fork + 1).join('/')).join(' '));
    }
  }
  const isMutual = (pair) => imports.has(pair.split(' ').reverse().join(' '));
  expect(imports.size).toBeGreaterThan(20);
  expect([...imports].filter(isMutual)).toEqual([]);
});
