// The test problems and printed runs of F. M. P. Raupp, "Um Algoritmo de Minimização Usando um Método de
// Região de Confiança com Formato Elipsoidal para Problemas de Programação Não Linear com Variáveis
// Canalizadas", MSc thesis, COPPE/UFRJ, 1991.
import { type MinimizeOptions, minimize } from '../../src/index.js';
import { optionsFor, type Problem } from '../problems/problem.js';
import * as functions from './functions.js';
import tables from './tables.json' with { type: 'json' };

/** fE is the interior method, fB projected Newton, and fG projected steepest descent. */
export type Column = 'fE' | 'fB' | 'fG';

/** The settings that reproduce each column. */
export const CONFIGURATIONS = {
  'interior, sphere, eager': { column: 'fE', options: { method: 'interior', region: 'sphere', release: 'eager' } },
  'interior, sphere, stationary': {
    column: 'fE',
    options: { method: 'interior', region: 'sphere', release: 'stationary' },
  },
  'projected-newton': { column: 'fB', options: { method: 'projected-newton' } },
  'projected-gradient': { column: 'fG', options: { method: 'projected-gradient' } },
} as const satisfies Record<string, { column: Column; options: MinimizeOptions }>;

export interface ThesisProblem extends Problem {
  readonly title: string;
  /** The true constrained minimum, which most printed runs stop short of, then any other local minima. */
  readonly minima: number[];
  /** f by iteration, as printed. */
  readonly printed: Record<Column, Partial<Record<string, number>>>;
  /** How many rows each configuration matches. Later rows carry slips or rounding of the 1991 program. */
  readonly rowsReproduced: Record<keyof typeof CONFIGURATIONS, number>;
}

export const thesisProblems: ThesisProblem[] = tables.map(({ objective, ...facts }) => ({
  ...facts,
  // biome-ignore lint/performance/noDynamicNamespaceImportAccess: all of them are used
  ...functions[objective as keyof typeof functions],
}));

/** f at the start and after each iteration, like a printed column. */
export function valuesByIteration(problem: Problem, options: MinimizeOptions): number[] {
  const values = [problem.f(problem.x0)];
  minimize(problem.f, problem.x0, { ...optionsFor(problem), ...options, onIteration: ({ f }) => values.push(f) });
  return values;
}

/** Whether f matches a printed value to its last digit. */
export function matchesPrinted(f: number, printed: number): boolean {
  return Math.abs(f - printed) <= 2e-6 + 2e-8 * Math.abs(printed);
}
