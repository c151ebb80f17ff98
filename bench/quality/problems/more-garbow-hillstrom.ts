import { findReference } from '../check.js';
import { list, product, squares, sum, type Term, term, variables } from '../formula.js';
import { type Box, filled, type Problem, problem } from '../problem.js';
import { Tape } from '../tape.js';

// The 35 problems, data and minima of Moré, Garbow and Hillstrom, "Testing unconstrained optimization software" (1981).

const numbers = (text: string): number[] => text.trim().split(/\s+/).map(Number);

const BARD = numbers('.14 .18 .22 .25 .29 .32 .35 .39 .37 .58 .73 .96 1.34 2.10 4.39');
const GAUSSIAN = numbers('.0009 .0044 .0175 .0540 .1295 .2420 .3521 .3989 .3521 .2420 .1295 .0540 .0175 .0044 .0009');
const MEYER = numbers('34780 28610 23650 19630 16370 13720 11540 9744 8261 7030 6005 5147 4427 3820 3307 2872');
const KOWALIK_Y = numbers('.1957 .1947 .1735 .1600 .0844 .0627 .0456 .0342 .0323 .0235 .0246');
const KOWALIK_U = numbers('4 2 1 .5 .25 .167 .125 .1 .0833 .0714 .0625');
const OSBORNE_1 =
  numbers(`.844 .908 .932 .936 .925 .908 .881 .850 .818 .784 .751 .718 .685 .658 .628 .603 .580 .558 .538
  .522 .506 .490 .478 .467 .457 .448 .438 .431 .424 .420 .414 .411 .406`);
const OSBORNE_2 = numbers(`1.366 1.191 1.112 1.013 .991 .885 .831 .847 .786 .725 .746 .679 .608 .655 .616 .606 .602 .626
  .651 .724 .649 .649 .694 .644 .624 .661 .612 .558 .533 .495 .500 .423 .395 .375 .372 .391 .396 .405 .428 .429 .523
  .562 .607 .653 .672 .708 .633 .668 .645 .632 .591 .559 .597 .625 .739 .710 .729 .720 .636 .581 .428 .292 .162 .098
  .054`);

/** Residuals separated by semicolons. */
const each = (text: string, names: Record<string, Term> = {}): Term[] =>
  text.split(';').map((part) => term(part, names));

/** One residual for each i from 1 to m. */
const over = (m: number, text: string, names: (i: number) => Record<string, Term> = () => ({})): Term[] =>
  list(m, (k) => term(text, { i: k + 1, ...names(k + 1) }));

/** One residual for each variable x, whose neighbours are 0 past the ends. */
function banded(n: number, text: string): Term[] {
  const x = [0, ...variables(n), 0];
  return over(n, text, (i) => ({ before: x[i - 1], x: x[i], after: x[i + 1], h: 1 / (n + 1) }));
}

export function rosenbrock(n: number): Term[] {
  const x = variables(n);
  return list(n / 2, (k) => each('10 * (b - a^2); 1 - a', { a: x[2 * k], b: x[2 * k + 1] })).flat();
}

export function powellSingular(n: number): Term[] {
  return list(n / 4, (k) => {
    const [a, b, c, d] = variables(n).slice(4 * k);
    return each('a + 10 * b; sqrt(5) * (c - d); (b - 2 * c)^2; sqrt(10) * (a - d)^2', { a, b, c, d });
  }).flat();
}

function helicalValley(): Term[] {
  // The paper's angle, which runs from −π/2 to 3π/2, by the half-angle formula.
  const r = term('sqrt(x1^2 + x2^2)');
  return each('10 * (x3 - 10 * (0.25 - atan(x1 / (r + x2)) / pi)); 10 * (r - 1); x3', { r, pi: Math.PI });
}

function watson(n: number): Term[] {
  const x = variables(n);
  const polynomial = (weight: (j: number) => number): Term => sum(x.map((v, j) => term('w * v', { v, w: weight(j) })));
  const names = (i: number): Record<string, Term> => ({
    slope: polynomial((j) => j * (i / 29) ** (j - 1)),
    value: polynomial((j) => (i / 29) ** j),
  });
  return [...over(29, 'slope - value^2 - 1', names), ...each('x1; x2 - x1^2 - 1')];
}

