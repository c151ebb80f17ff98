// Prints the thesis's comparison afresh: npm run thesis -- P3 P10
import { table } from '../table.js';
import {
  CONFIGURATIONS,
  type Column,
  matchesPrinted,
  type ThesisProblem,
  thesisProblems,
  valuesByIteration,
} from './problems.js';

const OURS: Record<keyof typeof CONFIGURATIONS, string> = {
  'interior, sphere, eager': 'eager',
  'interior, sphere, stationary': 'stationary',
  'projected-newton': 'proj. Newton',
  'projected-gradient': 'proj. gradient',
};

interface Series {
  readonly title: string;
  cell(iteration: number): string;
}

const format = (value: number | undefined): string => value?.toFixed(6) ?? '';

function columnsOf(problem: ThesisProblem, column: Column): Series[] {
  const printed = problem.printed[column];
  const ours = Object.entries(CONFIGURATIONS).filter(([, configuration]) => configuration.column === column);
  return [
    { title: `${column} printed`, cell: (k) => format(printed[k]) },
    ...ours.map(([name, { options }]): Series => {
      const values = valuesByIteration(problem, options);
      const mark = (k: number): string => (matchesPrinted(values[k], printed[k] ?? Number.NaN) ? ' =' : '  ');
      return { title: OURS[name as keyof typeof OURS], cell: (k) => format(values[k]) + mark(k) };
    }),
  ];
}

function comparison(problem: ThesisProblem): string {
  const byDefault = valuesByIteration(problem, {});
  const series = [
    ...(['fE', 'fB', 'fG'] as const).flatMap((column) => columnsOf(problem, column)),
    { title: 'default method', cell: (k: number): string => format(byDefault[k]) },
  ];
  const shown = [
    ...Object.values(problem.printed).flatMap((column) => Object.keys(column).map(Number)),
    ...byDefault.keys(),
  ];
  const rows = [...new Set(shown)].sort((a, b) => a - b).map((k) => [k, ...series.map(({ cell }) => cell(k))]);
  return `${problem.name}, minimum ${problem.minima[0]}\n\n${table(['k', ...series.map(({ title }) => title)], rows, 0)}\n`;
}

const names = process.argv.slice(2).map((name) => name.toUpperCase().replace(/^(?=\d)/, 'P'));
const unknown = names.find((name) => !thesisProblems.some((problem) => problem.name === name));
if (unknown !== undefined) {
  console.error(`There is no problem ${unknown}: choose from P1 to P14.`);
  process.exit(1);
}
for (const problem of thesisProblems)
  if (names.length === 0 || names.includes(problem.name)) console.log(comparison(problem));
console.log(
  "f by iteration. '=' marks a match with the printed column. Eager and stationary are 'interior' with region: 'sphere'.",
);
