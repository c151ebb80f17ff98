// `leastSquares` on a sparse Jacobian.
import { type PoseGraph, poseGraphFit } from '../../examples/problems/pose-graph.js';
import {
  cholesky,
  dot,
  leastSquares,
  multiply,
  type SparseFitResult,
  type SparseMatrix,
  solveShifted,
  sparse,
} from '../../src/index.js';
import type { Attempt, Contest } from './contest.js';

const POSES = 3334;
/** The hand-written loop stops once a step gains less than this share of f. */
const LAST_GAIN = 1e-10;
const MOST_STEPS = 50;

/** Undamped steps on this package's own sparse calls, with no standard errors and no check of the answer. */
function gaussNewton({ x0, sparsity, residuals, jacobian }: PoseGraph): Attempt {
  const free = [...x0.keys()].slice(3);
  // Keeping the first product's pattern keeps its analysis.
  let pattern: SparseMatrix | undefined;
  return () => {
    const [x, values] = [x0.slice(), new Float64Array(sparsity.value.length)];
    for (let step = 0; step < MOST_STEPS; step++) {
      const r = residuals(x);
      jacobian(x, values);
      const J = sparsity.withValues(values);
      const g = multiply(J, r, { transposeA: true });
      const H = multiply(J, J, { transposeA: true });
      pattern ??= H;
      const d = solveShifted(pattern.withValues(H.value), g, { free }) as Float64Array;
      const f = dot(r, r) / 2;
      if (dot(g, d) < LAST_GAIN * f) return { f, converged: true };
      for (let i = 0; i < x.length; i++) x[i] -= d[i];
    }
    return { f: Number.NaN, converged: false };
  };
}

/** Only the callbacks of a fit, and as many factorizations of JᵀJ as it counts. */
function bareWork({ x0, sparsity, residuals, jacobian }: PoseGraph, fit: SparseFitResult): Attempt {
  const values = new Float64Array(sparsity.value.length);
  jacobian(x0, values);
  const J = sparsity.withValues(values);
  const identity = sparse(
    x0.length,
    x0.length,
    Array.from(x0, (_, i) => [i, i, 1]),
  );
  const H = multiply(J, J, { transposeA: true, add: identity });
  const factors = cholesky(H);
  return () => {
    for (let k = 0; k < fit.evaluations.f; k++) residuals(x0);
    for (let k = 0; k < fit.evaluations.gradient; k++) jacobian(x0, values);
    for (let k = 0; k < fit.factorizations; k++) factors.refactor(H);
    return fit;
  };
}

export function fitContests(): Contest[] {
  const graph = poseGraphFit(POSES);
  const { x0, anchor, sparsity, residuals, jacobian, edges, weights } = graph;
  const options = { lower: anchor, upper: anchor, sparsity };
  const own = (): SparseFitResult => leastSquares(residuals, x0, { ...options, jacobian });
  return [
    {
      problem: 'pose graph',
      n: x0.length,
      own,
      others: {
        'Gauss-Newton by hand': gaussNewton(graph),
        'its factorizations and callbacks alone': bareWork(graph, own()),
        differences: () => leastSquares(residuals, x0, options),
      },
      sciPy: ['least_squares', { x0: [...x0], weights, edges: edges.map(({ from, to, seen }) => [from, to, ...seen]) }],
    },
  ];
}
