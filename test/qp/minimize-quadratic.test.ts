import { describe, expect, test } from 'vitest';
import { optionsOf, otherUnits, restate } from '../../bench/quality/programs/changes.js';
import { dot, plantedProgram } from '../../bench/quality/programs/planted.js';
import { definiteMatrix, randomVector } from '../../examples/problems/matrices.js';
import { backends, minimizeQuadratic } from '../../src/index.js';
import { expectClose, identity, range } from '../support/checks.js';

const SUM = (n, equal = 1) => ({ matrix: range(n).map(() => 1), equal });

function inUnits(program, seed, decades) {
  const stated = restate(program, [otherUnits(decades)], seed);
  return { ...stated, options: optionsOf(stated) };
}

describe.each(backends())('on %s', (backend) => {
  test.each([0, 6])('degenerate programs in units within %d decades end on their solution', (decades) => {
    for (const seed of range(150)) {
      const program = plantedProgram(7919 * (seed + 1), 'converged', seed % 10 ? 12 : 40);
      const { H, g, options, restore, cost } = inUnits(program, seed, decades);
      const result = minimizeQuadratic(H, g, { ...options, backend });
      expect(result.message).toBe('Converged: x is the minimum.');
      expect(Math.abs(result.f / cost - program.best)).toBeLessThan(1e-8 * (1 + Math.abs(program.best)));
      const x = restore([...result.x]);
      program.A.forEach((row, k) => {
        expect(dot(row, x)).toBeGreaterThan(program.limits[k].lower - 1e-9);
        expect(dot(row, x)).toBeLessThan(program.limits[k].upper + 1e-9);
      });
      expect(result.x.every((value, i) => value >= options.lower[i] && value <= options.upper[i])).toBe(true);
    }
  });

  test.each(['infeasible', 'unbounded'])('programs that are %s end so', (fate) => {
    for (const seed of range(100)) {
      const { H, g, options } = inUnits(plantedProgram(7919 * (seed + 1), fate), seed, 3 * (seed % 3));
      expect(minimizeQuadratic(H, g, { ...options, backend })).toMatchObject({ status: fate, converged: false });
    }
  });
});

test('a portfolio ends exactly on its bounds, and the multipliers are the slopes of the least f', () => {
  const n = 60;
  const [H, mean] = [definiteMatrix(n, 3), randomVector(n, 4)];
  const solve = (total, gain) =>
    minimizeQuadratic(H, new Float64Array(n), {
      lower: 0,
      upper: 0.1,
      constraints: [SUM(n, total), { matrix: [mean, mean], lower: [gain, null], upper: [null, 5] }],
    });
  const result = solve(1, 0.7);
  expect(result.active).toEqual(Array.from(result.x, (w) => (w < 1e-7 ? -1 : w > 0.1 - 1e-7 ? 1 : 0)));
  expect(result.active).toContain(-1);
  expect(result.violation).toBeLessThan(1e-14);
  expect(result.optimality).toBeLessThan(1e-11);
  const h = 1e-6;
  const slopes = [solve(1 + h, 0.7).f - solve(1 - h, 0.7).f, solve(1, 0.7 + h).f - solve(1, 0.7 - h).f, 0];
  expectClose(
    result.multipliers.flatMap((entry) => [...entry]),
    slopes.map((change) => change / (2 * h)),
    1e-6 * result.multipliers[1][0],
  );
});

test('a linear program ends on its vertex', () => {
  // biome-ignore format: a matrix
  const constraints = [{ matrix: [[1, 0], [0, 2], [3, 2]], upper: [4, 12, 18] }];
  const result = minimizeQuadratic([0, 0, 0, 0], [-3, -5], { lower: 0, constraints });
  expectClose(result.x, [2, 6], 1e-14);
  expectClose(result.multipliers[0], [0, -1.5, -1], 1e-14);
});

test('it needs neither constraints nor bounds', () => {
  expect(minimizeQuadratic([[2]], [-4])).toMatchObject({ x: Float64Array.of(2), f: -4, violation: 0, multipliers: [] });
  expect(minimizeQuadratic([1, 0, 0, 0], [0, 1]).message).toMatch(/without limit as x\[1\] goes to -infinity/);
});

