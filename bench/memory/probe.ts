// Measures one call's memory in a process of its own: node --expose-gc probe.js KIND SIZE
import { backwardError, definiteMatrix, multiply, randomVector } from '../../examples/problems/matrices.js';
import { curveFit, inverse, ldlt } from '../../src/index.js';
import { spectrumProblem } from '../fit/problems.js';

export interface Footprint {
  /** Array buffers and WebAssembly memory that the call added, its result and its garbage included. */
  addedBytes: number;
  /** The rise of the process's resident size, which also counts compiled code and the heap. */
  residentBytes: number;
  ms: number;
}

/** Given a size, prepares the input and returns the call, which returns the check of its result. */
type Job = (size: number) => () => () => boolean;

function matrixJob(solver: (A: Float64Array) => (b: Float64Array) => Float64Array): Job {
  return (n) => {
    const [A, b] = [definiteMatrix(n), randomVector(n, 2)];
    return () => {
      const solve = solver(A);
      return () => backwardError(A, solve(b), b) < 1e-13;
    };
  };
}

const JOBS = {
  ldlt: matrixJob((A) => {
    const factors = ldlt(A);
    return (b) => factors.solve(b);
  }),
  inverse: matrixJob((A) => {
    const X = inverse(A);
    return (b) => multiply(X, b);
  }),
  curveFit: (points) => {
    const { model, xs, ys, p0 } = spectrumProblem(points);
    return () => {
      const { converged } = curveFit(model, xs, ys, p0);
      return () => converged;
    };
  },
} satisfies Record<string, Job>;

export type Kind = keyof typeof JOBS;

const [kind, size] = [process.argv[2] as Kind, Number(process.argv[3])];
// Compiling the kernels is not the call's cost.
ldlt(definiteMatrix(20));
const call = JOBS[kind](size);
for (let k = 0; k < 3; k++) globalThis.gc?.();

const before = process.memoryUsage();
const start = performance.now();
const isRight = call();
const ms = performance.now() - start;
const after = process.memoryUsage();
const footprint: Footprint = {
  ms,
  addedBytes: after.external - before.external,
  residentBytes: after.rss - before.rss,
};
if (!isRight()) throw new Error(`${kind} gave a wrong result at size ${size}`);
console.log(JSON.stringify(footprint));
