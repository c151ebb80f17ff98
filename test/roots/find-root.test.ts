import { describe, expect, test } from 'vitest';
import { randomSource } from '../../examples/problems/matrices.js';
import { alefeldPotraShi, impliedVolatilities, ratesOfReturn } from '../../examples/problems/roots.js';
import { findRoot } from '../../src/index.js';
import { expectError, range, total } from '../support/checks.js';

const { abs, cbrt, cos, exp, floor, fround, log, sin, sqrt, tan, tanh, PI, SQRT2 } = Math;
const NOW = 1.7e9;

/** Checks what holds for every call: the count, the value, and that f is called within the limits. */
function run(f, start, options = {}) {
  const xs = [];
  const watched = (x) => {
    xs.push(x);
    return f(x);
  };
  const result = findRoot(watched, start, options);
  const ends = Array.isArray(start) ? start : [-Number.MAX_VALUE, Number.MAX_VALUE];
  expect(Math.min(...xs)).toBeGreaterThanOrEqual(Math.max(Math.min(...ends), options.lower ?? -Infinity));
  expect(Math.max(...xs)).toBeLessThanOrEqual(Math.min(Math.max(...ends), options.upper ?? Infinity));
  expect(result).toMatchObject({ f: f(result.x), evaluations: xs.length, converged: result.status === 'converged' });
  return result;
}

function expectRoot(f, start, root, { within = 4 * Number.EPSILON * abs(root), ...options } = {}) {
  const result = run(f, start, options);
  expect(result.status, result.message).toBe('converged');
  expect(abs(result.x - root)).toBeLessThanOrEqual(within);
  return result;
}

/** The polynomial with these roots, multiplied out, so that cancellation makes it noisy. */
function expanded(roots) {
  const times = (terms, root) => [...terms, 0].map((term, k) => term - root * (terms[k - 1] ?? 0));
  const terms = roots.reduce(times, [1]);
  return (x) => terms.reduce((sum, term) => sum * x + term, 0);
}

const annuity = (price) => (rate) => (1 - (1 + rate) ** -10) / rate - price;
const annuityRate = (rate) => annuity(annuity(0)(rate));

