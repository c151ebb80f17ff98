import { describe, expect, test } from 'vitest';
import { judgeSystems, ownSolver } from '../../bench/roots/equations.js';
import { linkage } from '../../examples/problems/linkage.js';
import { backends, multiply, solve, solveEquations, sparse } from '../../src/index.js';
import { expectClose, expectError, range } from '../support/checks.js';

const circle = ([a, b]) => [a * a + b * b - 25, a - b - 1];
const circleSlopes = ([a, b]) => [
  [2 * a, 2 * b],
  [1, -1],
];

const tridiagonal = (n) =>
  sparse(
    n,
    n,
    range(n).flatMap((i) => [i - 1, i, i + 1].filter((j) => j >= 0 && j < n).map((j) => [i, j, 1])),
  );

function expectRoot(result, x, tolerance = 1e-10) {
  expect(result.status, result.message).toBe('converged');
  for (const [i, value] of x.entries())
    expect(Math.abs(result.x[i] - value)).toBeLessThanOrEqual(tolerance * (Math.abs(value) || 1));
}

describe('a root', () => {
  test.each(backends())('is found on %s, and the result is in the units of f', (backend) => {
    const result = solveEquations(circle, [1, 1], { backend });
    expectRoot(result, [4, 3]);
    expect([...result.residuals]).toEqual(circle(result.x));
    expect(result.f).toBe((result.residuals[0] ** 2 + result.residuals[1] ** 2) / 2);
  });

  test('costs no call beyond the steps when the Jacobian is given', () => {
    const { iterations, evaluations } = solveEquations(circle, [4.1, 3.2], { jacobian: circleSlopes });
    expect([evaluations.f, evaluations.gradient]).toEqual([iterations + 1, iterations]);
    expect(solveEquations(circle, [4, 3])).toMatchObject({ converged: true, iterations: 0, evaluations: { f: 1 } });
  });

  test.each([
    [1e-12, 1e12],
    [1e150, 1e-150],
    [-3, 7],
  ])('does not depend on the units %d and %d of the equations', (u, v) => {
    const plain = solveEquations(circle, [1, 1]);
    const scaled = solveEquations((x) => circle(x).map((value, k) => value * [u, v][k]), [1, 1]);
    expectRoot(scaled, [4, 3]);
    expect(Math.abs(scaled.iterations - plain.iterations)).toBeLessThanOrEqual(1);
  });

  test.each([
    ['tiny and huge variables', ([a, b]) => circle([a * 1e12, b / 1e9]), [1e-12, 1e9], [4e-12, 3e9]],
    ['a tiny root', ([a]) => [a * a - 4e-40], [1e-20], [2e-20]],
    ['Unix time', ([t, y]) => [(t - 1.7e9) / 60 - y, y * y - 2], [1.7e9, 1], [1.7e9 + 60 * Math.SQRT2, Math.SQRT2]],
    [
      'a Unix time that no number meets',
      ([t, y, z]) => [t - 1.7e9 - y, y + z * z - 1.1, z - y],
      [1.7e9, 1, 1],
      [1.7e9 + Math.sqrt(1.35) - 0.5],
    ],
    ['a start of 1e-17 for 0', ([a, b]) => [a * a - 1, b - a], [1e-17, 1], [1, 1]],
    ['a part that is 0', ([a, b]) => [Math.sin(a) + a * b, b * b + a - 2], [0.3, 1], [0, Math.SQRT2]],
    ['more equations than unknowns', ([a, b]) => [...circle([a, b]), a * b - 12], [1, 1], [4, 3]],
    ['a repeated equation', ([a, b]) => [...circle([a, b]), ...circle([a, b])], [1, 1], [4, 3]],
    ['a place where f is undefined', ([a]) => [Math.log(a) + 5], [10], [Math.exp(-5)]],
    ['a hinge', ([a, b]) => [Math.max(0, 2 - Math.sqrt(a)) + Math.max(0, b), a - 9], [1, -1], [9, -1]],
    [
      'a free metal of 1e-25',
      ([m, l, c]) => [1e25 * m * l - c, m + c - 0.01, l + c - 0.02],
      [1, 1, 1],
      [1e-25, 0.01, 0.01],
    ],
    ['a logarithm of 1e-26', ([a]) => [Math.log(a) + 60], [1], [Math.exp(-60)]],
    [
      'a diode far from its voltage',
      ([v, i]) => [i - 1e-14 * Math.expm1(v / 0.02585), 5 - v - 1e3 * i],
      [5, 0],
      [0.69249037522423],
    ],
    ['a double root that rounding hides', ([a, b]) => [1 - Math.cos(a), b - a], [1, 1], [0, 0]],
    ['a tiny double root', ([a, b]) => [(a - 1e-8) ** 2, b * b - 2], [1, 1], [1e-8, Math.SQRT2]],
    ['a triple root at 0', ([a, b]) => [a ** 3, b - a - 1], [3, 3], [0, 1]],
    ['constants that cancel but for rounding', ([a]) => [a + 0.1 + 0.2 - 0.3 + 1e-17], [1], [0]],
    ['a distant root', ([a]) => [a - 1e12], [0], [1e12]],
  ])('is found with %s', (_, f, x0, root) => expectRoot(solveEquations(f, x0), root));

  test.each([
    ['a double root', ([a]) => [(a - 1) ** 2], 1e-9],
    ['a double root that rounding blurs', ([a]) => [a * a - 2 * a + 1], 1e-7],
    ['terms that cancel', ([a]) => [a + 1e8 - 1e8 - 1.000000003], 1e-7],
    ['single precision', ([a]) => [Math.fround(Math.exp(a)) - Math.E], 1e-6],
  ])('is found as far as f allows with %s', (_, f, tolerance) => expectRoot(solveEquations(f, [3]), [1], tolerance));

  test('is found when one noisy equation blurs the others', () => {
    expectRoot(
      solveEquations(([a, b]) => [Math.fround(a * a + b * b) - 25.0000001, a - b - 1], [1, 1]),
      [4, 3],
      1e-6,
    );
  });

  test.each([
    ['a tangent', ([a]) => [Math.tan(a) - 1], Math.PI / 2, Math.PI / 4],
    ['a reciprocal', ([a]) => [1 / (1 - a) - 2], 1 - 1e-12, 0.5],
  ])('is not taken to be at the pole of %s, where the start is', (_, f, upper, root) => {
    expectRoot(solveEquations(f, [2], { lower: 0, upper }), [root]);
  });

  test('is not taken to be at a pole by its exact Jacobian', () => {
    const jacobian = ([a]) => [1 / (1 - a) ** 2];
    expectRoot(
      solveEquations(([a]) => [1 / (1 - a) - 2], [1], { upper: 1 - 1e-13, jacobian }),
      [0.5],
    );
  });

  test('is found where rounded values are exactly 0 on a short stretch', () => {
    const f = ([a, b]) => [+(a * a + b).toFixed(6) - 3.3, +(a - b).toFixed(6) - 0.1];
    expectRoot(solveEquations(f, [1, 1]), [1.410497, 1.310497], 1e-5);
  });

  test('is found from a stationary start', () => {
    expect(Math.abs(solveEquations(([a]) => [a * a - 4], [0]).x[0])).toBeCloseTo(2, 10);
  });

  test('is chosen by bounds, which no call crosses, and may lie on one', () => {
    const guarded = (x) => (x[0] > 0 ? expect.unreachable() : circle(x));
    expectRoot(solveEquations(guarded, [-1, -1], { upper: 0 }), [-3, -4]);
    expectRoot(solveEquations(circle, [1, 1], { upper: [4, 9] }), [4, 3]);
    expectRoot(
      solveEquations(([a]) => [0.1 + 0.2 - a], [0], { upper: 0.3 }),
      [0.3],
    );
    expectRoot(
      solveEquations(([a]) => [Math.sqrt(a)], [1], { lower: 0 }),
      [0],
    );
  });

  test('ends the search from further starts', () => {
    const f = ([a]) => [a ** 3 - 3 * a + 4];
    const bounded = { lower: -3, upper: 3 };
    const few = solveEquations(f, [1.5], { ...bounded, starts: [[-2]] });
    expect(few.converged).toBe(true);
    expect(solveEquations(f, [1.5], { ...bounded, starts: [[-2], [2], [3]] }).evaluations).toEqual(few.evaluations);
  });
});

