export const BOUNDED_METHODS = ['ellipsoid', 'interior', 'projected-newton', 'projected-gradient'];
export const FREE_METHODS = ['trust-region', 'levenberg-marquardt', 'newton'];
export const METHODS = [...BOUNDED_METHODS, ...FREE_METHODS];

export const rosenbrock = {
  f: ([a, b]) => 100 * (b - a * a) ** 2 + (1 - a) ** 2,
  gradient: ([a, b]) => [-400 * a * (b - a * a) - 2 * (1 - a), 200 * (b - a * a)],
  hessian: ([a, b]) => [1200 * a * a - 400 * b + 2, -400 * a, -400 * a, 200],
};

/** (x − centre)² */
export const parabola = (centre) => ({
  f: ([x]) => (x - centre) ** 2,
  gradient: ([x]) => [2 * (x - centre)],
  hessian: () => [2],
});

/** times·f(x / units) + plus */
export function inUnits({ f, gradient, hessian }, { times = 1, plus = 0, units = [1, 1] }) {
  const plain = (x) => x.map((value, i) => value / units[i]);
  const n = units.length;
  return {
    f: (x) => times * f(plain(x)) + plus,
    gradient: (x) => gradient(plain(x)).map((value, i) => (times * value) / units[i]),
    hessian: (x) => hessian(plain(x)).map((value, k) => (times * value) / (units[k % n] * units[Math.floor(k / n)])),
  };
}

/** The same callbacks, which now throw if they see a point outside the box. */
export function fenced(callbacks, { lower = -Infinity, upper = Infinity }) {
  const fence = (callback) => (x, out) => {
    if (
      !x.every((value, i) => value >= (lower[i] ?? lower) && value <= (upper[i] ?? upper) && Number.isFinite(value))
    ) {
      throw new Error(`called outside the box, at ${x}`);
    }
    return callback(x, out);
  };
  return Object.fromEntries(['f', 'gradient', 'hessian'].map((name) => [name, fence(callbacks[name])]));
}

/** What the user supplies, from most to least. */
export const SUPPLIES = {
  'gradient and Hessian': ({ gradient, hessian }) => ({ gradient, hessian }),
  gradient: ({ gradient }) => ({ gradient }),
  'f alone': () => ({}),
};
