import { describe, expect, test } from 'vitest';
import { fitCases } from '../../bench/quality/fit/cases.js';
import { answerOf, judgeAnswers } from '../../bench/quality/fit/suite.js';
import { draws } from '../../bench/quality/problem.js';
import { confidenceIntervals, curveFit, leastSquares, predict } from '../../src/index.js';
import { expectClose, range } from '../support/checks.js';

const { cos, exp, sin } = Math;
const ts = range(40).map((k) => k / 8);

function dataOf(model, truth, noise = 0.02) {
  const { normal } = draws(7919);
  return ts.map((t) => model(t, truth) + noise * normal());
}

const decays = (t, [a, b, k, l]) => a * exp(-k * t) + b * exp(-l * t);
const SHARES = { matrix: [1, 1, 0, 0], equal: 1 };
const DECAYS = dataOf(decays, [0.6, 0.4, 3, 0.3]);

/** In each, `expand` gives all parameters from those that are `kept`, and so does away with the constraint. */
const CASES = {
  'shares that sum to 1': {
    model: decays,
    truth: [0.6, 0.4, 3, 0.3],
    constraint: SHARES,
    kept: [0, 2, 3],
    expand: ([a, k, l]) => [a, 1 - a, k, l],
  },
  'effects that only their sum tells from the mean': {
    model: (t, [mean, ...effects]) => mean + effects[(8 * t) % 3],
    truth: [5, 1, 2, -3],
    constraint: { matrix: [0, 1, 1, 1], equal: 0 },
    kept: [0, 1, 2],
    expand: ([mean, a, b]) => [mean, a, b, -a - b],
  },
  'a peak whose area is at its limit': {
    model: (t, [height, centre, width]) => height * exp(-(((t - centre) / width) ** 2)),
    truth: [2, 2.5, 0.7],
    constraint: { f: ([height, , width]) => height * width, upper: 1.3 },
    kept: [0, 1],
    expand: ([height, centre]) => [height, centre, 1.3 / height],
  },
  'a direction of length 1': {
    model: (t, [size, u, v]) => size * (u * cos(t) + v * sin(t)),
    truth: [3, 0.6, 0.8],
    constraint: { f: ([, u, v]) => u * u + v * v, equal: 1 },
    kept: [0, 1],
    expand: ([size, u]) => [size, u, Math.sqrt(1 - u * u)],
  },
};

describe.each(Object.entries(CASES))('%s', (_, { model, truth, constraint, kept, expand }) => {
  const start = truth.map((value, i) => value * (i % 2 ? 1.1 : 0.8));
  const pick = (values) => kept.map((i) => values[i]);

  test.each(['linear', 'soft-l1'])('has the uncertainty of the fit without the parameter that follows: %s', (loss) => {
    const [ys, options] = [dataOf(model, truth), { loss, lossScale: 0.03 }];
    const fit = curveFit(model, ts, ys, start, { ...options, constraints: [constraint] });
    const reduced = (t, params) => model(t, expand(params));
    const expected = curveFit(reduced, ts, ys, pick(truth), options);
    expect(fit).toMatchObject({ converged: true, degreesOfFreedom: expected.degreesOfFreedom });
    expect(fit.violation).toBeLessThan(1e-9);
    expectClose(fit.x, expand(expected.x), 1e-6);
    expect(fit.reducedChiSquare / expected.reducedChiSquare).toBeCloseTo(1, 5);
    const errors = expected.standardErrors;
    const inErrors = (rows) => rows.flatMap((row, i) => row.map((entry, j) => entry / errors[i] / errors[j]));
    expectClose(inErrors(pick(fit.covariance).map(pick)), inErrors(expected.covariance), 1e-4);
    expectClose(pick(confidenceIntervals(fit)).flat(), confidenceIntervals(expected).flat(), 1e-5);
    const [bands, expectedBands] = [predict(model, fit, [0.5, 2, 3]), predict(reduced, expected, [0.5, 2, 3])];
    for (const band of ['confidence', 'prediction']) expectClose(bands[band].upper, expectedBands[band].upper, 1e-6);
  });

  test('converges on exact data, with a standard error for each parameter', () => {
    const exact = expand(pick(truth));
    const fit = curveFit(model, ts, dataOf(model, exact, 0), start, { constraints: [constraint] });
    expect(fit.converged).toBe(true);
    expectClose(fit.x, exact, 1e-9);
    expect(Math.max(...fit.standardErrors)).toBeLessThan(1e-9);
  });
});