describe('no root', () => {
  test.each([
    ['x² + 1', ([a]) => [a * a + 1], [3]],
    ['x² + 1e-12', ([a]) => [a * a + 1e-12], [3]],
    ['a tiny constant', () => [1e-30], [3]],
    ['a tail', ([a]) => [Math.exp(-a)], [0]],
    ['a bell that a long step leaves', ([a]) => [Math.exp(-a * a)], [0.05]],
    ['a bell that one step leaves for good', ([a]) => [Math.exp(-a * a)], [0.01]],
    ['a tail that rounding ends', ([a]) => [1 + Math.tanh(a)], [0]],
    ['a root at infinity', ([a, b]) => [a * b - 1, b], [1, 1]],
    ['1 / x', ([a]) => [1 / a], [1]],
    ['a jump', ([a]) => [a + (a < 0 ? -1 : 1)], [3]],
    ['a staircase', ([a]) => [Math.floor(a) - 0.5], [3.3]],
    ['a kink away from 0', ([a]) => [Math.abs(a - 1) + 1e-6], [3]],
    ['a conflict far below the start', ([a]) => [1e18 * a - 1, 1e18 * a - 2], [1]],
    ['a small jump beside a smooth equation', ([a, b]) => [a - 1 + (a > 1 ? 1e-5 : -1e-5), b - a], [3, 4]],
    ['a cusp', ([a]) => [Math.cbrt(Math.abs(a - 1)) + 1e-3], [2]],
    ['a kink', ([a]) => [Math.abs(a) + 1e-6], [3]],
    ['parallel lines 1e-9 apart', ([a, b]) => [a + b - 1, a + b - 1 - 1e-9], [0, 0]],
    ['a conflict in tiny units', ([a]) => [a - 1e-20, a - 2e-20], [3e-20]],
    ['a small conflict beside Unix time', ([t, y]) => [t - 1.7e9 - 0.1, y * y + 1e-6], [1.7e9, 1]],
    ['a circle of negative area', ([a, b]) => [a * a + b * b + 1], [1, 2]],
  ])('is the ending for %s', (_, f, x0) => {
    expect(solveEquations(f, x0)).toMatchObject({ converged: false, status: 'no-root' });
  });

  test('is the ending for a tail with its Jacobian', () => {
    const jacobian = ([a]) => [-1 / Math.cosh(a) ** 2];
    expect(solveEquations(([a]) => [1 - Math.tanh(a)], [0], { jacobian }).status).toBe('no-root');
  });

  test('is the ending where a bound is in the way', () => {
    expect(solveEquations(([a]) => [a - 1.000001], [0], { upper: 1 })).toMatchObject({
      status: 'no-root',
      active: [1],
    });
  });

  test.each([
    [
      [3, 3],
      [0, 0, 0],
    ],
    [
      [4, 1],
      [0.1, 0.1, 0.1],
    ],
  ])('leaves an arm pointing at %j, which is out of reach', (target, pose) => {
    const miss = ([a, b, c]) =>
      [Math.cos, Math.sin].map((part, k) => part(a) + part(a + b) + part(a + b + c) - target[k]);
    const { status, x } = solveEquations(miss, pose);
    expect(status).toBe('no-root');
    expectClose(x, [Math.atan2(target[1], target[0]), 0, 0], 1e-6);
  });

  test('names the equations that fail, and no other', () => {
    const { message } = solveEquations(([a, b]) => [a - 1, 1e6 * (b * b + 2)], [3, 3]);
    expect(message).toContain('f(x)[1] is 2000000');
    expect(message).not.toContain('f(x)[0]');
  });

  test('is not claimed for a wrong Jacobian', () => {
    expect(
      solveEquations(circle, [1, 1], {
        jacobian: (x) =>
          circleSlopes(x)
            .flat()
            .map((entry) => -entry),
      }).status,
    ).toBe('stalled');
  });
});

