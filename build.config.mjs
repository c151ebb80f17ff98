// Builds dist/: the kernels, the type declarations, then one ES module and one CommonJS module
// with the kernels' bytes inlined. It does nothing if nothing has changed.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const SOURCES = ['assembly', 'src', 'asconfig.json', 'build.config.mjs', 'package-lock.json'];
const GENERATED = 'src/kernels/runtime/bytes.generated.ts';
const GENERATED_CALLS = 'src/kernels/runtime/calls.generated.ts';
/** The hashes of the last build's sources and of its results. */
const STAMP = '.build/stamp';

/**
 * The inverse of `decode` in src/kernels/runtime/family.ts. Most bytes of a module are small, and a text with one
 * character for each of those gzips almost as well as the module. Base64 takes a third more.
 * @param {number} byte @returns {string}
 */
function encodeByte(byte) {
  const [first, base] = [35, 90];
  const carry = byte < base ? [] : [first + base - 1 + Math.floor(byte / base)];
  return String.fromCharCode(...carry, first + (byte % base));
}

/** Each folder of assembly/ with an entry is a family of kernels. */
const FAMILIES = readdirSync('assembly').filter((name) => existsSync(entryOf(name)));

/** @param {string} family @returns {string} */
function entryOf(family) {
  return `assembly/${family}/index.ts`;
}

/**
 * The portable sources in src/ import each other as TypeScript does, with `.js`, which the compiler takes for part of the name.
 * @param {string} name @param {string} folder @returns {string | null}
 */
function readSource(name, folder) {
  const path = resolve(folder, name.replace(/\.js\.ts$/, '.ts'));
  return existsSync(path) ? readFileSync(path, 'utf8') : null;
}

/** @param {string[]} entries @param {string} target @param {string} outFile @returns {Promise<void>} */
async function compile(entries, target, outFile) {
  // The compilers take seconds to load, so they are imported only for a build.
  const { default: asc } = await import('assemblyscript/asc');
  const { error } = await asc.main([...entries, '--target', target, '--outFile', outFile], {
    stderr: process.stderr,
    readFile: readSource,
  });
  if (error) throw error;
}

/**
 * @param {string} name @param {string[]} entries @param {string} [prefix] of the targets in asconfig.json
 * @returns {Promise<string>} the declaration of an `Inlined`, whose builds share one text if they are the same
 */
async function inlineFamily(name, entries, prefix = '') {
  const texts = [];
  for (const build of ['simd', 'fma']) {
    const outFile = `.build/${name}-${build}.wasm`;
    await compile(entries, prefix + build, outFile);
    texts.push(JSON.stringify(Array.from(readFileSync(outFile), encodeByte).join('')));
  }
  const [simd, fma] = texts;
  const fields = simd === fma ? `simd: ${simd}` : `simd: ${simd}, fma: ${fma}`;
  return `export const ${name.toUpperCase()}_BYTES: Inlined = { ${fields} };`;
}

/** @returns {Promise<string>} a module with the bytes of each family, and those of the builds on shared memory */
async function inlineKernels() {
  const lines = ["import type { Inlined } from './family.js';"];
  for (const family of FAMILIES) lines.push(await inlineFamily(family, [entryOf(family)]));
  lines.push(`export const EVERY_FAMILY = [${FAMILIES.map((family) => `${family.toUpperCase()}_BYTES`)}];`);
  const threaded = FAMILIES.filter((family) => existsSync(`assembly/${family}/tasks.ts`));
  lines.push(await inlineFamily('threaded', ['assembly/threaded.ts', ...threaded.map(entryOf)], 'shared_'));
  return lines.join('\n');
}

/**
 * The kernels that a family exports, from their declarations in assembly/.
 * @param {string} family
 * @returns {Promise<{ name: string, parameters: { name: string, type: string }[], hasResult: boolean }[]>}
 */
async function readKernels(family) {
  const { default: ts } = await import('typescript');
  /** @param {string} path */
  const statementsOf = (path) =>
    ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true).statements;
  return statementsOf(entryOf(family))
    .filter(ts.isExportDeclaration)
    .flatMap(({ moduleSpecifier, exportClause }) => {
      const file = `assembly/${family}/${moduleSpecifier?.getText().slice(1, -1)}.ts`;
      const names =
        exportClause && ts.isNamedExports(exportClause) ? exportClause.elements.map(({ name }) => name.text) : [];
      return statementsOf(file)
        .filter(ts.isFunctionDeclaration)
        .filter(({ name }) => names.includes(name?.text ?? ''))
        .map(({ name, parameters, type }) => ({
          name: name?.text ?? '',
          parameters: parameters.map(({ name, type }) => ({ name: name.getText(), type: type?.getText() ?? '' })),
          hasResult: type?.getText() !== 'void',
        }));
    });
}

/** @param {string} family @returns {Promise<string>} its `Signatures`, and the function that binds its calls to an instance */
async function writeCalls(family) {
  const title = family[0].toUpperCase() + family.slice(1);
  /** @param {{ name: string }[]} list */
  const union = (list) => list.map(({ name }) => `'${name}'`).join(' | ') || 'never';
  const [signatures, calls] = [/** @type {string[]} */ ([]), /** @type {string[]} */ ([])];
  for (const { name, parameters, hasResult } of await readKernels(family)) {
    const addresses = union(parameters.filter(({ type }) => type === 'Address'));
    const sizes = union(parameters.filter(({ type }) => type !== 'Address'));
    const values = parameters.map(
      ({ name, type }) => `given.${name}${type === 'Address' || type === 'Span' ? ' * 8' : ''}`,
    );
    signatures.push(
      `  ${name}: { addresses: ${addresses}; sizes: ${sizes}; result: ${hasResult ? 'number' : 'unknown'} };`,
    );
    calls.push(`    ${name}: (given) => exports.${name}(${values.join(', ')}),`);
  }
  return [
    `export type ${title}Signatures = {`,
    ...signatures,
    '};',
    `export function bind${title}(exports: Exports): Calls<${title}Signatures> {`,
    '  return {',
    ...calls,
    '  };',
    '}',
  ].join('\n');
}

