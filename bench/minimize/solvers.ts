// Each solver first runs freely, to find the budget at which it reaches the target; it is then timed with that budget.

import { type HessianRule, type MinimizeOptions, minimize } from '../../src/index.js';
import { loadPeer, readPeerFile, runPeerScript } from '../peer.js';
import type { Problem } from './problems.js';

export interface Solver {
  readonly name: string;
  readonly takesBounds: boolean;
  /** Solves within a budget, in whatever unit `budgetFor` counts. */
  solve(problem: Problem, budget: number): ArrayLike<number>;
  /** The budget that just reaches f ≤ target. Without it the solver runs to its own end. */
  budgetFor?(problem: Problem, target: number): number;
}

export const AMPLE = 100_000;

export function boxmin(
  name: string,
  rule: HessianRule | 'exact',
  backend: MinimizeOptions['backend'],
  stopsItself = false,
): Solver {
  const run = (
    { f, x0, lower, upper, gradient, hessian }: Problem,
    maxIterations: number,
    onIteration?: MinimizeOptions['onIteration'],
  ) =>
    minimize(f, x0, {
      lower,
      upper,
      gradient,
      hessian: rule === 'exact' ? hessian : rule,
      backend,
      maxIterations,
      onIteration,
    });
  return {
    name,
    takesBounds: true,
    solve: (problem, budget) => run(problem, budget).x,
    ...(!stopsItself && { budgetFor: (problem, target) => run(problem, AMPLE, ({ f }) => f <= target).iterations }),
  };
}

/** Peers that want a plain array get one; it need not be copied. */
function gradientArray(problem: Problem): (x: number[]) => number[] {
  return (x) => {
    const g = new Array<number>(x.length).fill(0);
    problem.gradient(x, g);
    return g;
  };
}

function withGradient(problem: Problem): (x: ArrayLike<number>, g: Float64Array | null) => number {
  return (x, g) => (g ? problem.fWithGradient(x, g) : problem.f(x));
}

interface Fmin {
  conjugateGradient(
    f: ReturnType<typeof withGradient>,
    x0: number[],
    options: { maxIterations: number; history?: object },
  ): { x: number[] };
}

function fmin(): Solver {
  const { conjugateGradient } = runPeerScript<Fmin>(readPeerFile('fmin').toString());
  return {
    name: 'fmin',
    takesBounds: false,
    solve: (problem, maxIterations) => conjugateGradient(withGradient(problem), problem.x0, { maxIterations }).x,
    budgetFor(problem, target) {
      let above = 0;
      const history = { push: ({ fx }: { fx: number }): number => (above += fx > target ? 1 : 0) };
      conjugateGradient(withGradient(problem), problem.x0, { maxIterations: AMPLE, history });
      return above;
    },
  };
}

interface Numeric {
  uncmin(
    f: Problem['f'],
    x0: number[],
    tolerance: number,
    gradient: (x: number[]) => number[],
    maxIterations: number,
    stop?: (iteration: number, x: number[], f: number) => boolean,
  ): { solution: number[]; iterations: number };
}

async function uncmin(): Promise<Solver> {
  const numeric = await loadPeer<Numeric>('numeric');
  return {
    name: 'numeric',
    takesBounds: false,
    solve: (problem, budget) => numeric.uncmin(problem.f, problem.x0, 0, gradientArray(problem), budget).solution,
    budgetFor: (problem, target) =>
      numeric.uncmin(problem.f, problem.x0, 0, gradientArray(problem), AMPLE, (_k, _x, f) => f <= target).iterations,
  };
}

interface OptimizationJs {
  minimize_L_BFGS(f: Problem['f'], gradient: (x: number[]) => number[], x0: number[]): { argument: number[] };
}

/** It has no options, so it runs to its own end. */
async function optimizationJs(): Promise<Solver> {
  const library = await loadPeer<OptimizationJs>('optimization-js');
  return {
    name: 'optimization-js',
    takesBounds: false,
    solve: (problem) => library.minimize_L_BFGS(problem.f, gradientArray(problem), problem.x0).argument,
  };
}

interface Nlopt {
  ready: Promise<void>;
  Algorithm: { LD_LBFGS: object };
  GC: { flush(): void };
  Optimize: new (
    algorithm: object,
    n: number,
  ) => {
    setLowerBounds(bounds: number[]): void;
    setUpperBounds(bounds: number[]): void;
    setMaxeval(count: number): void;
    setMinObjective(f: ReturnType<typeof withGradient>, tolerance: number): void;
    optimize(x0: number[]): { x: number[] };
  };
}

async function nlopt(): Promise<Solver> {
  // As published it keeps a view of its heap that the heap's first growth detaches.
  const source = readPeerFile('nlopt-js')
    .toString()
    .replace('w.HEAPF64=A.HEAPF64', 'Object.defineProperty(w,"HEAPF64",{get:()=>A.HEAPF64})');
  const library = runPeerScript<Nlopt>(source);
  await library.ready;
  function run({ x0, lower, upper }: Problem, f: ReturnType<typeof withGradient>, budget: number): number[] {
    library.GC.flush();
    const optimizer = new library.Optimize(library.Algorithm.LD_LBFGS, x0.length);
    if (lower.some(Number.isFinite)) optimizer.setLowerBounds(lower);
    if (upper.some(Number.isFinite)) optimizer.setUpperBounds(upper);
    optimizer.setMaxeval(budget);
    optimizer.setMinObjective(f, 1e-15);
    return optimizer.optimize(x0).x;
  }
  return {
    name: 'nlopt-js',
    takesBounds: true,
    solve: (problem, budget) => run(problem, withGradient(problem), budget),
    budgetFor(problem, target) {
      const values: number[] = [];
      const f = withGradient(problem);
      run(problem, (x, g) => values[values.push(f(x, g)) - 1], AMPLE);
      return values.findIndex((value) => value <= target) + 1 || AMPLE;
    },
  };
}

export async function peerSolvers(): Promise<Solver[]> {
  return [fmin(), await uncmin(), await optimizationJs(), await nlopt()];
}