function penaltyTwo(n: number): Term[] {
  const x = variables(n);
  const names = (i: number): Record<string, Term> => ({ a: x[i - 1], b: x[i] });
  return [
    ...each('x1 - 0.2; s - 1', { s: sum(x.map((v, j) => term('w * v^2', { v, w: n - j }))) }),
    ...over(n - 1, 'sqrt(1e-5) * (exp(b / 10) + exp(a / 10) - exp((i + 1) / 10) - exp(i / 10))', names),
    ...over(n - 1, 'sqrt(1e-5) * (exp(b / 10) - exp(-0.1))', names),
  ];
}

function integralEquation(n: number): Term[] {
  const x = variables(n);
  const cubes = banded(n, '(x + i * h + 1)^3');
  const t = (j: number): number => (j + 1) / (n + 1);
  const weight = (i: number, j: number): number => (t(Math.min(i, j)) * (1 - t(Math.max(i, j)))) / (2 * n + 2);
  return x.map((v, i) => sum([v, ...cubes.map((cube, j) => term('w * cube', { cube, w: weight(i, j) }))]));
}

function broydenBanded(n: number): Term[] {
  const links = banded(n, 'x * (1 + x)');
  return banded(n, 'x * (2 + 5 * x^2) + 1').map((own, i) =>
    term('own - rest', { own, rest: sum(links.filter((_, j) => j !== i && j >= i - 5 && j <= i + 1)) }),
  );
}

function brownAlmostLinear(n: number): Term[] {
  const x = variables(n);
  const total = sum(x);
  return [...over(n - 1, 'x + total - n - 1', (i) => ({ n, total, x: x[i - 1] })), term('p - 1', { p: product(x) })];
}

function chebyquad(n: number): Term[] {
  const rows = [filled(n, 1), banded(n, '2 * x - 1')];
  for (let k = 2; k <= n; k++)
    rows.push(rows[1].map((u, j) => term('2 * u * a - b', { u, a: rows[k - 1][j], b: rows[k - 2][j] })));
  return over(n, 's / n - area', (i) => ({ s: sum(rows[i]), n, area: i % 2 ? 0 : -1 / (i * i - 1) }));
}

type Definition = [name: string, residuals: Term[], x0: number[], published: number, near?: number[]];

