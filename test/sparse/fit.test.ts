import { describe, expect, test } from 'vitest';
import { randomSource } from '../../examples/problems/matrices.js';
import { poseGraphFit } from '../../examples/problems/pose-graph.js';
import { backends, confidenceIntervals, inverse, leastSquares, predict, sparse } from '../../src/index.js';
import { expectError, range } from '../support/checks.js';
import { distance } from './support.js';

const patternOf = (m, n, columnsOf) =>
  sparse(
    m,
    n,
    range(m).flatMap((k) =>
      columnsOf(k)
        .filter((i) => i >= 0 && i < n)
        .map((i) => [k, i, 1]),
    ),
  );
const count = (fit, status) => fit.parameterStatus.filter((own) => own === status).length;

function expectSameFit(fit, dense) {
  expect(fit.status).toBe('converged');
  expect(fit.f / dense.f).toBeCloseTo(1, 9);
  expect(fit.parameterStatus).toEqual(dense.parameterStatus);
  for (const [i, status] of fit.parameterStatus.entries()) {
    if (status !== 'estimated') continue;
    expect(Math.abs(fit.x[i] - dense.x[i])).toBeLessThan(1e-3 * dense.standardErrors[i]);
    expect(fit.standardErrors[i] / dense.standardErrors[i]).toBeCloseTo(1, 3);
  }
}

describe('a pose graph', () => {
  const { x0, anchor, sparsity, residuals, jacobian } = poseGraphFit(40);
  const held = { lower: anchor, upper: anchor };
  const dense = leastSquares(residuals, x0, held);

  test.each(backends())('has the dense answer and standard errors on %s', (backend) => {
    expectSameFit(leastSquares(residuals, x0, { ...held, sparsity, backend }), dense);
    expectSameFit(leastSquares(residuals, x0, { ...held, sparsity, jacobian, backend }), dense);
  });

  test('takes a Jacobian that is returned, from callbacks that use the package themselves', () => {
    const disturb = () => inverse(range(30).map((i) => range(30).map((j) => (i === j ? 40 : 1)))) && undefined;
    const returned = (x) => {
      const values = new Float64Array(sparsity.value.length);
      jacobian(x, values);
      disturb();
      return sparsity.withValues(values);
    };
    expectSameFit(leastSquares(residuals, x0, { ...held, sparsity, jacobian: returned, onIteration: disturb }), dense);
  });

  test.each(['huber', 'soft-l1', 'cauchy'])('agrees with the dense fit under the %s loss', (loss) => {
    const spoilt = (x) => residuals(x).map((r, k) => (k === 30 ? r + 50 : r));
    const options = { ...held, loss, lossScale: 2 };
    const [fit, whole] = [{ sparsity }, {}].map((more) => leastSquares(spoilt, x0, { ...options, ...more }));
    expect(fit.converged).toBe(true);
    expect(fit.f / whole.f).toBeCloseTo(1, 6);
  });

  test.each([0, 5e6])('converges when it may shift and turn freely, %d from the origin', (origin) => {
    const start = x0.map((value, i) => (i % 3 < 2 ? value + origin : value));
    for (const given of [{}, { jacobian }]) {
      const fit = leastSquares(residuals, start, { sparsity, ...given });
      expect(fit.status).toBe('converged');
      expect(fit.f / dense.f).toBeCloseTo(1, 6);
      expect(count(fit, 'undetermined')).toBe(x0.length);
      expect(distance(fit.x, start)).toBeLessThan(1);
    }
  });

  test('has intervals, but no covariance and so no bands', () => {
    const fit = leastSquares(residuals, x0, { ...held, sparsity });
    expect(fit.covariance).toBeNull();
    expect(confidenceIntervals(fit)[50][1]).toBeCloseTo(confidenceIntervals(dense)[50][1], 5);
    expectError(() => predict((t) => t, fit, [1]), TypeError, /no covariance/);
  });

  test('is fitted densely with constraints', () => {
    const constraints = [{ matrix: [range(x0.length).map((i) => Number(i === 30))], upper: dense.x[30] - 0.1 }];
    const fit = leastSquares(residuals, x0, { ...held, sparsity, jacobian, constraints });
    expect(fit.converged).toBe(true);
    expect(fit.f / leastSquares(residuals, x0, { ...held, constraints }).f).toBeCloseTo(1, 7);
  });

  test('needs few calls by differences for more unknowns than a dense fit takes', () => {
    const large = poseGraphFit(4100);
    const fit = leastSquares(large.residuals, large.x0, {
      lower: large.anchor,
      upper: large.anchor,
      sparsity: large.sparsity,
    });
    expect([fit.status, count(fit, 'estimated')]).toEqual(['converged', 12_297]);
    expect(fit.evaluations.f).toBeLessThan(500);
  });
});

