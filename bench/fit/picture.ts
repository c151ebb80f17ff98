// Draws the worked fit of docs/fitting.md by running that page's first example, so that the two cannot differ.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { confidenceIntervals, curveFit, type Prediction, predict } from '../../src/index.js';

type Example = Prediction & { xs: string[]; ys: string[]; grid: number[] };

function runExample(): Example {
  const code = /^```js\n(?:import [^\n]*\n)+(.*?)^```/ms.exec(readFileSync('docs/fitting.md', 'utf8'))?.[1];
  const { parse } = createRequire(import.meta.url)('csv-parse/sync') as { parse: unknown };
  const scope = { confidenceIntervals, curveFit, parse, predict, console: { log() {} } };
  const example = compileFunction(`${code}\nreturn { xs, ys, grid, y, confidence, prediction };`, Object.keys(scope));
  return example(...Object.values(scope)) as Example;
}

const COLOURS = {
  readings: '#1b2430',
  'fitted curve': '#d55e00',
  '95% confidence': '#f0b48a',
  '95% prediction': '#dfe6ee',
};

/** The points, the curve and its bands, as a Vega-Lite specification. */
export function fitPicture(): object {
  const { xs, ys, grid, y, confidence, prediction } = runExample();
  const layer = (label: keyof typeof COLOURS, mark: object, values: object[], more = {}): object => ({
    data: { values },
    mark,
    encoding: {
      x: { field: 'x', type: 'quantitative', scale: { zero: false, nice: false }, title: 'wavelength, nm' },
      y: { field: 'y', type: 'quantitative', title: 'counts' },
      color: {
        datum: label,
        scale: { domain: Object.keys(COLOURS), range: Object.values(COLOURS) },
        legend: { title: null, symbolType: 'square', symbolOpacity: 1 },
      },
      ...more,
    },
  });
  const band = (label: keyof typeof COLOURS, { lower, upper }: Prediction['confidence']): object =>
    layer(
      label,
      { type: 'area' },
      grid.map((x, k) => ({ x, y: lower[k], top: upper[k] })),
      { y2: { field: 'top' } },
    );
  const readings = xs.flatMap((x, k) => (ys[k] === '' ? [] : [{ x: Number(x), y: Number(ys[k]) }]));
  return {
    width: 560,
    height: 320,
    layer: [
      band('95% prediction', prediction),
      band('95% confidence', confidence),
      layer(
        'fitted curve',
        { type: 'line' },
        grid.map((x, k) => ({ x, y: y[k] })),
      ),
      layer('readings', { type: 'circle', size: 40, opacity: 1 }, readings),
    ],
  };
}
