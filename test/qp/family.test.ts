import { expect, test } from 'vitest';
import { CHANGES } from '../../bench/quality/programs/changes.js';
import { runProgram } from '../../bench/quality/programs/suite.js';
import { minimizeQuadratic } from '../../src/index.js';
import { range } from '../support/checks.js';

const PROGRAMS = 120;

test.each(['wasm', 'ts'])('planted programs get no wrong status on %s, and at most 2% stall', (backend) => {
  const solve = (H, g, options) => minimizeQuadratic(H, g, { ...options, backend });
  const runs = Object.keys(CHANGES).flatMap((change) =>
    range(PROGRAMS).map((index) => ({ change, index, outcome: runProgram(change, index, solve) })),
  );
  expect(runs.filter(({ outcome }) => outcome === 'wrong')).toEqual([]);
  expect(runs.filter(({ outcome }) => outcome === 'stalled').length).toBeLessThan(0.02 * runs.length);
});

test.each([
  ['far origins', 51867],
  ['units, origins, costs and bounds', 8190],
  ['units, origins, costs and bounds', 50980],
  ['units, origins, costs and bounds', 60563],
])('of minima that stretch without end, a near one is returned: %s, %d', (change, index) => {
  expect(runProgram(change, index)).toBe('right');
});