test.each([
  undefined,
  () => [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
])('the angles of a triangle share their misclosure: %#', (jacobian) => {
  const angles = [60.3, 50.1, 70.2];
  const constraints = [{ matrix: [1, 1, 1], equal: 180 }];
  const fit = leastSquares((x) => x.map((angle, i) => angle - angles[i]), angles, { jacobian, constraints });
  expectClose(fit.x, [60.1, 49.9, 70], 1e-7);
  expect(fit.degreesOfFreedom).toBe(1);
  expectClose(fit.covariance.flat(), [0.08, -0.04, -0.04, -0.04, 0.08, -0.04, -0.04, -0.04, 0.08], 1e-8);
  expectClose(fit.multipliers[0], [-0.2], 1e-7);
});

test('a constraint that is idle or repeated takes no degree of freedom', () => {
  const fitWith = (...constraints) => curveFit(decays, ts, DECAYS, [1, 1, 2, 0.5], { constraints });
  const free = curveFit(decays, ts, DECAYS, [1, 1, 2, 0.5]);
  for (const fit of [fitWith(), fitWith({ f: ([a, b]) => a * b, upper: 9 })]) {
    expect(fit).toMatchObject({ degreesOfFreedom: 36, violation: 0 });
    expectClose(fit.standardErrors, free.standardErrors, 1e-5);
  }
  const twice = fitWith(SHARES, { f: ([a, b]) => 3 * (a + b), equal: 3 });
  expect(twice.degreesOfFreedom).toBe(37);
  expectClose(twice.standardErrors, fitWith(SHARES).standardErrors, 1e-5);
});

test('a share on its bound is held there, and one that the constraints settle has no error', () => {
  const model = (t, [a, b, c, base]) => a * exp(-t) + b * sin(t) + c * t + base;
  const constraints = [
    {
      matrix: [
        [1, 1, 1, 0],
        [0, 0, 0, 2],
      ],
      equal: [1, 4],
    },
  ];
  const fit = curveFit(model, ts, dataOf(model, [0.7, 0.4, -0.1, 2]), [1, 1, 1, 1], { lower: 0, constraints });
  expect(fit.parameterStatus).toEqual(['estimated', 'estimated', 'on-bound', 'estimated']);
  expect([fit.x[2], fit.standardErrors[3]]).toEqual([0, 0]);
  expect(fit.covariance[0][1] / fit.covariance[0][0]).toBeCloseTo(-1, 9);
});

test('constraints that leave nothing to fit, or too much', () => {
  const line = (t, [a, b, c = 0]) => (a + c) * t + b;
  const ys = dataOf(line, [1, 2]);
  const settled = curveFit(line, ts, ys, [0, 0], { constraints: [{ matrix: [1, 1, 1, -1], equal: [3, -1] }] });
  expect(settled).toMatchObject({ converged: true, degreesOfFreedom: 40, standardErrors: Float64Array.of(0, 0) });
  const loose = curveFit(line, ts, ys, [1, 1, 1], { constraints: [{ matrix: [1, 10, 1], equal: 21 }] });
  expect(loose.parameterStatus).toEqual(['undetermined', 'estimated', 'undetermined']);
});

test('the way to the constraints leads round where the model is undefined', () => {
  const model = (t, [a, b]) => Math.log(a - 4) * t + b;
  const fit = curveFit(model, ts, dataOf(model, [4.05, 0.95], 0), [5, 10], {
    constraints: [{ matrix: [1, 1], equal: 5 }],
  });
  expectClose(fit.x, [4.05, 0.95], 1e-9);
});

test('constraints in conflict leave no standard errors', () => {
  const fit = curveFit(decays, ts, DECAYS, [0.1, 0.1, 2, 0.5], { upper: [0.3, 0.3, 9, 9], constraints: [SHARES] });
  expect(fit.status).toBe('infeasible');
  expect(fit.violation).toBeCloseTo(0.4, 9);
  expect(fit.standardErrors.some(Number.isFinite)).toBe(false);
});

test('limits and callbacks work, within the bounds and on the linear constraints', () => {
  const model = (t, params) => {
    if (params.some((value) => value < 0)) throw new Error('outside the bounds');
    return decays(t, params);
  };
  const fitWith = (options) =>
    curveFit(model, ts, DECAYS, [2, 2, 9, 1], { lower: 0, constraints: [SHARES], ...options });
  const seen = [];
  const whole = fitWith({ onIteration: (iteration) => void seen.push(iteration) });
  expect(seen.map(({ iteration }) => iteration)).toEqual(range(whole.iterations).map((k) => k + 1));
  for (const { x } of seen.slice(1)) expect(x[0] + x[1]).toBeCloseTo(1, 9);
  expect(fitWith({ maxIterations: 3 })).toMatchObject({ status: 'max-iterations', iterations: 3, x: seen[2].x });
  expect(fitWith({ onIteration: ({ iteration }) => iteration === 3 })).toMatchObject({
    status: 'stopped',
    x: seen[2].x,
  });
  for (const maxEvaluations of range(whole.evaluations.f).slice(1)) {
    const { status, evaluations, x, f } = fitWith({ maxEvaluations });
    expect([status, evaluations.f]).toEqual(['max-evaluations', maxEvaluations]);
    expect(f).toBeCloseTo(
      ts.reduce((sum, t, k) => sum + (decays(t, x) - DECAYS[k]) ** 2 / 2, 0),
      9,
    );
  }
  expect(fitWith({ starts: 3 }).f).toBeCloseTo(whole.f, 12);
  expect(() => fitWith({ method: 'interior' })).toThrow(/takes no constraints/);
});

test('an idle constraint costs no fit from a rough start, and brings no false success', () => {
  const cases = fitCases().filter((_, k) => k % 7 === 0);
  const withIdle = (model, xs, ys, p0) =>
    curveFit(model, xs, ys, p0, { constraints: [{ matrix: p0.map(() => 1), upper: 1e60 }] });
  const [free, idle] = [curveFit, withIdle].map((fit) =>
    judgeAnswers(
      'boxmin',
      cases,
      cases.map((one) => answerOf(one, fit)),
    ).at(-1),
  );
  expect(idle).toMatchObject({ solved: free.solved, falseSuccesses: 0, flat: 0, wrongErrors: 0 });
});
