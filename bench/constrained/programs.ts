// What preparing a quadratic program saves, and what a large one costs beside the factorization that it needs.
import { formatCount, formatRatio, formatTime, table } from '../../examples/table.js';
import { ldlt, minimizeQuadratic, quadraticProgram } from '../../src/index.js';
import { distance, maxAbs } from '../../src/vectors.js';
import { list } from '../quality/formula.js';
import { draws } from '../quality/problem.js';
import type { Settings } from '../settings.js';
import { timeByName } from '../timing.js';
import { controller, frontier, type Sequence } from './sequences.js';

const ASSETS = 200;
const VARIABLES = 600;
const EQUALITIES = 300;
/** Solutions must agree to this share of their largest entry. */
const ACCURACY = 1e-6;

export interface ProgramResults {
  /** Milliseconds for each solve. */
  sequences: { name: string; n: number; solves: number; times: Record<string, number> }[];
  equalities: { program: number; ldlt: number };
}

function checkAgree(name: string, x: Float64Array, expected: Float64Array): void {
  if (!(distance(x, expected) <= ACCURACY * maxAbs(expected))) throw new Error(`${name}: the solutions differ`);
}

function solveEach({ H, options, steps }: Sequence, solve: typeof minimizeQuadratic): () => Float64Array[] {
  const calls = steps.map(({ g, limits }) => {
    const constraints = options.constraints.map((entry, e) => ({ ...entry, ...limits?.constraints?.[e] }));
    return { g, options: { ...options, constraints } };
  });
  return () => calls.map((call) => solve(H, call.g, call.options).x);
}

/** The prepared time includes the preparation. */
function timeSequence(name: string, sequence: Sequence, { release }: Settings): ProgramResults['sequences'][number] {
  const { H, options, steps } = sequence;
  const runs = {
    prepared: () => {
      const program = quadraticProgram(H, options);
      return steps.map(({ g, limits }) => program.solve(g, limits).x);
    },
    single: solveEach(sequence, minimizeQuadratic),
    ...(release && { release: solveEach(sequence, release.minimizeQuadratic) }),
  };
  const expected = runs.single();
  for (const run of Object.values(runs)) for (const [k, x] of run().entries()) checkAgree(name, x, expected[k]);
  const times = Object.entries(timeByName(runs)).map(([way, time]) => [way, time / steps.length]);
  return { name, n: steps[0].g.length, solves: steps.length, times: Object.fromEntries(times) };
}

function timeEqualities(): ProgramResults['equalities'] {
  const { normal } = draws(1);
  const [n, order] = [VARIABLES, VARIABLES + EQUALITIES];
  const lower = list(order, (i) => list(Math.min(i + 1, n), (j) => normal() + (i === j ? n / 4 : 0)));
  const K = list(order, (i) => list(order, (j) => lower[Math.max(i, j)][Math.min(i, j)] ?? 0));
  const columns = (rows: number[][]): Float64Array => Float64Array.from(rows.flatMap((row) => row.slice(0, n)));
  const [H, matrix, flat] = [columns(K.slice(0, n)), columns(K.slice(n)), Float64Array.from(K.flat())];
  const [g, equal] = [list(n, normal), list(EQUALITIES, normal)];
  const runs = {
    program: () => minimizeQuadratic(H, g, { constraints: [{ matrix, equal }] }),
    ldlt: () => ldlt(flat),
  };
  const expected = runs.ldlt().solve([...g.map((slope) => -slope), ...equal]);
  checkAgree('equalities', runs.program().x, expected.subarray(0, n));
  return timeByName(runs);
}

export function programTables({ sequences, equalities }: ProgramResults): string {
  const rows = sequences.map(({ name, n, solves, times: { prepared, single } }) => [
    name,
    ...[n, solves].map(formatCount),
    ...[single, prepared].map(formatTime),
    formatRatio(single / prepared),
  ]);
  const cost = `${formatTime(equalities.program)}, which is ${formatRatio(equalities.program / equalities.ldlt)}`;
  return [
    table(['sequence', 'variables', 'solves', '`minimizeQuadratic`', '`quadraticProgram`', 'gain'], rows),
    `A program of ${VARIABLES} variables and ${EQUALITIES} equalities takes ${cost} the time of \`ldlt\` on its KKT matrix.`,
  ].join('\n\n');
}

export async function benchPrograms(settings: Settings): Promise<ProgramResults> {
  const ticks = controller((H, g, options) => minimizeQuadratic(H, g, options).x);
  const sequences = [timeSequence('controller', ticks, settings), timeSequence('frontier', frontier(ASSETS), settings)];
  const results = { sequences, equalities: timeEqualities() };
  settings.print(programTables(results));
  for (const { name, times } of sequences)
    if (times.release)
      settings.print(
        `The ${name}, prepared, is ${formatRatio(times.release / times.prepared)} as fast as the last release.`,
      );
  return results;
}
