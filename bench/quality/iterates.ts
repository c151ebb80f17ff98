// Prints a hash of every run of the quality suites: of each point that a callback saw, and of the result.
// A score moves with any change of rounding, so it cannot show that a refactoring has changed nothing. These can.
import { createHash, type Hash } from 'node:crypto';
import { optionsFor } from '../../examples/problems/problem.js';
import { thesisProblems } from '../../examples/thesis/problems.js';
import { curveFit, type MinimizeOptions, type MinimizeResult, minimize } from '../../src/index.js';
import { constrainedKinds } from './constrained/problems.js';
import { restate, VARIANTS, type VariantName } from './constrained/variants.js';
import { FAMILIES } from './families.js';
import { fitCases } from './fit/cases.js';
import { answerOf } from './fit/suite.js';
import { runFamily } from './runner.js';

/** The suites use default options, so these run on the thesis's problems. */
const METHODS = ['ellipsoid', 'interior', 'projected-newton', 'projected-gradient'] as const;
const UNBOUNDED_METHODS = ['trust-region', 'levenberg-marquardt', 'newton'] as const;
const HESSIAN_RULES = ['l-bfgs', 'bfgs', 'sr1', 'finite-difference'] as const;

/** One fit in this many is run again under a limit on the sum of its parameters. */
const CONSTRAINED_FITS = 5;

/** The hashes of the runs that have not been printed yet. */
const digests: string[] = [];

function record<Result extends MinimizeResult>(solve: (hash: Hash) => Result): Result {
  const hash = createHash('sha256');
  try {
    const result = solve(hash);
    hash.update(JSON.stringify(Object.entries(result).sort(([a], [b]) => (a < b ? -1 : 1))));
    return result;
  } finally {
    digests.push(hash.digest('hex').slice(0, 16));
  }
}

const hashedMinimize = ((...[f, x0, options]: Parameters<typeof minimize>) =>
  record((hash) => minimize((x, g) => hash.update(x) && f(x, g), x0, options))) as typeof minimize;

const hashedFit = ((...[model, xs, ys, p0, options]: Parameters<typeof curveFit<number>>) =>
  record((hash) =>
    curveFit(model, xs, ys, p0, { ...options, onIteration: ({ x }) => void hash.update(x) }),
  )) as typeof curveFit;

function print(...name: (string | number)[]): void {
  console.log(`${digests.shift()} ${name.join(', ')}`);
}

for (const family of FAMILIES) {
  for (const run of runFamily({ minimize: hashedMinimize }, family))
    print(run.family, run.problem, run.supply, run.variant);
}
for (const [k, fit] of fitCases().entries()) {
  answerOf(fit, hashedFit);
  print('fit', k, fit.curve.name, fit.origin, fit.unit, fit.start);
}
for (const [k, fit] of fitCases().entries()) {
  if (k % CONSTRAINED_FITS !== 0) continue;
  const constraints = [{ matrix: fit.p0.map(() => 1), upper: fit.p0.reduce((sum, value) => sum + value) }];
  answerOf(fit, hashedFit, { constraints });
  print('constrained fit', k);
}
for (const problem of Object.values(constrainedKinds()).flat()) {
  for (const [seed, variant] of (Object.keys(VARIANTS) as VariantName[]).entries()) {
    const { f, start, options } = restate(problem, variant, seed, seed % 2 === 1);
    hashedMinimize(f, start, options);
    print('constrained', problem.name, variant);
  }
}
for (const problem of thesisProblems) {
  const variants: MinimizeOptions[] = [
    ...METHODS.map((method) => ({ method })),
    ...UNBOUNDED_METHODS.map((method) => ({ method, lower: null, upper: null })),
  ];
  for (const variant of variants) {
    for (const hessian of [problem.hessian, ...HESSIAN_RULES]) {
      hashedMinimize(problem.f, problem.x0, { ...optionsFor(problem), ...variant, hessian });
      print('thesis', problem.name, `${variant.method}`, typeof hessian === 'string' ? hessian : 'given');
    }
  }
}