describe('where JᵀJ loses its digits', () => {
  test('a chain of second differences keeps its end and the error of that', () => {
    const n = 5000;
    const sparsity = patternOf(n + 1, n, (k) => (k === n ? [0] : k < 2 ? [k] : [k - 2, k - 1, k]));
    const bends = (x) => range(n - 2).map((i) => x[i] - 2 * x[i + 1] + x[i + 2] - 2 / n ** 2);
    const fit = leastSquares((x) => [x[0] + 1, x[1], ...bends(x), x[0] - 1], new Float64Array(n), { sparsity });
    expect(fit.status).toBe('converged');
    expect(fit.x[n - 1]).toBeCloseTo(((n - 1) * (n - 2)) / n ** 2, 6);
    // The end is (n − 1)·x[1] − (n − 2)·x[0] + Σ k·bend[k], and each residual has a variance of 2.
    const variance = (n - 1) ** 2 + (n - 2) ** 2 / 2 + range(n - 1).reduce((sum, k) => sum + k * k, 0);
    expect(fit.standardErrors[n - 1] / Math.sqrt(2 * variance)).toBeCloseTo(1, 4);
  });

  function parabolas(sets, origin) {
    const random = randomSource(1);
    const ys = range(20 * sets).map((k) => 0.02 * (k % 20) ** 2 + 0.1 * random());
    const first = (k) => 3 * Math.floor(k / 20);
    const valueAt = (p, i, t) => p[i] + p[i + 1] * t + p[i + 2] * t * t;
    return leastSquares(
      (p) => ys.map((y, k) => valueAt(p, first(k), origin + 3600 * (k % 20)) - y),
      range(3 * sets).fill(1),
      {
        sparsity: patternOf(ys.length, 3 * sets, (k) => range(3).map((j) => first(k) + j)),
      },
    );
  }

  test('a few parabolas in Unix time are right, and many are said to be lost', () => {
    const [far, near] = [parabolas(3, 1.7e9), parabolas(3, 0)];
    expect(far.status).toBe('converged');
    expect(far.f / near.f).toBeCloseTo(1, 4);
    expect(far.standardErrors[2] / near.standardErrors[2]).toBeCloseTo(1, 2);
    expect(parabolas(100, 1.7e9)).toMatchObject({ status: 'stalled', message: expect.stringMatching(/rounding/) });
  });

  test.each([1e5, 1e6, 1e7])('an observation with a weight of %d leaves the standard errors right', (weight) => {
    const pairs = range(40).flatMap((i) => [
      [i, (i + 1) % 40],
      [i, (i + 7) % 40],
    ]);
    const misfit = (x) => [
      ...pairs.map(([i, j], k) => (k === 10 ? weight : 1) * (x[j] - x[i] - (j - i + 0.01 * Math.sin(k * k)))),
      x[0],
    ];
    const sparsity = patternOf(81, 40, (k) => pairs[k] ?? [0]);
    expectSameFit(leastSquares(misfit, range(40).fill(0), { sparsity }), leastSquares(misfit, range(40).fill(0)));
  });

  test('many redundant products leave the other parameters their errors', () => {
    const random = randomSource(2);
    const ys = range(500).map((k) => 2 * (k % 5) + 0.1 * random());
    const first = (k) => 3 * Math.floor(k / 5);
    const misfit = (p) => ys.map((y, k) => p[first(k)] * p[first(k) + 1] * (k % 5) + p[first(k) + 2] - y);
    const fit = leastSquares(misfit, range(300).fill(1), {
      sparsity: patternOf(500, 300, (k) => range(3).map((j) => first(k) + j)),
    });
    expect([fit.status, count(fit, 'undetermined'), count(fit, 'estimated')]).toEqual(['converged', 200, 100]);
    // The intercept of a line through t = 0 to 4 has 0.6 of a point's variance.
    expect(fit.standardErrors[2] / Math.sqrt((0.6 * 2 * fit.f) / 300)).toBeCloseTo(1, 4);
  });
});