function fixedSizes(): Definition[] {
  const peaks = 'x2 * exp(-(t - x9)^2 * x6) - x3 * exp(-(t - x10)^2 * x7) - x4 * exp(-(t - x11)^2 * x8)';
  const biggs = 'x3 * exp(-t * x1) - x4 * exp(-t * x2) + x6 * exp(-t * x5) - (exp(-t) - 5 * exp(-i) + 3 * exp(-4 * t))';
  const wood =
    '10 * (x2 - x1^2); 1 - x1; sqrt(90) * (x4 - x3^2); 1 - x3; sqrt(10) * (x2 + x4 - 2); (x2 - x4) / sqrt(10)';
  const gulf = over(20, 'exp(-exp(x3 * log(abs(25 + (-50 * log(i / 100))^(2 / 3) - x2))) / x1) - i / 100');
  return [
    ['Rosenbrock', rosenbrock(2), [-1.2, 1], 0],
    [
      'Freudenstein–Roth',
      each('x1 - 13 + ((5 - x2) * x2 - 2) * x2; x1 - 29 + ((x2 + 1) * x2 - 14) * x2'),
      [0.5, -2],
      0,
      [5, 4],
    ],
    ['Powell badly scaled', each('1e4 * x1 * x2 - 1; exp(-x1) + exp(-x2) - 1.0001'), [0, 1], 0],
    ['Brown badly scaled', each('x1 - 1e6; x2 - 2e-6; x1 * x2 - 2'), [1, 1], 0],
    ['Beale', over(3, 'y - x1 * (1 - x2^i)', (i) => ({ y: [1.5, 2.25, 2.625][i - 1] })), [1, 1], 0, [3, 0.5]],
    ['Jennrich–Sampson', over(10, '2 + 2 * i - exp(i * x1) - exp(i * x2)'), [0.3, 0.4], 124.362],
    ['helical valley', helicalValley(), [-1, 0, 0], 0],
    [
      'Bard',
      over(15, 'y - x1 - i / ((16 - i) * x2 + w * x3)', (i) => ({ y: BARD[i - 1], w: Math.min(i, 16 - i) })),
      [1, 1, 1],
      8.21487e-3,
    ],
    [
      'Gaussian',
      over(15, 'x1 * exp(-x2 * ((8 - i) / 2 - x3)^2 / 2) - y', (i) => ({ y: GAUSSIAN[i - 1] })),
      [0.4, 1, 0],
      1.12793e-8,
    ],
    [
      'Meyer',
      over(16, 'x1 * exp(x2 / (45 + 5 * i + x3)) - y', (i) => ({ y: MEYER[i - 1] })),
      [0.02, 4000, 250],
      87.9458,
      [0.0056, 6181, 345],
    ],
    ['Gulf', gulf, [5, 2.5, 0.15], 0, [50, 25, 1.5]],
    [
      'Box',
      over(10, 'exp(-i / 10 * x1) - exp(-i / 10 * x2) - x3 * (exp(-i / 10) - exp(-i))'),
      [0, 10, 20],
      0,
      [1, 10, 1],
    ],
    ['Powell singular', powellSingular(4), [3, -1, 0, 1], 0],
    ['Wood', each(wood), [-3, -1, -3, -1], 0],
    [
      'Kowalik–Osborne',
      over(11, 'y - x1 * (u^2 + u * x2) / (u^2 + u * x3 + x4)', (i) => ({ y: KOWALIK_Y[i - 1], u: KOWALIK_U[i - 1] })),
      [0.25, 0.39, 0.415, 0.39],
      3.07505e-4,
    ],
    [
      'Brown–Dennis',
      over(20, '(x1 + t * x2 - exp(t))^2 + (x3 + x4 * sin(t) - cos(t))^2', (i) => ({ t: i / 5 })),
      [25, 5, -5, -1],
      85822.2,
    ],
    [
      'Osborne 1',
      over(33, 'y - x1 - x2 * exp(-t * x4) - x3 * exp(-t * x5)', (i) => ({ y: OSBORNE_1[i - 1], t: 10 * (i - 1) })),
      [0.5, 1.5, -1, 0.01, 0.02],
      5.46489e-5,
      [0.375, 1.94, -1.46, 0.0129, 0.0221],
    ],
    ['Biggs', over(13, biggs, (i) => ({ t: i / 10 })), [1, 2, 1, 1, 1, 1], 0, [1, 10, 1, 5, 4, 3]],
    [
      'Osborne 2',
      over(65, `y - x1 * exp(-t * x5) - ${peaks}`, (i) => ({ y: OSBORNE_2[i - 1], t: (i - 1) / 10 })),
      [1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5],
      4.01377e-2,
      [1.31, 0.43, 0.63, 0.6, 0.75, 0.9, 1.37, 4.8, 2.4, 4.57, 5.68],
    ],
  ];
}

