// The default backend on this Node beside that on the one that NEWEST_NODE names, which has FMA, and beside OpenBLAS.
import { execFileSync } from 'node:child_process';
import { formatRatio, table } from '../../examples/table.js';
import type { SelfTimed } from '../../examples/timing.js';
import { QUOTED_ORDER } from '../report/contests.js';
import type { Settings } from '../settings.js';
import { timeByName } from '../timing.js';
import { checkAnswer, checkedSystem, makeProblem, type Operation, type Problem, SHIFT } from './contender.js';
import { openBlasJob } from './openblas.js';

/** Each batch is a new process, whose first calls warm it up. */
const CALLS = 8;
const ROUNDS = 3;

/** What is timed, and the solution that its `result` gives. */
const CALLS_BY_OPERATION: { [operation in Operation]?: [string, string] } = {
  factor: ['ldlt(A)', 'result.solve(b)'],
  'shifted solve': [`solveShifted(A, b, { shift: ${SHIFT} })`, 'result'],
  'general solve': ['solve(A, b)', 'result'],
};

export interface NewestRow {
  operation: Operation;
  node: string;
  ms: number;
  newestMs: number;
  openBlasMs?: number;
}

const script = (n: number, [call, solution]: [string, string]): string => `
  import { readFileSync } from 'node:fs';
  import { ldlt, solve, solveShifted } from './dist/index.js';
  const input = new Float64Array(new Uint8Array(readFileSync(0)).buffer);
  const [b, A] = [input.subarray(0, ${n}), input.subarray(${n})];
  let [ms, result] = [Infinity];
  for (let k = 0; k < ${CALLS}; k++) {
    const start = performance.now();
    result = ${call};
    ms = Math.min(ms, performance.now() - start);
  }
  console.log(JSON.stringify({ ms, x: [...${solution}] }));`;

function jobOn(node: string, operation: Operation, problem: Problem, calls: [string, string]): SelfTimed {
  const input = Buffer.concat([problem.b, problem.A].map(({ buffer }) => new Uint8Array(buffer)));
  const system = checkedSystem(operation, problem);
  return {
    timeBatch() {
      const { ms, x } = JSON.parse(
        execFileSync(node, ['--input-type=module', '-e', script(problem.n, calls)], { input, encoding: 'utf8' }),
      );
      checkAnswer(node, operation, system, x);
      return ms;
    },
  };
}

export function newestTable(rows: NewestRow[]): string {
  return table(
    [`Node ${rows[0].node}, n = ${QUOTED_ORDER}`, 'speed / Node 20', 'speed / OpenBLAS'],
    rows.map(({ operation, ms, newestMs, openBlasMs }) => [
      operation,
      formatRatio(ms / newestMs),
      openBlasMs === undefined ? '–' : formatRatio(openBlasMs / newestMs),
    ]),
  );
}

export async function benchNewestNode({ peers, print }: Settings): Promise<NewestRow[] | undefined> {
  const { NEWEST_NODE } = process.env;
  if (!NEWEST_NODE) return void print('Skipped: it needs the path of the newest Node in NEWEST_NODE.');
  const node = execFileSync(NEWEST_NODE, ['-p', 'process.versions.node'], { encoding: 'utf8' }).trim();
  const rows = Object.entries(CALLS_BY_OPERATION).map(([name, calls]) => {
    const operation = name as Operation;
    const problem = makeProblem(operation, QUOTED_ORDER);
    const system = checkedSystem(operation, problem);
    const native = peers ? openBlasJob(operation, system.A, system.b) : null;
    if (native) checkAnswer('OpenBLAS', operation, system, native.solution);
    const [ms, newestMs] = [process.execPath, NEWEST_NODE].map((path) => jobOn(path, operation, problem, calls));
    return { operation, node, ...timeByName({ ms, newestMs, ...(native && { openBlasMs: native }) }, ROUNDS) };
  });
  print(newestTable(rows));
  return rows;
}