describe('in a bracket', () => {
  test.each([
    ['a simple root', (x) => x * x - 2, [0, 2], SQRT2],
    ['reversed ends', (x) => x * x - 2, [2, 0], SQRT2],
    ['a root at the lower end', (x) => x - 1, [1, 3], 1],
    ['a root at the upper end', (x) => x - 3, [1, 3], 3],
    ['a ninth-order root at an end', (x) => x ** 9, [0, 1], 0],
    ['a noisy root at an end', expanded([1, 1, 1]), [1, 2], 1],
    ['a root just inside an end', sin, [PI, 4], PI],
    ['a bracket of one point', (x) => x - 1, [1, 1], 1],
    ['a root at 0', (x) => sin(x) + x ** 3, [-1, 3], 0],
    ['a root at 1e-300', (x) => x - 1e-300, [-1, 1], 1e-300],
    ['a steep root at 1e-300', (x) => cbrt(x) - 1e-100, [-1, 1], 1e-300],
    ['a wide bracket', (x) => log(1 + x) - 1, [0, 1e12], Math.E - 1],
    ['the widest bracket', (x) => Math.atan(x - 3), [-1e308, 1e308], 3],
    ['a huge root', (x) => x - 1.5e308, [-1.7e308, 1.7e308], 1.5e308],
    ['values that overflow', (x) => x ** 3 - 8, [-1e308, 1e308], 2],
    ['tiny values', (x) => 1e-290 * (x * x - 2), [0, 2], SQRT2],
    ['huge values', (x) => 8e307 * (x * x - 2), [0, 2], SQRT2],
    ['a triple root', (x) => (x * x - 2) ** 3, [0, 3], SQRT2],
    ['a ninth-order root', (x) => (x * x - 2) ** 9, [0, 3], SQRT2],
    ['a cube root', (x) => cbrt(x * x - 2), [0, 3], SQRT2],
    ['a steep step', (x) => tanh(1e9 * (x * x - 2)), [0, 3], SQRT2],
    ['a kink', (x) => (x * x - 2) * (x > SQRT2 ? 1e12 : 1e-12), [0, 3], SQRT2],
    ['an infinite end', (x) => log(x) - 1, [0, 5], Math.E],
    ['an undefined stretch', (x) => (abs(x - 2) < 1.5 ? NaN : x - 3.7), [0, 4], 3.7],
    ['an end that underflows', (x) => (x - 1) * exp(-x * x), [0, 100], 1],
    ['Unix times', (t) => sin((t - NOW) / 1e4) - 0.5, [NOW, NOW + 1e4], NOW + (1e4 * PI) / 6],
  ])('finds the last digit with %s', (_, f, bracket, root) => {
    expect(expectRoot(f, bracket, root).evaluations).toBeLessThan(100);
  });

  test.each([
    ['an expanded seventh power', expanded(Array(7).fill(1.1)), [0, 3], 1.1, 0.02],
    ["Wilkinson's polynomial", expanded(range(20).map((k) => k + 1)), [14.6, 15.5], 15, 0.1],
    ['float32 values', (x) => fround(exp(x)) - 2.1, [0, 2], log(2.1), 1e-7],
    ['a float32 argument', (x) => fround(x) ** 2 - 2, [0, 2], SQRT2, 2e-7],
    ['two ends that underflow', (x) => (x - 1) * exp(-x * x), [-100, 100], 1, 0],
    ['float32 values in a narrow bracket', (x) => fround(x * x) - 2.1, [1.449, 1.45], sqrt(2.1), 1e-7],
    ['a large float32 argument', (x) => fround(x) - 1e9 - 7, [0, 3e9], 1e9, 64],
    ['cancellation', (x) => exp(x) - 1 - 1e-10, [-1, 1], 1e-10, 3e-16],
    ['0 / 0 beside the root', annuityRate(0.05), [-0.5, 1], 0.05, 1e-14],
    ['0 / 0 at the root', (x) => (1 - cos(x)) / x, [-1, 2], 0, 2e-8],
  ])('finds a root to the rounding of f with %s', (_, f, bracket, root, within) => {
    expectRoot(f, bracket, root, { within });
  });

  test.each([
    ['1 / x', (x) => 1 / x, [-1, 2], 0, 'pole'],
    ['tan', tan, [1, 2], PI / 2, 'pole'],
    ['a weak pole on a slope', (x) => x * x - 2 + 1e-20 / (x * x - 2), [0, 2], SQRT2, 'pole'],
    ['a step', (x) => (x < 0.3 ? -1 : 1), [0, 1], 0.3, 'jumps'],
    ['a step at 0', (x) => (x < 0 ? -1 : 1), [-1e308, 1e308], 0, 'jumps'],
    ['a small jump on a slope', (x) => x - 0.3 + (x < 0.3 ? -1e-10 : 1e-10), [0, 1], 0.3, 'jumps'],
    ['a jump between cusps', (x) => cbrt(x - 0.3) + (x < 0.3 ? -1e-3 : 1e-3), [0, 1], 0.3, 'jumps'],
    ['a jump beside huge values', (x) => (x < 1 ? -1 : exp(50 * (x - 1))), [0, 10], 1, 'jumps'],
    ['a jump in Unix time', (t) => t - NOW + (t < NOW ? -0.1 : 0.1), [0, 2 * NOW], NOW, 'jumps'],
    ['a staircase', (x) => floor(x) - 2.5, [0, 1e12], 3, 'jumps'],
    ['a staircase of seconds', (t) => floor(t) - NOW - 0.5, [0, 2 * NOW], NOW + 1, 'jumps'],
    ['a staircase of days', (t) => floor(t / 86400) - 19700.5, [0, 2 * NOW], 19701 * 86400, 'jumps'],
  ])('finds no root in %s, and says where', (_, f, bracket, place, word) => {
    const { status, message, x } = run(f, bracket);
    expect([status, message]).toEqual(['no-root', expect.stringContaining(word)]);
    expect(abs(x - place)).toBeLessThanOrEqual(4 * Number.EPSILON * (place || 1e-290));
  });

  test.each([
    ['a gap', (x) => (abs(x - 1) < 0.1 ? NaN : x - 1), [0, 3], 'undefined'],
    ['x / |x|', (x) => x / abs(x), [-1, 2], 'undefined'],
    ['an underflow', (x) => exp(-x), [0, 750], 'underflow'],
    ['a saturation', (x) => 1 - tanh(x), [0, 50], 'underflow'],
  ])('finds no root in %s', (_, f, bracket, word) => {
    expect(run(f, bracket)).toMatchObject({ status: 'no-root', message: expect.stringContaining(word) });
  });

  test('tells noise from a jump wherever they are', () => {
    const random = randomSource(1);
    for (const k of range(200)) {
      const [root, size] = [2 + random(), 10 ** (-8 + 2 * random())];
      const noise = (x) => size * sin(1e18 * x);
      const jump = (x) => (x < root ? -size : size);
      const bracket = [0.5 * abs(random()), 4 + k];
      expectRoot((x) => x - root + noise(x), bracket, root, { within: 2 * size });
      expectRoot((x) => fround(fround(x) ** 3) - root ** 3, bracket, root, { within: 1e-6 });
      expectRoot(expanded([root, root, root]), bracket, root, { within: 1e-4 });
      expect(run((x) => x ** 3 - root ** 3 + jump(x), bracket).status).toBe('no-root');
      expect(run((x) => x ** 3 - root ** 3 + size / (x - root), bracket).status).toBe('no-root');
    }
  });

  test('is never much slower than bisection, whatever the order of the root', () => {
    for (const order of [0.2, 0.5, 0.8, 1.2, 1.5, 2, 3, 9]) {
      for (const root of [0.7, -1e-9, 3e20]) {
        const f = (x) => Math.sign(x - root) * abs(x - root) ** order;
        const halvings = Math.log2(2e25 / (Number.EPSILON * abs(root)));
        expect(expectRoot(f, [-1e25, 1e25], root).evaluations).toBeLessThan(1.5 * halvings);
      }
    }
  });

  test('solves the problems of Alefeld, Potra and Shi to neighbouring numbers', () => {
    const problems = alefeldPotraShi();
    expect(problems).toHaveLength(154);
    const calls = total(problems, ({ f, bracket }) => {
      const { x, converged, evaluations } = run(f, bracket);
      const beside = [1 - 0.6 * Number.EPSILON, 1 + 0.6 * Number.EPSILON].map((factor) => Math.sign(f(x * factor)));
      expect([converged, f(x) === 0 || beside.includes(-Math.sign(f(x)))]).toEqual([true, true]);
      return evaluations;
    });
    // SciPy 1.17's brentq takes this many at its default tolerance, which is looser.
    expect(calls).toBeLessThanOrEqual(2705);
  });

  test('finds implied volatilities and rates of return, from a guess too', () => {
    for (const { f, bracket, planted } of [...impliedVolatilities(100, 1), ...ratesOfReturn(100, 1)]) {
      expectRoot(f, bracket, planted, { within: 1e-6 });
      expectRoot(f, 0.1, planted, { within: 1e-6, lower: bracket[0] });
    }
  });

  test('keeps to the part within the bounds', () => {
    expectRoot((x) => x * x - 2, [-5, 5], SQRT2, { lower: 0 });
  });
});

