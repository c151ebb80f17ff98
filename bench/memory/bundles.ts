import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { table } from '../../examples/table.js';
import type { Settings } from '../settings.js';

const IMPORTS = ['{ findRoot }', '{ ldlt }', '{ ldlt, sparse }', '{ svd }', '{ minimize }', '{ curveFit }', '*'];

export interface BundleRow {
  imports: string;
  /** Minified and gzipped. */
  bytes: number;
}

async function measure(imports: string): Promise<BundleRow> {
  const stdin = { contents: `export ${imports} from './dist/index.js';`, resolveDir: '.' };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  return { imports, bytes: gzipSync(outputFiles[0].contents).length };
}

export function bundleTable(rows: BundleRow[]): string {
  return table(
    ['import', 'minified and gzipped'],
    rows.map(({ imports, bytes }) => [`\`${imports}\``, `${(bytes / 1000).toFixed(1)} kB`]),
  );
}

export async function benchBundles({ print }: Settings): Promise<BundleRow[]> {
  const rows = await Promise.all(IMPORTS.map(measure));
  print(bundleTable(rows));
  return rows;
}
