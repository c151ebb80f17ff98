import type { LinalgRow } from '../linalg/suite.js';

interface Vega {
  parse(spec: object): object;
  View: new (runtime: object, options: object) => { toSVG(): Promise<string> };
}

/** The contenders that are drawn, with their labels and colours. */
const SERIES: Record<string, [label: string, colour: string]> = {
  OpenBLAS: ['native OpenBLAS', '#9aa3af'],
  'register loop': ['SIMD ceiling', '#1b2430'],
  auto: ['boxmin', '#d55e00'],
  ts: ['boxmin, ts', '#e69f00'],
  eigen: ['eigen', '#008a64'],
  emlapack: ['emlapack', '#0072b2'],
  'plain loop': ['plain loop', '#56b4e9'],
  numeric: ['numeric', '#882255'],
  'ml-matrix': ['ml-matrix', '#cc79a7'],
  'ndarray-cholesky': ['ndarray-cholesky', '#999933'],
  mathjs: ['mathjs', '#332288'],
};

/** The factorization's speed by size, as SVG. */
export async function factorChart(rows: LinalgRow[]): Promise<string> {
  const vega = (await import('vega' as string)) as Vega;
  const { compile } = (await import('vega-lite' as string)) as { compile(spec: object): { spec: object } };
  const values = rows
    .filter(({ operation, contender }) => operation === 'factor' && contender in SERIES)
    .map(({ n, gflops, contender }) => ({ n, gflops: Number(gflops.toPrecision(3)), label: SERIES[contender][0] }));
  const [domain, range] = [0, 1].map((part) => Object.values(SERIES).map((series) => series[part]));
  const { spec } = compile({
    title: 'Factoring a positive definite matrix',
    width: 620,
    height: 380,
    config: { font: 'sans-serif', aria: false, axis: { labelFontSize: 11, gridColor: '#eceff3' } },
    data: { values },
    mark: 'line',
    encoding: {
      x: {
        field: 'n',
        type: 'quantitative',
        scale: { type: 'log', base: 2, nice: false },
        title: 'order of the matrix',
      },
      y: {
        field: 'gflops',
        type: 'quantitative',
        scale: { type: 'log', nice: false, padding: 10 },
        axis: { values: [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100], format: '~g' },
        title: 'GFLOP/s (higher is faster)',
      },
      color: { field: 'label', scale: { domain, range }, legend: { title: null, labelFontSize: 12 } },
      strokeWidth: { condition: { test: "datum.label === 'boxmin'", value: 4 }, value: 1.6 },
    },
  });
  return new vega.View(vega.parse(spec), { renderer: 'none' }).toSVG();
}
