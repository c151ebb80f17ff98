import { formatCount, table } from '../../../examples/table.js';
import { minimizeQuadratic } from '../../../src/index.js';
import type { Settings } from '../../settings.js';
import { list } from '../formula.js';
import { CHANGES, optionsOf, restate } from './changes.js';
import { dot, type Fate, objectiveOf, type Planted, plantedProgram } from './planted.js';

const PROGRAMS = 1000;
const FATES: readonly Fate[] = ['converged', 'converged', 'converged', 'infeasible', 'unbounded'];
/** A minimum must be right to this much in the planted program's rows and f, beyond what a far origin rounds away. */
const ACCURACY = 1e-7;
const ORIGIN_ROUNDING = 1e-12;

export type ChangeName = keyof typeof CHANGES;

export interface ProgramQualityRow {
  change: string;
  runs: number;
  right: number;
  stalled: number;
  wrong: number;
}

function isMinimum(program: Planted, x: number[], origin: number): boolean {
  const error = ACCURACY + ORIGIN_ROUNDING * origin;
  const size = Math.max(1, ...x.map(Math.abs));
  return (
    Math.abs(objectiveOf(program, x) - program.best) <= error * (size + Math.abs(program.best)) &&
    program.limits.every(({ lower, upper }, k) => {
      const value = dot(program.A[k], x);
      return value >= lower - error && value <= upper + error;
    })
  );
}

/** One in ten has up to 40 variables, and the others up to 12. Every third that has a minimum is linear. */
export function runProgram(
  change: ChangeName,
  index: number,
  solve = minimizeQuadratic,
): 'right' | 'stalled' | 'wrong' {
  const seed = 7919 * (index + 1);
  const program = plantedProgram(seed, FATES[index % FATES.length], index % 11 ? 12 : 40, index % 3 === 0);
  const stated = restate(program, CHANGES[change], seed);
  const { x, status } = solve(stated.H, stated.g, optionsOf(stated));
  if (status === 'stalled' || status === 'max-iterations') return 'stalled';
  const isRight =
    status === program.fate && (status !== 'converged' || isMinimum(program, stated.restore([...x]), stated.origin));
  return isRight ? 'right' : 'wrong';
}

export function programQualityTable(rows: ProgramQualityRow[]): string {
  return table(
    ['programs', 'runs', 'right', 'stalled', 'wrong status'],
    rows.map(({ change, runs, right, stalled, wrong }) => [change, ...[runs, right, stalled, wrong].map(formatCount)]),
  );
}

export async function benchProgramQuality({ seed, print }: Settings): Promise<ProgramQualityRow[]> {
  const rows = (Object.keys(CHANGES) as ChangeName[]).map((change) => {
    const outcomes = list(PROGRAMS, (k) => runProgram(change, seed * PROGRAMS + k));
    const count = (wanted: string): number => outcomes.filter((outcome) => outcome === wanted).length;
    return { change, runs: PROGRAMS, right: count('right'), stalled: count('stalled'), wrong: count('wrong') };
  });
  print(programQualityTable(rows));
  return rows;
}
