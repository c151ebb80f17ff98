import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';

const require = createRequire(import.meta.url);

/** Loads a package from bench/'s own dependencies. The caller states the little of its type that is used. */
export async function loadPeer<T>(name: string): Promise<T> {
  const module: { default?: T } = await import(name);
  return module.default ?? (module as T);
}

export function readPeerFile(path: string): Buffer {
  return readFileSync(require.resolve(path));
}

/** Runs a CommonJS script that Node cannot load as it is, with extra variables in scope. Returns its exports. */
export function runPeerScript<T>(source: string, variables: Record<string, unknown> = {}): T {
  const module = { exports: {} };
  const scope = { require, module, exports: module.exports, __dirname: '.', ...variables };
  compileFunction(source, Object.keys(scope))(...Object.values(scope));
  return module.exports as T;
}

export type Lapack<Routine extends string> = Record<Routine, (...pointers: number[]) => void> & {
  HEAPF64: Float64Array;
  HEAP32: Int32Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
};

/** emlapack's WebAssembly build, which takes its settings from a variable that `require` cannot supply. */
export function loadEmlapack<Routine extends string>(): Promise<Lapack<Routine>> {
  return new Promise((resolve) => {
    const settings = {
      wasmBinary: readPeerFile('emlapack/emlapack.wasm'),
      print: () => undefined,
      printErr: () => undefined,
      onRuntimeInitialized: () => resolve(settings as unknown as Lapack<Routine>),
    };
    runPeerScript(readPeerFile('emlapack/wasm.js').toString(), { Module: settings });
  });
}
