import { describe, expect, test } from 'vitest';
import { definiteMatrix, randomVector } from '../../examples/problems/matrices.js';
import { backends, ldlt, minimizeQuadratic, quadraticProgram } from '../../src/index.js';
import { expectClose, identity, range } from '../support/checks.js';

const SUM = { matrix: [1, 1], equal: 1 };

describe.each(backends())('on %s', (backend) => {
  test.each([true, false])('a sequence gives the results of single calls, where H is given: %s', (hasH) => {
    const [n, m] = [20, 8];
    const [H, matrix] = [hasH ? definiteMatrix(n, 1) : null, randomVector(m * n, 2)];
    const program = quadraticProgram(H, { lower: -1, upper: 1, constraints: [{ matrix, upper: 1 }], backend });
    const statuses = new Set();
    for (const step of range(40)) {
      const g = randomVector(n, 10 + (step >> 2)).map((slope) => slope * (30 + step));
      const [upper, rows] = [step % 3 ? 1 : 0.5, step % 7 === 5 ? -100 : randomVector(m, step + 1)];
      const result = program.solve(g, { upper, constraints: [{ upper: rows }] });
      const single = minimizeQuadratic(H, g, { lower: -1, upper, constraints: [{ matrix, upper: rows }], backend });
      statuses.add(result.status);
      expect(result.status).toBe(single.status);
      if (!single.converged) continue;
      expectClose(result.x, single.x, 1e-9);
      expectClose(result.multipliers[0], single.multipliers[0], 1e-7);
      expect(result.active).toEqual(single.active);
    }
    expect(statuses).toEqual(new Set(['converged', 'infeasible']));
  });

  test('the same active set costs no factorization, whatever was called in between', () => {
    const n = 30;
    const program = quadraticProgram(definiteMatrix(n, 1), { lower: 0, backend });
    const g = randomVector(n, 2);
    const first = program.solve(g);
    ldlt(definiteMatrix(n, 3), { backend });
    const second = program.solve(g.map((slope) => 2 * slope));
    expect(first.active).toContain(-1);
    expect(second).toMatchObject({ status: 'converged', factorizations: 0, iterations: 0 });
    expectClose(
      second.x,
      first.x.map((value) => 2 * value),
      1e-13,
    );
  });
});

test('limits hold for one call, and those that are left out stay', () => {
  const program = quadraticProgram(identity(2), { upper: [0.25, 9], constraints: [SUM] });
  const solve = (limits) => [...program.solve([0, 0], limits).x];
  expect(solve({ constraints: [{ equal: 2 }] })).toEqual([0.25, 1.75]);
  expect(solve({ upper: null })).toEqual([0.5, 0.5]);
  expect(solve({ constraints: [{ upper: 1 }] })).toEqual([0, 0]);
  expect(solve({ constraints: [undefined] })).toEqual([0.25, 0.75]);
  expect(solve()).toEqual([0.25, 0.75]);
});

test('it keeps copies, and earlier results stay as they were', () => {
  const [H, matrix, upper] = [Float64Array.of(1, 0, 0, 3), Float64Array.of(1, 1), [9, 9]];
  const program = quadraticProgram(H, { upper, constraints: [{ matrix, equal: 1 }] });
  for (const array of [H, matrix, upper]) array.fill(0);
  const first = program.solve([0, 0]);
  program.solve([5, 1]);
  expectClose(first.x, [0.75, 0.25], 1e-15);
});

test('a linear program may learn its size from the first g', () => {
  const matrix = [1, 1, 1, 0];
  const options = { lower: 0, constraints: [{ matrix, upper: 1 }] };
  const program = quadraticProgram(null, options);
  matrix.fill(0);
  expect([...program.solve([-1, -2]).x]).toEqual([0, 1]);
  expect(() => program.solve([1, 1, 1, 1])).toThrow(/g must have length 2/);
});

test('opening an equality on which alone H was convex is an error', () => {
  const program = quadraticProgram([0, -1, -1, 0], { constraints: [SUM] });
  expect(() => program.solve([0, 0], { constraints: [{ lower: 1 }] })).toThrow(/semidefinite/);
  expect([...program.solve([0, 0]).x]).toEqual([0.5, 0.5]);
});

test.each([
  [{ constraints: [] }, /limits.constraints must have length 1/],
  [{ constraints: [{ matrix: [1, 1] }] }, /unknown key 'matrix' in limits.constraints\[0\]/],
  [{ constraints: [{ equal: [1, 2] }] }, /limits.constraints\[0\].equal must have length 1/],
  [{ constraints: [{ lower: 2, upper: 1 }] }, /constraints\[0\] cross/],
  [{ lower: 2, upper: 1 }, /bounds cross/],
  [{ tolerance: 1 }, /unknown key 'tolerance' in limits/],
])('bad limits are named: %#', (limits, message) => {
  expect(() => quadraticProgram(identity(2), { constraints: [SUM] }).solve([0, 0], limits)).toThrow(message);
});

test('bad matrices and options are refused when it is prepared', () => {
  expect(() => quadraticProgram([1, 2, 2, 1])).toThrow(/semidefinite/);
  expect(() => quadraticProgram(undefined)).toThrow(/H must be/);
  expect(() => quadraticProgram(Array(5001).fill(Array(5001).fill(0)))).toThrow(
    /5001 variables, and the limit is 5000/,
  );
  expect(() => quadraticProgram(null, { tolerance: -1 })).toThrow(/tolerance/);
  expect(() => quadraticProgram(null, { constraints: SUM })).toThrow(/constraints must be a list/);
});
