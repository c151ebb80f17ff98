// Runs the manual's examples on the installed package. A comment after console.log is what it must print.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { firstLog, openInChromium } from './support/browser.js';
import { ROOT, run } from './support/commands.js';

const [project, withLibraries] = [inject('project'), inject('withLibraries')];
const pages = ['README.md', 'CONTRIBUTING.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: readFileSync(join(ROOT, path), 'utf8') }));

function examples(language) {
  return pages.flatMap(({ path, text }) =>
    [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code], k) => ({
      file: `${path.replace(/\W/g, '-')}-${k + 1}.${language}`,
      code,
      printed: [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => line),
    })),
  );
}

test.each(examples('js'))('$file prints what it says', ({ file, code, printed }) => {
  writeFileSync(join(withLibraries, file), code);
  expect(run(process.execPath, [file], withLibraries).trimEnd().split('\n')).toEqual(printed);
});

describe('the worked fit', () => {
  const { code, printed } = examples('js').find(({ code }) => code.includes('532,1047'));
  function runWith(reading, counts = 'row.counts') {
    writeFileSync(join(withLibraries, 'worked.js'), code.replace('532,1047', reading).replace('row.counts', counts));
    return run(process.execPath, ['worked.js'], withLibraries).trimEnd().split('\n');
  }

  test('reads quoted fields, and thousands marks as its page advises', () => {
    expect(runWith('"532","1047"')).toEqual(printed);
    expect(runWith('532,"1,047"', "row.counts.replaceAll(',', '')")).toEqual(printed);
  });

  test('otherwise refuses a thousands mark, in quotes or not', () => {
    expect(() => runWith('532,"1,047"')).toThrow("ys[6] must be a number, got '1,047'");
    expect(() => runWith('532,1,047')).toThrow('on line 8');
  });
});

test.each(examples('html'))('$file prints what it says', async ({ file, code, printed }) => {
  writeFileSync(join(project, file), code);
  expect([await firstLog(openInChromium, project, file)]).toEqual(printed);
});

test('every exported function and class has an example in its TSDoc, and it runs', async () => {
  const dist = join(project, 'node_modules/boxmin/dist');
  const names = Object.keys(await import(join(dist, 'index.js')));
  const documented = /@example\n((?: \*(?!\/).*\n)+) \*\/\nexport declare (?:function|class) (\w+)/g;
  const found = [...readFileSync(join(dist, 'index.d.ts'), 'utf8').matchAll(documented)];
  expect(found.map(([, , name]) => name).sort()).toEqual(names.sort());
  const blocks = found.map(([, comment]) => `{\n${comment.replace(/^ \*/gm, '')}}`);
  writeFileSync(join(project, 'tsdoc.js'), [`import { ${names} } from 'boxmin';`, ...blocks].join('\n'));
  run(process.execPath, ['tsdoc.js'], project);
});

/** As GitHub names them. */
function anchorsOf(file) {
  const headings = [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)];
  return headings.map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

test('every link leads to a file, and to a heading in it', () => {
  const links = pages.flatMap(({ path, text }) =>
    [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, target, anchor]) => ({
      path,
      file: target ? join(ROOT, dirname(path), target) : join(ROOT, path),
      anchor,
    })),
  );
  expect(links.length).toBeGreaterThan(0);
  const isBroken = ({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
  expect(links.filter(isBroken)).toEqual([]);
});