describe('from a guess', () => {
  test.each([
    ['a near root', (x) => x * x - 2, 1, SQRT2],
    ['the nearer of two', (x) => x * x - 2, -1, -SQRT2],
    ['a guess that is the root', (x) => x - 1, 1, 1],
    ['a guess that is a noisy root', expanded([1, 1, 1]), 1, 1],
    ['a far root', (x) => x - 1e200, 0, 1e200],
    ['a tiny guess', (x) => x - 1, 1e-300, 1],
    ['a huge guess', (x) => x - 1, 1e300, 1],
    ['a guess on a bound', (x) => x * x - 2, 0, -SQRT2, { upper: 0 }],
    ['a guess outside the bounds', (x) => x * x - 2, -7, SQRT2, { lower: 0, upper: 9 }],
    ['a root on a bound', (x) => x - 2, 0, 2, { upper: 2 }],
    ['a root within rounding of a bound', sin, 3, PI, { lower: 1, upper: PI }],
    ['a guess where f is undefined', (x) => log(x) - 1, -5, Math.E],
    ['a root close to where f is undefined', (x) => log(x) + 40, 1, exp(-40), { within: 1e-31 }],
    ['a root where f ends', (x) => sqrt(2 - x * x), 1, SQRT2, { lower: 0 }],
    ['a root where f ends at 0', sqrt, 3, 0],
    ['an undefined stretch on the way', (x) => (abs(x - 3) < 2 ? NaN : x - 20), 0, 20],
    ['a narrow domain within bounds', (x) => sqrt(1 - (x - 50) ** 2) - 0.6, 0, 49.2, { lower: 0, upper: 99 }],
    ['0 / 0 on a bound', annuityRate(0.6), 0.1, 0.6, { lower: 0, within: 1e-14 }],
    ['0 / 0 at the guess', annuityRate(0.6), 0, 0.6, { within: 1e-14 }],
    ['a pole on the way', (x) => 1 / x - 2, -1, 0.5],
    ['the nearest of many, in Unix time', (t) => sin((t - NOW - 500) / 1e3), NOW, NOW + 500],
    ['a touching root at 0', (x) => x * x, 0.7, 0],
    ['a touching root between numbers', (x) => (x * x - 2) ** 2, 1, SQRT2],
    ['a noisy touching root', (x) => x * x - 2 * x + 1, 5.3, 1, { within: 1e-7 }],
    ['a touching root that noise hides', (x) => x * x - 2 * PI * x + PI * PI, 5.731786086689681, PI, { within: 1e-7 }],
    ['a domain near 0', (x) => Math.acos(x) - 1, 5.87, cos(1)],
    ['two roots next to where f ends', (x) => sqrt(x - 50) - (x - 50) - 0.21, 52.02, 50.49],
    ['two close roots', (x) => (x - 10) * (x - 10.000001), 0, 10],
    ['two close roots by a bound', (x) => (x - 0.01) * (x - 0.02), 0, 0.015, { lower: 0, within: 0.00501 }],
    ['a guess where f underflows', (x) => (x - 1) * exp(-x), 1000, 1],
    ['a stretch of zeros', (x) => Math.max(0, 1.3 - x), 0, 1.3],
    ['a guess in a stretch of zeros', (x) => Math.max(0, 1.3 - x), 7, 7],
    ['a step down to 0', (x) => Math.min(floor(x) - 4, 0), 0.3, 4],
    ['nothing but zeros', () => 0, 3, 3],
  ])('finds the root with %s', (_, f, guess, root, options = {}) => {
    expectRoot(f, guess, root, options);
  });

  test.each([
    ['x² + 1', (x) => x * x + 1, 'one sign'],
    ['a near miss', (x) => (x - 1) ** 2 + 1e-25, 'one sign'],
    ['a constant', () => 1, 'one sign'],
    ['a wave above 0', (x) => sin(x) + 1.001, 'one sign'],
    ['an end of f above 0', (x) => sqrt(x) + 1e-10, 'one sign'],
    ['exp(−x)', (x) => exp(-x), 'underflow'],
    ['a bell', (x) => 1e30 * exp(-x * x), 'underflow'],
    ['a logistic curve', (x) => 1 / (1 + exp(x)), 'underflow'],
    ['1 − tanh', (x) => 1 - tanh(x), 'underflow'],
    ['a difference that cancels', (x) => log(x + 1) - log(x), 'underflow'],
    ['a zero that ends in an overflow', (x) => sqrt(x * x + 1) - x, 'underflow'],
    ['a limit that turns into noise', (x) => (1 + 1 / x) ** x - Math.E, 'No root'],
    ['a constant that turns into noise', (x) => (x + 1) ** 2 - x * x - 2 * x, 'No root'],
    ['a sawtooth above 0', (x) => x - floor(x) + 0.1, 'No root'],
    ['a noisy near miss', (x) => x * x - 2 * x + 1 + 1e-14, 'one sign'],
    ['1 / x', (x) => 1 / x, 'pole'],
    ['poles without end', (x) => 1 / cos(x), 'pole'],
    ['a jump', (x) => x + (x < 0 ? -1 : 1), 'jumps'],
    ['NaN', () => NaN, 'NaN wherever'],
  ])('finds no root of %s', (_, f, word) => {
    const random = randomSource(2);
    for (const guess of [0, 1, ...range(20).map(() => 10 * random())]) {
      const result = run(f, guess);
      expect(result, `from ${guess}`).toMatchObject({ status: 'no-root', message: expect.stringContaining(word) });
      expect(result.evaluations).toBeLessThan(5000);
    }
  });

  test('without a root, x is where f came closest', () => {
    expect(run((x) => (x - 3) ** 2 + 1, 0).x).toBeCloseTo(3, 2);
    expect(run((x) => x - 5, 0, { upper: 2 })).toMatchObject({ status: 'no-root', x: 2 });
    expect(run((x) => x - 5, 0, { lower: 2, upper: 2 })).toMatchObject({ status: 'no-root', x: 2 });
    expect(run((x) => x, NOW, { lower: NOW, upper: NOW + 1e-6 })).toMatchObject({ status: 'no-root', x: NOW });
  });
});

