// The manual's claims are generated, so what generates them must not flatter.
import { expect, test } from 'vitest';
import { contestsOf } from '../bench/report/contests.js';
import { headline, solverHeadline } from '../bench/report/summary.js';
import { lossTable, solveTable } from '../bench/report/tables.js';

const factor = (n, times) =>
  Object.entries(times).map(([contender, ms]) => ({ operation: 'factor', n, contender, ms }));
const solve = (problem, attempts) =>
  Object.entries(attempts).map(([contender, [ms, outcome = 'reached']]) => ({ problem, n: 2, contender, ms, outcome }));

const linalg = [
  ...factor(4, { auto: 3, 'plain loop': 0.1, eigen: 1 }),
  ...factor(8, { auto: 3, eigen: 4, emlapack: 2 }),
  ...factor(1000, { auto: 20, ts: 200, OpenBLAS: 10, eigen: 100, emlapack: 80 }),
];
const minimize = [
  ...solve('won', { auto: [2], 'with the Hessian': [1], fmin: [1, 'failed'], nd4js: [1, 'out of time'] }),
  ...solve('slower', { auto: [2], fmin: [1] }),
  ...solve('unfinished', { auto: [2, 'out of time'], fmin: [5] }),
  ...solve('nobody', { auto: [2, 'failed'], fmin: [5, 'failed'] }),
];

const cellsOf = (table) =>
  table
    .split('\n')
    .slice(2)
    .map((line) => line.split(/ *\| */).slice(1, -1));

test('the losses are the rows in which an npm package finished first', () => {
  expect(cellsOf(lossTable(contestsOf([...linalg, ...minimize])))).toEqual([
    ['factor', '4; 8', 'eigen; emlapack', '3×'],
    ['slower', '2', 'fmin', '2×'],
    ['unfinished', '2', 'fmin', 'boxmin does not finish'],
  ]);
});

test('only a rival that finished first is bold', () => {
  const fmin = cellsOf(solveTable(contestsOf(minimize))).map((cells) => cells[5]);
  expect(fmin).toEqual(['fails', '**1 ms**', '**5 ms**', 'fails']);
});

test('the headline quotes the fastest peer, and counts only solves that boxmin finished first', () => {
  const results = {
    linalg,
    spectral: {
      rows: factor(1000, { auto: 50, nd4js: 40 }).map((row) => ({ ...row, operation: 'SVD' })),
      costs: [{ task: 'SVD, n = 1000', ms: 45, threadedMs: 30 }],
    },
    minimize,
    threads: [{ operation: 'factor', n: 1000, backend: 'wasm', busy: false, oneMs: 20, threadedMs: 12.5 }],
    quality: { families: [{ family: 'all', runs: 10, solved: 8, falseSuccesses: 1 }] },
    fit: [...solve('alone', { auto: [1] }), ...solve('lost', { auto: [2], peer: [1] })],
    'fit-quality': [{ kind: 'all', runs: 6, solved: 5 }],
  };
  const text = `${headline(results)}\n${solverHeadline(results)}`;
  expect(cellsOf(text.split('\n\n')[0])).toEqual([
    ['`ldlt`', '20 ms', '**4×** emlapack', '10×', '0.5×', '1.6×'],
    ['`svd`', '50 ms', '**0.8×** nd4js', '–', '–', '1.5×'],
  ]);
  for (const claim of ['in 1 of 4', 'calls 1 converged', 'in 0 of 1 timed fits']) expect(text).toContain(claim);
  expect(headline({ linalg })).toBeUndefined();
});
