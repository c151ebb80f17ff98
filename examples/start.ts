// Solves the thesis's 14 problems and a large dense one, on WebAssembly and on TypeScript.
import { backends, type MinimizeResult, minimize } from '../src/index.js';
import { denseProblem } from './problems/dense.js';
import { optionsFor } from './problems/problem.js';
import { formatRatio, formatTime, table } from './table.js';
import { thesisProblems } from './thesis/problems.js';
import { timeSideBySide } from './timing.js';

const [fastest] = backends();
const rows = [...thesisProblems, denseProblem(1000)].map((problem) => {
  const runs = [fastest, 'ts' as const].map((backend) => {
    const options = { ...optionsFor(problem), backend };
    return (): MinimizeResult => minimize(problem.f, problem.x0, options);
  });
  const [result, reference] = runs.map((run) => run());
  if (
    !result.converged ||
    !reference.converged ||
    Math.abs(result.f - reference.f) > 1e-8 * Math.max(1, Math.abs(result.f))
  ) {
    throw new Error(
      `${problem.name}: ${fastest} gave ${result.f} (${result.status}), ts gave ${reference.f} (${reference.status})`,
    );
  }
  const [fast, slow] = timeSideBySide(runs, 12);
  return [
    problem.name,
    problem.x0.length,
    result.f.toFixed(8),
    result.iterations,
    formatTime(fast),
    formatTime(slow),
    formatRatio(slow / fast),
  ];
});
console.log(table(['problem', 'n', 'minimum', 'iterations', fastest, 'ts', 'speed-up'], rows));
console.log("\nTimes include the callbacks. For the tiniest problems the default backend, 'auto', picks ts.");