test('a tolerance saves calls, and lets no pole or jump pass', () => {
  for (const f of [(x) => x ** 7 - 2, (x) => (x ** 7 - 2) ** 3]) {
    const { evaluations } = expectRoot(f, [0, 3], 2 ** (1 / 7), { tolerance: 1e-3, within: 1e-3 });
    expect(evaluations).toBeLessThan(run(f, [0, 3]).evaluations);
  }
  for (const tolerance of [1e-9, 1e-3, 10]) {
    expect(run(tan, [1, 2], { tolerance }).status).toBe('no-root');
    expect(run((x) => (x < 0.3 ? -1 : 1), [0, 1], { tolerance }).status).toBe('no-root');
  }
});

test('maxEvaluations is never exceeded, and an unfinished search claims nothing', () => {
  for (const [f, start] of [
    [(x) => x ** 3 - 2, [0, 5]],
    [(x) => x ** 3 - 2, 9],
    [tan, [1, 2]],
  ]) {
    const full = run(f, start);
    for (let maxEvaluations = 1; maxEvaluations < full.evaluations; maxEvaluations++) {
      expect(run(f, start, { maxEvaluations })).toMatchObject({
        status: 'max-evaluations',
        evaluations: maxEvaluations,
      });
    }
    expect(run(f, start, { maxEvaluations: full.evaluations })).toEqual(full);
  }
});

