// Models whose data lie just beyond a simpler model that they tend to. They have no minimum, and run away along a
// curved valley in which their terms cancel.
import { list, squares, sum, term } from '../formula.js';
import { type Details, draws, type Problem, problem, seedOf } from '../problem.js';
import { Tape } from '../tape.js';

export function limitProblems(seed: number): Problem[] {
  const { uniform, normal } = draws(seedOf(seed, 400));
  const rough = (x0: number[]): number[] => x0.map((value) => value * (0.7 + 0.6 * uniform()));
  const fit = (name: string, model: string, truth: (t: number) => number, x0: number[], box: Details = {}): Problem => {
    const ts = list(21, (i) => i / 10 - 1);
    const misses = ts.map((t) => term(`${model} - y`, { t, y: truth(t) + 0.005 * normal() }));
    return problem(name, squares(misses), rough(x0), { minimum: 'none', ...box });
  };
  const positive = (i: number): Details => ({ lower: list(3, (k) => (k === i ? 0 : -Infinity)) });
  const bendsUp = (t: number): number => 3 + 2 * t + 0.2 * t * t;
  // Points on an S, whose halves no arc can both follow.
  const halfWave = list(6, (k) => [k + 1, 0.3 * Math.sin(k + 1) + 0.02 * normal()]);
  const wave = halfWave.flatMap(([u, v]) => [1, -1].map((side) => ({ u: side * u, v: side * v })));
  // Counts that scatter less than Poisson's, for the negative binomial law.
  const counts = list(12, () => 3 + Math.floor(3 * uniform()));
  const mean = counts.reduce((total, y) => total + y, 0) / counts.length;
  const surprises = counts.flatMap((y) => [
    term('(x1 + y) * log(x1 + mean) - x1 * log(x1)', { y, mean }),
    ...list(y, (j) => term('-log(x1 + j)', { j })),
  ]);
  return [
    fit('rise that becomes a line', 'x1 - x2 * exp(-x3 * t)', bendsUp, [5, 3, 0.5], positive(2)),
    fit('logarithm that becomes a line', 'x1 + x2 * log(x3 + t + 1.5)', bendsUp, [1, 1, 1], positive(2)),
    fit('bell that becomes a parabola', 'x1 + x2 * exp(-((t / x3)^2))', (t) => 3 - t ** 2 - t ** 4 / 5, [1, 1, 1]),
    fit('wave that becomes a line', 'x1 + x2 * sin(x3 * t)', (t) => 1 + 2 * t + t ** 3 / 5, [1, 2, 1]),
    problem(
      'circle that becomes a line',
      squares(wave.map((point) => term('sqrt((u - x1)^2 + (v - x2)^2) - x3', point))),
      rough([1, 10, 10]),
      { minimum: 'none' },
    ),
    problem('dispersion that runs away', sum(surprises), rough([2]), { minimum: 'none', lower: 1e-6 }),
  ];
}

/** The same valleys, with a minimum that lies tens or hundreds of times further out than the start. */
export function farMinimumProblems(seed: number): Problem[] {
  const { uniform } = draws(seedOf(seed, 401));
  const ts = list(21, (i) => i / 10 - 1);
  const fit = (name: string, model: string, near: number[], x0: number[], box: Details = {}): Problem => {
    const valueAt = (t: number): number => new Tape(term(model, { t }), near.length).f(near);
    // A wiggle that none of the models can follow keeps the residuals from 0, and hardly moves the minimum.
    const misses = ts.map((t, k) => term(`${model} - y`, { t, y: valueAt(t) + 1e-5 * (-1) ** k }));
    const start = x0.map((value) => value * (0.7 + 0.6 * uniform()));
    return problem(name, squares(misses), start, { near, ...box });
  };
  const positive = { lower: [-Infinity, -Infinity, 0] };
  return [30, 200].flatMap((far) => [
    fit(`slow rise, ${far}`, 'x1 - x2 * exp(-x3 * t)', [3 + 2 * far, 2 * far, 1 / far], [5, 3, 0.5], positive),
    fit(`far logarithm, ${far}`, 'x1 + x2 * log(1 + (t + 1) / x3)', [1, 2 * far, far], [1, 1, 1], {
      lower: [-Infinity, -Infinity, 1e-3],
    }),
    fit(`late saturation, ${far}`, 'x1 * (t + 2) / (x2 + t + 2)', [2 * far, far], [1, 1], { lower: 0 }),
    fit(`wide bell, ${far}`, 'x1 + x2 * exp(-((t / x3)^2))', [3 - far, far, Math.sqrt(far)], [1, 1, 1]),
  ]);
}