/**
 * At its top level the loader makes a TextDecoder, which some hosts lack, and assigns Object.hasOwn. This drops both,
 * so that importing boxmin runs nothing. It also drops the imports and helpers that serve strings and other managed
 * objects: the kernels have none, and they would be 2 kB of every gzipped bundle.
 * @type {import('esbuild').Plugin}
 */
const trimLoader = {
  name: 'trim-loader',
  setup({ onLoad }) {
    onLoad({ filter: /@assemblyscript[\\/]loader/ }, ({ path }) => {
      let contents = readFileSync(path, 'utf8');
      /** @type {[RegExp, string][]} */
      const changes = [
        [/^const utf16 = .*/m, ''],
        [/^Object\.hasOwn = .*?^\};/ms, ''],
        [/const extended = preInstantiate\(imports\);/g, ''],
        [/postInstantiate\(extended, ([\w.]+)\)/g, '$1.exports'],
      ];
      for (const [pattern, replacement] of changes) {
        if (contents.search(pattern) < 0) throw new Error(`${path} has changed: update trimLoader`);
        contents = contents.replace(pattern, replacement);
      }
      return { contents };
    });
  },
};

/**
 * The package has src/, so the two maps need not repeat it. They keep the text of the loader, which is not there.
 * @param {string} path
 */
function dropShippedSources(path) {
  /** @type {{ sources: string[], sourcesContent: (string | null)[] }} */
  const map = JSON.parse(readFileSync(path, 'utf8'));
  map.sourcesContent = map.sourcesContent.map((text, k) => (map.sources[k].startsWith('../src/') ? null : text));
  writeFileSync(path, JSON.stringify(map));
}

/** @param {'esm' | 'cjs'} format @param {string} outfile @returns {Promise<void>} */
async function bundle(format, outfile) {
  const notice =
    '/*! boxmin, MIT licence. Includes a modified @assemblyscript/loader, Apache-2.0: see LICENSE.loader. */';
  await build({
    entryPoints: ['src/index.ts'],
    bundle: true,
    target: 'es2022',
    format,
    outfile,
    sourcemap: true,
    banner: { js: notice },
    plugins: [trimLoader],
  });
  dropShippedSources(`${outfile}.map`);
}

/**
 * From TypeScript 5.7 a bare `Float64Array` may be on a shared buffer, so it cannot be assigned to a variable that
 * `new Float64Array` has typed. Ours never is, but older versions cannot parse `Float64Array<ArrayBuffer>`. The type of
 * a slice is right in all of them. An input that may be on any buffer is written `Float64Array<ArrayBufferLike>`.
 * @param {string} types @returns {string}
 */
function withUnsharedResults(types) {
  const commentOrType = /\/\*.*?\*\/|\bFloat64Array\b(<\w+>)?/gs;
  const declarations = types.replace(commentOrType, (text, buffer) => {
    if (text.startsWith('/*')) return text;
    return buffer === '<ArrayBufferLike>' ? 'Float64Array' : 'UnsharedFloat64Array';
  });
  return `type UnsharedFloat64Array = ReturnType<Float64Array["slice"]>;\n${declarations}`;
}

/** @returns {Promise<void>} */
async function buildAll() {
  rmSync('dist', { recursive: true, force: true });
  await compile(FAMILIES.map(entryOf), 'simd', 'dist/boxmin.wasm');
  writeFileSync(GENERATED, await inlineKernels());
  const calls = await Promise.all(FAMILIES.map(writeCalls));
  writeFileSync(GENERATED_CALLS, ["import type { Calls, Exports } from './declaration.js';", ...calls].join('\n'));
  writeFileSync('dist/LICENSE.loader', readFileSync('node_modules/assemblyscript/LICENSE'));

  const { generateDtsBundle } = await import('dts-bundle-generator');
  const [types] = generateDtsBundle(
    [{ filePath: 'src/index.ts', output: { noBanner: true, exportReferencedTypes: false } }],
    {
      preferredConfigPath: 'src/tsconfig.json',
    },
  );
  await bundle('esm', 'dist/index.js');
  await bundle('cjs', 'dist/index.cjs');
  for (const file of ['dist/index.d.ts', 'dist/index.d.cts']) writeFileSync(file, withUnsharedResults(types));
  // Hosts that import WebAssembly as an asset give its compiled module, which is what `init` takes.
  writeFileSync('dist/boxmin.wasm.d.ts', 'declare const compiled: object;\nexport default compiled;\n');
}

/** @param {string} path @returns {string[]} */
function filesIn(path) {
  if (!existsSync(path)) return [];
  return statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesIn(`${path}/${name}`)) : [path];
}

/** @param {string[]} files @returns {string} */
function hashOf(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

const sources = hashOf(SOURCES.flatMap(filesIn).filter((file) => !file.endsWith('.generated.ts')));
const state = () => sources + hashOf(['dist', GENERATED, GENERATED_CALLS].flatMap(filesIn));
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== state()) {
  await buildAll();
  writeFileSync(STAMP, state());
}