describe('a blurred signal', () => {
  const n = 150;
  const blur = (x) =>
    range(n).map((i) => [0.1, 0.2, 0.4, 0.2, 0.1].reduce((sum, w, j) => sum + w * (x[i + j - 2] ?? 0), 0));
  const random = randomSource(3);
  const ys = blur(range(n).map((i) => (i % 37 ? 0 : 5))).map((y) => y + 0.01 * random());
  const misfit = (x) => blur(x).map((y, i) => y - ys[i]);
  const bandOf = (k) => range(5).map((j) => k + j - 2);
  const x0 = range(n).fill(1);

  test('keeps within its bounds in every call, and ends on the same ones as a dense fit', () => {
    const guarded = (x) => (x.some((value) => value < 0 || value > 4.9) ? expect.unreachable() : misfit(x));
    const box = { lower: 0, upper: 4.9 };
    expectSameFit(
      leastSquares(guarded, x0, { ...box, sparsity: patternOf(n, n, bandOf) }),
      leastSquares(misfit, x0, box),
    );
  });

  test.each([
    [0, 2],
    [74, 73],
    [111, 111],
  ])('names residual %d and x[%d] when the pattern lacks them', (row, column) => {
    const sparsity = patternOf(2 * n, n, (k) => (k < n ? bandOf(k).filter((i) => k !== row || i !== column) : [k - n]));
    const fit = leastSquares((x) => [...misfit(x), ...x], x0, { sparsity });
    expect(fit.status).toBe('stalled');
    expect(fit.message).toContain(`residual ${row} depends on x[${column}]`);
  });

  test('does not take rounded residuals for a wrong pattern', () => {
    const rounded = (x) => blur(x).map((y, i) => Math.fround(y) - ys[i]);
    expect(leastSquares(rounded, x0, { lower: 0, sparsity: patternOf(n, n, bandOf) }).status).toBe('converged');
  });
});

test('redundant parameters do not follow rounding errors along their null vector', () => {
  const A = [
    [3, 4, 2, 1, 3],
    [2, -4, 0, 0, 0],
    [0, 0, 0, -1, 0],
    [0, -1, 0, 4, 0],
    [2, 4, 2, 4, 3],
  ];
  const misfit = (x) =>
    A.map((row, k) => row.reduce((sum, entry, j) => sum + entry * x[j], 0) - [4.2, 0.3, 1.8, -2.3, -3.4][k]);
  const [fit, dense] = [{ sparsity: sparse(A) }, {}].map((options) => leastSquares(misfit, [0, 1, 1, 0, 0], options));
  expect(distance(fit.x, dense.x)).toBeLessThan(1e-6);
});

test('a variable that the pattern has no entry for is found, however weak', () => {
  const misfit = ([a, b]) => [a - 1 + 1e-4 * b, a - 3];
  expect(leastSquares(misfit, [0, 0], { sparsity: patternOf(2, 2, () => [0]) }).message).toContain(
    'residual 0 depends on x[1]',
  );
});

test('a Jacobian that is returned as rows may be undefined at a trial point', () => {
  const jacobian = ([a]) => [[a < 0.5 && a > 0.1 ? Number.NaN : 2 * a]];
  const fit = leastSquares(([a]) => [a * a - 0.0025], [0.9], { sparsity: patternOf(1, 1, () => [0]), jacobian });
  expect(fit.x[0]).toBeLessThan(0.9);
  expectError(
    () => leastSquares(([a]) => [a], [1], { sparsity: patternOf(1, 1, () => [0]), jacobian: () => [['1']] }),
    TypeError,
    /jacobian\(x\)/,
  );
});

test('bad input is named', () => {
  const sparsity = patternOf(2, 2, (k) => [k]);
  const attempt =
    (options, x0 = [1, 1]) =>
    () =>
      leastSquares(([a, b]) => [a - 2, b], x0, options);
  expectError(
    attempt({
      sparsity: [
        [1, 0],
        [0, 1],
      ],
    }),
    TypeError,
    /sparse\(\)/,
  );
  expectError(attempt({ sparsity }, [1, 1, 1]), RangeError, /each of the 3 variables/);
  expectError(attempt({ sparsity: patternOf(3, 2, () => [0]) }), RangeError, /3 rows, but residuals\(x\) has 2/);
  expectError(
    attempt({
      sparsity,
      jacobian: () =>
        sparse([
          [1, 5],
          [0, 1],
        ]),
    }),
    RangeError,
    /jacobian\(x\)\[0\]\[1\] is 5/,
  );
  expectError(attempt({ sparsity, jacobian: () => [1, Number.NaN] }), RangeError, /jacobian\[1\]\[1\]/);
  const n = 20_000;
  const long = patternOf(1, n, () => range(n));
  expectError(() => leastSquares(() => [1], range(n), { sparsity: long }), RangeError, /row 0 of sparsity has 20000/);
  expectError(() => leastSquares(() => [1], range(n)), RangeError, /limit is 12000 without sparsity/);
  const constraints = [{ f: () => 0, upper: 1 }];
  expectError(
    () => leastSquares(() => [1], range(n), { sparsity: long, constraints }),
    RangeError,
    /dense constraints/,
  );
});
