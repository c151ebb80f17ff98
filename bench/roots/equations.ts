// solveEquations: the published systems beside SciPy's fsolve, and a dragged linkage beside a hand-written Newton loop.
import { linkage } from '../../examples/problems/linkage.js';
import { formatLead, formatTime, table } from '../../examples/table.js';
import { multiply, solve, solveEquations } from '../../src/index.js';
import { hasSciPy, type Python, startPython } from '../python.js';
import { type EquationSystem, equationSystems } from '../quality/problems/more-garbow-hillstrom.js';
import type { Settings } from '../settings.js';
import { timeSideBySide } from '../timing.js';

/** A system is solved if no residual is above the first, and a success is false if one is above the second. */
const SOLVED = 1e-8;
const FALSE = 1e-6;
const JOINTS = 50;
const FRAMES = 60;
/** Where the hand-written loop stops. */
const NEWTON_TOLERANCE = 1e-10;
const MOST_STEPS = 50;

type Solver = (system: EquationSystem) => { x: ArrayLike<number>; converged: boolean };

interface SystemRow {
  solver: string;
  runs: number;
  solved: number;
  falseSuccesses: number;
  /** The median, over the solved. */
  calls: number;
}

export interface EquationResults {
  systems: SystemRow[];
  /** For a frame: its time, and how far the joints move. */
  drags: { solver: string; ms: number; travel: number }[];
}

const largest = (r: Float64Array): number => Math.max(...r.map(Math.abs));

export const ownSolver: Solver = ({ f, x0 }) => solveEquations(f, x0);

/** It calls the very same f. JSON has no infinity, so values travel as text. */
function fsolve(python: Python): Solver {
  return ({ f, x0 }) => {
    let answer = python.ask<{ x: string[]; converged?: boolean }>({ x0 });
    while (answer.converged === undefined)
      answer = python.ask({ f: Array.from(f(Float64Array.from(answer.x, Number)), String) });
    return { x: answer.x.map(Number), converged: answer.converged };
  };
}

/** From 1, 10 and 100 times each start. As in the paper, a start of 0 becomes that factor. */
export function judgeSystems(solver: string, solveOne: Solver): SystemRow {
  const runs = equationSystems().flatMap(({ name, f, x0 }) =>
    [1, 10, 100].map((factor) => {
      let calls = 0;
      const counted = (x: Float64Array): Float64Array => {
        calls++;
        return f(x);
      };
      const start = x0.map((value) => (factor > 1 && !x0.some(Boolean) ? factor : factor * value));
      const { x, converged } = solveOne({ name, f: counted, x0: start });
      return { converged, calls, residual: largest(f(Float64Array.from(x))) };
    }),
  );
  const calls = runs.filter(({ residual }) => residual <= SOLVED).map((run) => run.calls);
  const falseSuccesses = runs.filter(({ converged, residual }) => converged && !(residual <= FALSE)).length;
  return {
    solver,
    runs: runs.length,
    solved: calls.length,
    falseSuccesses,
    calls: calls.sort((a, b) => a - b)[calls.length >> 1],
  };
}

function dragLinkage(): EquationResults['drags'] {
  const { x0, equations, jacobian, targetAt } = linkage(JOINTS);
  const [m, n] = [JOINTS + 2, x0.length];
  const J = new Float64Array(m * n);
  type Step = (f: (x: Float64Array) => Float64Array, from: Float64Array) => Float64Array;
  const newton: Step = (f, from) => {
    let x = from;
    for (let step = 0, r = f(x); step < MOST_STEPS && largest(r) > NEWTON_TOLERANCE; step++, r = f(x)) {
      jacobian(x, J.fill(0));
      const y = solve(multiply(J, J, { transposeB: true, columns: m }), r);
      x = multiply(J, y, { transposeA: true, columns: 1, times: -1, add: x });
    }
    return x;
  };
  const steps: Record<string, Step> = {
    '`solveEquations`': (f, from) => solveEquations(f, from, { jacobian }).x,
    'Newton by hand': newton,
  };
  const drag = (step: Step): Float64Array[] => {
    const path = [x0];
    for (let frame = 1; frame <= FRAMES; frame++) path.push(step(equations(targetAt(frame)), path[frame - 1]));
    return path;
  };
  const travels = Object.entries(steps).map(([solver, step]) =>
    drag(step).reduce((sum, x, frame, path) => {
      if (!(largest(equations(targetAt(frame))(x)) <= SOLVED)) throw new Error(`${solver} misses frame ${frame}`);
      return frame === 0 ? 0 : sum + Math.hypot(...x.map((value, i) => value - path[frame - 1][i]));
    }, 0),
  );
  const times = timeSideBySide(Object.values(steps).map((step) => () => drag(step)));
  return Object.keys(steps).map((solver, k) => ({ solver, ms: times[k] / FRAMES, travel: travels[k] / FRAMES }));
}

export function equationTables({ systems, drags }: EquationResults): string {
  return [
    table(
      ['solver', 'runs', 'solved', 'false successes', 'median calls'],
      systems.map(({ solver, runs, solved, falseSuccesses, calls }) => [solver, runs, solved, falseSuccesses, calls]),
    ),
    table(
      ['a frame of the linkage', 'time', 'speed', 'move of the joints'],
      drags.map(({ solver, ms, travel }) => [solver, formatTime(ms), formatLead(drags[1].ms / ms), travel.toFixed(5)]),
    ),
  ].join('\n\n');
}

export async function benchEquations({ peers, print }: Settings): Promise<EquationResults> {
  const systems = [judgeSystems('`solveEquations`', ownSolver)];
  if (peers && hasSciPy())
    systems.push(judgeSystems("SciPy's `fsolve`", fsolve(startPython('bench/roots/fsolve.py', 1))));
  const results = { systems, drags: dragLinkage() };
  print(equationTables(results));
  return results;
}