test('a conflict is named, and x has the least violation', () => {
  const constraints = [
    { matrix: [0, 0, 1], upper: 9 },
    { matrix: [1, 1, 0], lower: 3 },
    { matrix: [1, 1, 0], upper: 1 },
  ];
  const result = minimizeQuadratic(identity(3), [0, 0, 0], { constraints });
  expect(result.message).toMatch(/meets constraints\[1\], constraints\[2\]\./);
  expect(result.violation).toBeCloseTo(1, 12);
  const boxed = minimizeQuadratic(identity(2), [0, 0], { upper: 0.25, constraints: [SUM(2)] });
  expect(boxed).toMatchObject({ status: 'infeasible', x: Float64Array.of(0.25, 0.25), violation: 0.5 });
  expect(boxed.message).toMatch(/constraints\[0\] within the bounds of x\[0\], x\[1\]/);
});

test('H may be indefinite by rounding, or where a variable is fixed, but no more', () => {
  const box = { lower: -1, upper: 1 };
  expect(minimizeQuadratic([1, 1 + 1e-9, 1 + 1e-9, 1], [1, 0], box).x).toEqual(Float64Array.of(-1, 1));
  expect(minimizeQuadratic([1, 0, 0, -1], [-3, 0], { lower: [null, 2], upper: [null, 2] }).f).toBeCloseTo(-6.5, 12);
  for (const H of [
    [1, 2, 2, 1],
    [0, 1, 1, 0],
    [1, 0, 0, -1e-9],
  ])
    expect(() => minimizeQuadratic(H, [0, 0], box)).toThrow(/semidefinite.*use minimize/);
});

test('maxIterations ends it', () => {
  const result = minimizeQuadratic([0, 0, 0, 0], [1, 2], { lower: 0, constraints: [SUM(2)], maxIterations: 0 });
  expect(result).toMatchObject({ status: 'max-iterations', iterations: 0 });
});

test('the inputs stay as they were, and the results have buffers of their own', () => {
  const [H, g, matrix] = [Float64Array.of(4, 1, 1, 3), Float64Array.of(1, -2), Float64Array.of(2, 3)];
  const result = minimizeQuadratic(H, g, { constraints: [{ matrix, equal: 1 }] });
  expect([...H, ...g, ...matrix]).toEqual([4, 1, 1, 3, 1, -2, 2, 3]);
  for (const array of [result.x, result.gradient, ...result.multipliers])
    expect(array.buffer.byteLength).toBe(array.byteLength);
});

test.each([
  [SUM(2), /constraints must be a list, got an object: put it in \[ \]/],
  [[SUM(2), SUM(3)], /constraints\[1\].matrix must have 2 columns.*got length 3/],
  [[{ matrix: [[1, 1], [1]], equal: 0 }], /constraints\[0\].matrix\[1\] has length 1/],
  [[{ matrix: [1, Number.NaN], equal: 0 }], /constraints\[0\].matrix\[0\]\[1\] must be a finite number, got NaN/],
  [[{ matrix: [1, 1] }], /constraints\[0\] has no limit/],
  [[{ matrix: [1, 1], lower: [0, 0] }], /constraints\[0\].lower must have length 1/],
  [[{ matrix: [1, 1], equal: Number.NaN }], /constraints\[0\].equal must be a number/],
  [[{ matrix: [1, 1], equal: 1, upper: 2 }], /constraints\[0\] has equal/],
  [[{ matrix: [1, 1, 1, 0], lower: [0, 2], upper: 1 }], /row 1 of constraints\[0\] cross: lower is 2 and upper 1/],
  [[{ lower: 0 }], /constraints\[0\] must have either a matrix, or f/],
  [[{ type: 'ineq', fun: () => 0 }], /constraints\[0\].*\{ f: fun, lower: 0 \}/],
  [[{ f: () => 0, lower: 0 }], /constraints\[0\] must have a matrix; use minimize/],
  [[{ matrix: Array(1_000_001).fill([1, 1]), lower: 0 }], /1000001 rows, and the limit is 1000000/],
])('bad constraints get an error that names the entry: %#', (constraints, message) => {
  expect(() => minimizeQuadratic(identity(2), [0, 0], { constraints })).toThrow(message);
});

test('other bad arguments are named', () => {
  expect(() => minimizeQuadratic(identity(2), [0])).toThrow(/g must have length 2/);
  expect(() => minimizeQuadratic([1, 1, 0, 1], [0, 0])).toThrow(/H must be symmetric/);
  expect(() => minimizeQuadratic([1, 0, 0, Infinity], [0, 0])).toThrow(/H\[1\]\[1\] must be a finite number/);
  expect(() => minimizeQuadratic([], new Float64Array(5001))).toThrow(/5001 variables, and the limit is 5000/);
});
