/** The little of Node's modules that is used. Deno and Bun have them too. */
interface NodeModules {
  'node:fs': { readFileSync(path: string, encoding: 'utf8'): string };
  'node:os': { availableParallelism(): number };
  'node:worker_threads': {
    Worker: new (
      source: string,
      options: {
        eval: true;
        execArgv: string[];
        env: object;
        workerData: object;
        resourceLimits: { codeRangeSizeMb: number };
      },
    ) => { on(event: string, listener: () => void): void; unref(): void; terminate(): unknown };
  };
}

/** An import of these, even a dynamic one, would upset bundlers for the browser. */
export function nodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] | undefined {
  const host = globalThis as { process?: { getBuiltinModule?(name: Name): NodeModules[Name] } };
  try {
    return host.process?.getBuiltinModule?.(name);
  } catch {
    // Next's edge runtime has a stub that throws.
    return undefined;
  }
}