describe('many roots', () => {
  test('the nearest is taken, in units of scale', () => {
    const plane = ([a, b]) => [a + b - 5];
    expectRoot(solveEquations(plane, [0, 0]), [2.5, 2.5], 1e-7);
    expectRoot(solveEquations(plane, [0, 0], { scale: [1, 2] }), [1, 4], 1e-7);
    expectRoot(solveEquations(plane, [1, 0], { upper: [1, null] }), [1, 4], 1e-7);
    expectRoot(
      solveEquations((x) => [...plane(x), ...plane(x)], [0, 0]),
      [2.5, 2.5],
      1e-7,
    );
    expectRoot(
      solveEquations((x) => [...plane(x), ...plane(x)], [0, 0, 7]),
      [2.5, 2.5, 7],
      1e-7,
    );
  });

  test("a dragged linkage moves as by Newton's shortest steps, dense or sparse", () => {
    const { x0, equations, jacobian, targetAt } = linkage(10);
    const f = equations(targetAt(2));
    const rowsAt = (x) => {
      const J = new Float64Array(12 * 20);
      jacobian(x, J);
      return range(12).map((k) => J.slice(20 * k, 20 * k + 20));
    };
    let x = x0;
    for (let step = 0; step < 10; step++) {
      const J = rowsAt(x);
      x = multiply(J, solve(multiply(J, J, { transposeB: true }), f(x)), { transposeA: true, times: -1, add: x });
    }
    const sparsity = sparse(rowsAt(x0));
    for (const options of [{}, { jacobian }, { sparsity }, { sparsity, jacobian: (point) => sparse(rowsAt(point)) }])
      expectClose(solveEquations(f, x0, options).x, x, 1e-3);
  });
});