test('f may call findRoot, and its exception passes unchanged', () => {
  const cubeRoot = (y) => findRoot((x) => x ** 3 - y, 1).x;
  expectRoot((y) => cubeRoot(y) - 2, Object.freeze([1, 20]), 8, { within: 1e-14 });
  const error = new Error('mine');
  const fail = () => {
    throw error;
  };
  expect(() => findRoot(fail, 1)).toThrow(error);
});

test.each([
  [() => findRoot((x) => x * x + 1, [-1, 2]), RangeError, 'f(-1) is 2 and f(2) is 5'],
  [() => findRoot(log, [-1, 1.5]), RangeError, 'f(-1) is NaN and f(1.5) is 0.405'],
  [() => findRoot(1, 1), TypeError, 'f must be a function, got 1'],
  [() => findRoot(sin), TypeError, 'start must be a number or a bracket [a, b], got undefined'],
  [() => findRoot(sin, [1, 2, 3]), TypeError, 'got an array of length 3'],
  [() => findRoot(sin, NaN), RangeError, 'start must be a finite number, got NaN'],
  [() => findRoot(sin, [0, Infinity]), RangeError, 'start[1] must be a finite number, got Infinity'],
  [() => findRoot(sin, 1, 2), TypeError, 'options must be an object, got 2'],
  [() => findRoot(sin, 1, { lower: 2, upper: 1 }), RangeError, 'the bounds cross: lower is 2 and upper is 1'],
  [() => findRoot(sin, 1, { lower: [0] }), TypeError, 'lower must be a number or null, got an array'],
  [() => findRoot(sin, 1, { upper: NaN }), RangeError, 'upper must be a number or null, got NaN'],
  [() => findRoot(sin, [1, 4], { lower: 5 }), RangeError, 'the bracket [1, 4] lies outside the bounds'],
  [() => findRoot(sin, 1, { tolerance: -1 }), RangeError, 'tolerance must be a finite number of at least 0'],
  [() => findRoot(sin, 1, { maxEvaluations: 0 }), RangeError, 'maxEvaluations must be an integer of at least 1'],
  [() => findRoot(sin, 1, { tolerence: 1 }), TypeError, "did you mean 'tolerance'?"],
  [() => findRoot(sin, 1, { xtol: 1 }), TypeError, "'tolerance' is the absolute error of x"],
  [() => findRoot((x) => [x], 1), TypeError, 'f(1) must return a number, got an array of length 1'],
  [() => findRoot(() => undefined, [0, 1]), TypeError, 'f(0) must return a number, got undefined'],
  [() => findRoot(() => Promise.reject(new Error()), 1), TypeError, 'returned a promise: findRoot is synchronous'],
])('bad input %# to findRoot names its cause', expectError);
