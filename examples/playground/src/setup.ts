// What the visitor has typed for a problem. It is kept as text, so that a field that is wrong survives too.
import { thesisProblems } from '../../thesis/problems.js';

export const FORMULA = 'formula';
export const COLUMNS = ['lower', 'upper', 'start'] as const;

export type Column = (typeof COLUMNS)[number];

export interface Setup extends Readonly<Record<Column, string[]>> {
  readonly problem: string;
  readonly names: string[];
  formula: string;
  constraint: string;
  /** The variables that are drawn across and upwards. */
  readonly shown: [number, number];
}

export const PROBLEM_TITLES = new Map([
  ...thesisProblems.map(({ name, title, x0 }): [string, string] => [
    name,
    `${name}: ${title}${x0.length > 2 ? `, ${x0.length} variables` : ''}`,
  ]),
  [FORMULA, 'Your own formula…'],
]);

const OWN_BOX = { lower: [-4.5, -4.5], upper: [2.5, 4.5], x0: [0.5, -0.5] };
const HIMMELBLAU = '(x^2 + y - 11)^2 + (x + y^2 - 7)^2';

const subscript = (i: number): string => String(i).replace(/\d/g, (digit) => '₀₁₂₃₄₅₆₇₈₉'[Number(digit)]);
const texts = (values: number[]): string[] => values.map((value) => (Number.isFinite(value) ? String(value) : ''));

export function defaultSetup(problem: string): Setup {
  const builtIn = thesisProblems.find(({ name }) => name === problem);
  const { lower, upper, x0 } = builtIn ?? OWN_BOX;
  return {
    problem,
    names: builtIn ? x0.map((_, i) => `x${subscript(i + 1)}`) : ['x', 'y'],
    formula: HIMMELBLAU,
    constraint: '',
    lower: texts(lower),
    upper: texts(upper),
    start: texts(x0),
    shown: [0, 1],
  };
}

/** Draws this variable on an axis. If the other axis has it, the two swap. */
export function showVariable({ shown }: Setup, axis: number, variable: number): void {
  if (shown[1 - axis] === variable) shown[1 - axis] = shown[axis];
  shown[axis] = variable;
}