test('a sparse system of 20,000 equations takes few calls', () => {
  const n = 20_000;
  const f = (x) => x.map((value, i) => (3 - 2 * value) * value - (x[i - 1] ?? 0) - 2 * (x[i + 1] ?? 0) + 1);
  const result = solveEquations(f, new Float64Array(n).fill(-1), { sparsity: tridiagonal(n) });
  expect(result.converged).toBe(true);
  expect(result.residuals.every((value) => Math.abs(value) < 1e-10)).toBe(true);
  expect(result.evaluations.f).toBeLessThan(50);
});

test('a boundary-value problem is solved on a grid that is too fine for JᵀJ and forward differences', () => {
  const n = 15_000;
  const f = (u) =>
    u.map((value, i) => ((u[i - 1] ?? 0) - 2 * value + (u[i + 1] ?? 0)) * (n + 1) ** 2 + Math.exp(value));
  const { x, converged } = solveEquations(f, new Float64Array(n), { sparsity: tridiagonal(n), maxIterations: 30 });
  expect(converged).toBe(true);
  expect(x[n / 2]).toBeCloseTo(0.140539, 6);
}, 30_000);

test('the published systems have no false success, and more are solved than the 46 of fsolve', () => {
  const { solved, falseSuccesses } = judgeSystems('own', ownSolver);
  expect(falseSuccesses).toBe(0);
  expect(solved).toBeGreaterThan(55);
}, 60_000);

describe('limits and callbacks', () => {
  test.each(range(12))('maxEvaluations of %d + 1 is kept', (k) => {
    let calls = 0;
    const counted = (x) => ++calls && circle(x);
    const result = solveEquations(counted, [1, 1], { maxEvaluations: k + 1 });
    expect([result.status, calls, result.evaluations.f]).toEqual(['max-evaluations', k + 1, k + 1]);
    expect([...result.residuals]).toEqual(circle(result.x));
  });

  test('maxEvaluations is kept and counted through restarts and further starts', () => {
    const jacobian = () => [1, 1, 1, -1, 2, 1];
    for (let maxEvaluations = 1; maxEvaluations < 200; maxEvaluations++) {
      let calls = 0;
      const f = ([a, b]) => ++calls && [a + b - 1, 100 * (a - b - 1), 2 * a + b - 2.001];
      const { evaluations } = solveEquations(f, [1e-17, 4], { jacobian, starts: 3, maxEvaluations });
      expect([evaluations.f, calls <= maxEvaluations]).toEqual([calls, true]);
    }
  });

  test('onIteration sees f and its gradient unweighted, and can stop the run', () => {
    const seen = [];
    const onIteration = (iteration) => seen.push(iteration) === 2;
    expect(solveEquations(circle, [3, 1], { jacobian: circleSlopes, onIteration }).status).toBe('stopped');
    const { x, f, gradient } = seen[1];
    expect(f).toBeCloseTo(Math.hypot(...circle(x)) ** 2 / 2, 12);
    expectClose(gradient, multiply(circleSlopes(x), circle(x), { transposeA: true }), 1e-12);
  });

  test('a looser tolerance stops sooner', () => {
    expect(solveEquations(circle, [1, 1], { tolerance: 1e-2 }).iterations).toBeLessThan(
      solveEquations(circle, [1, 1]).iterations,
    );
  });

  test('bad input is named', () => {
    expectError(() => solveEquations(([a]) => a, [1]), TypeError, /f\(x\) must be an array/);
    expectError(
      () => solveEquations(([a]) => [1, Math.log(a)], [-1]),
      RangeError,
      /f\(x\)\[1\] must be finite at the start/,
    );
    expectError(() => solveEquations(circle, [1, 1], { constraints: [] }), TypeError, /one more equation/);
    expectError(() => solveEquations(async () => [1], [1]), TypeError, /synchronous/);
  });
});