function freeSizes(): Definition[] {
  const n = 10;
  const x = variables(n);
  const total = sum(x);
  const arch = list(n, (j) => ((j + 1) / (n + 1)) * ((j + 1) / (n + 1) - 1));
  const weighted = banded(n, 'i * x');
  const cosines = sum(banded(n, 'cos(x)'));
  return [
    ['Watson 6', watson(6), filled(6, 0), 2.28767e-3],
    ['Watson 9', watson(9), filled(9, 0), 1.39976e-6],
    ['extended Rosenbrock', rosenbrock(n), list(n, (j) => (j % 2 ? 1 : -1.2)), 0],
    ['extended Powell', powellSingular(12), list(12, (j) => [3, -1, 0, 1][j % 4]), 0],
    [
      'penalty I',
      [...banded(n, 'sqrt(1e-5) * (x - 1)'), term('s - 0.25', { s: squares(x) })],
      list(n, (j) => j + 1),
      7.08765e-5,
    ],
    ['penalty II', penaltyTwo(n), filled(n, 0.5), 2.9366e-4],
    [
      'variably dimensioned',
      [...banded(n, 'x - 1'), ...each('s; s^2', { s: sum(banded(n, 'i * (x - 1)')) })],
      list(n, (j) => 1 - (j + 1) / n),
      0,
    ],
    [
      'trigonometric',
      over(n, 'n - cosines + i * (1 - cos(x)) - sin(x)', (i) => ({ n, cosines, x: x[i - 1] })),
      filled(n, 1 / n),
      0,
      filled(n, 0),
    ],
    ['Brown almost-linear', brownAlmostLinear(n), filled(n, 0.5), 0, filled(n, 1)],
    ['boundary value', banded(n, '2 * x - before - after + h^2 * (x + i * h + 1)^3 / 2'), arch, 0],
    ['integral equation', integralEquation(n), arch, 0],
    ['Broyden tridiagonal', banded(n, '(3 - 2 * x) * x - before - 2 * after + 1'), filled(n, -1), 0],
    ['Broyden banded', broydenBanded(n), filled(n, -1), 0],
    ['linear, full rank', over(20, 'x - total / 10 - 1', (i) => ({ total, x: x[i - 1] ?? 0 })), filled(n, 1), 10],
    ['linear, rank 1', list(20, (k) => k + 1).map(multiplesOf(sum(weighted))), filled(n, 1), 380 / 82],
    [
      'linear, rank 1 with zeros',
      list(20, (k) => k % 19).map(multiplesOf(sum(weighted.slice(1, -1)))),
      filled(n, 1),
      454 / 74,
    ],
    ['Chebyquad', chebyquad(8), list(8, (j) => (j + 1) / 9), 3.51687e-3],
  ];
}

const multiplesOf =
  (s: Term) =>
  (i: number): Term =>
    term('i * s - 1', { i, s });

export function freeProblems(): Problem[] {
  return [...fixedSizes(), ...freeSizes()].map(([name, residuals, x0, published, near = x0]) =>
    problem(name, squares(residuals), x0, { published, near }),
  );
}

export interface EquationSystem {
  readonly name: string;
  readonly x0: number[];
  f(x: Float64Array): Float64Array;
}

/** The paper's 14 systems of equations, in MINPACK's 22 sizes. Where a problem has more residuals, its gradient is the system. */
export function equationSystems(): EquationSystem[] {
  const named = (...names: string[]): Definition[] =>
    [...fixedSizes(), ...freeSizes()].filter(([name]) => names.includes(name));
  const definitions: Definition[] = [
    ...named('Rosenbrock', 'Powell singular', 'Powell badly scaled', 'Wood', 'helical valley', 'Watson 6', 'Watson 9'),
    ...[5, 6, 7, 8, 9].map((n): Definition => [`Chebyquad ${n}`, chebyquad(n), list(n, (j) => (j + 1) / (n + 1)), 0]),
    ...[10, 30, 40].map((n): Definition => [`Brown almost-linear ${n}`, brownAlmostLinear(n), filled(n, 0.5), 0]),
    ['integral equation 1', integralEquation(1), [-0.25], 0],
    ...named(
      'boundary value',
      'integral equation',
      'trigonometric',
      'variably dimensioned',
      'Broyden tridiagonal',
      'Broyden banded',
    ),
  ];
  return definitions.map(([name, residuals, x0]) => {
    const n = x0.length;
    const tapes = (residuals.length === n ? residuals : [squares(residuals)]).map((formula) => new Tape(formula, n));
    const f = (x: Float64Array): Float64Array => {
      if (residuals.length === n) return Float64Array.from(tapes, (tape) => tape.f(x));
      const gradient = new Float64Array(n);
      tapes[0].gradient(x, gradient);
      return gradient.map((entry) => entry / 2);
    };
    return { name, x0, f };
  });
}

/** A box around the start that stops every other variable a fifth of the way short of the free minimiser. */
function cutShort(x0: number[], minimizer: number[]): Box {
  const bound = (side: number): number[] =>
    x0.map((start, i) => {
      const move = minimizer[i] - start;
      return i % 2 === 0 && side * move > 0
        ? start + 0.8 * move
        : start + side * (3 * Math.abs(move) + 0.5 * Math.abs(start) + 0.1);
    });
  return { lower: bound(-1), upper: bound(1) };
}

export function boxedProblems(): Problem[] {
  return freeProblems().map((free) => {
    const { name, exact, x0, minimum } = free;
    const near = findReference(free).x;
    return { name, exact, x0, minimum, near, ...cutShort(x0, near) };
  });
}
