// Writes results into the manual, between `<!-- generated: NAME -->` and `<!-- end -->`, and draws its charts.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { nonlinearTable } from '../constrained/nonlinear.js';
import { portfolioTable } from '../constrained/portfolios.js';
import { programTables } from '../constrained/programs.js';
import { fitPicture } from '../fit/picture.js';
import { newestTable } from '../linalg/newest-node.js';
import { shiftedTable } from '../linalg/shifted.js';
import { smallTables } from '../linalg/small.js';
import { bundleTable } from '../memory/bundles.js';
import { memoryTable } from '../memory/suite.js';
import { constrainedQualityTable } from '../quality/constrained/suite.js';
import { fitQualityTable } from '../quality/fit/suite.js';
import { programQualityTable } from '../quality/programs/suite.js';
import { familyTable } from '../quality/summary.js';
import { equationTables } from '../roots/equations.js';
import { rootTable } from '../roots/suite.js';
import { sparseRunTable } from '../sparse/runs.js';
import { sparseTable } from '../sparse/suite.js';
import { costTable } from '../spectral/tables.js';
import { KEPT_RESULTS, readResults, SUITES } from '../suites.js';
import { factorChart, render, solvesChart } from './charts.js';
import { contestsOf } from './contests.js';
import { otherCalls } from './other-calls.js';
import { headline, machineLine, solverHeadline } from './summary.js';
import * as tables from './tables.js';

const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];

const file = process.argv[2] ?? KEPT_RESULTS;
if (!existsSync(file)) {
  console.error(`There is no ${file}. Usage: npm run bench, then npm run bench:docs [-- FILE that --json wrote]`);
  process.exit(1);
}
const results = readResults(file);
const { threads, quality, 'fit-quality': fitQuality, memory, bundles } = results;
const linalgRows = results.linalg && results.spectral && [...results.linalg, ...results.spectral.rows];
const [linalg, solves, iterations, fits] = [linalgRows, results.minimize, results.iteration, results.fit].map(
  (rows) => rows && contestsOf(rows),
);

/** What a suite without results would fill stays as it is. */
const BLOCKS: Record<string, string | undefined> = {
  headline: headline(results),
  'other calls': otherCalls(results),
  'solver headline': solverHeadline(results),
  machine: machineLine(results),
  losses: solves && fits && tables.lossTable([...solves, ...fits]),
  operations: linalg && tables.operationTable(linalg),
  leads: linalg && tables.leadTable(linalg),
  ceiling: linalg && tables.ceilingLine(linalg),
  'spectral costs': results.spectral && costTable(results.spectral.costs),
  shifted: results.shifted && shiftedTable(results.shifted),
  sparse: results.sparse && sparseTable(results.sparse),
  'sparse runs': results['sparse-runs'] && sparseRunTable(results['sparse-runs']),
  small: results.small && smallTables(results.small),
  'newest Node': results['newest-node'] && newestTable(results['newest-node']),
  threads: threads && tables.threadsTable(threads),
  solves: solves && tables.solveTable(solves),
  iteration: iterations && tables.iterationTable(iterations),
  families: quality && familyTable(quality.families),
  fits: fits && tables.fitTable(fits),
  'fit quality': fitQuality && fitQualityTable(fitQuality.filter(({ kind }) => kind === 'all')),
  portfolios: results.portfolios && portfolioTable(results.portfolios),
  programs: results.programs && programTables(results.programs),
  'program quality': results['program-quality'] && programQualityTable(results['program-quality']),
  nonlinear: results.nonlinear && nonlinearTable(results.nonlinear),
  'constrained quality': results['constrained-quality'] && constrainedQualityTable(results['constrained-quality']),
  equations: results.equations && equationTables(results.equations),
  roots: results.roots && rootTable(results.roots),
  memory: memory && memoryTable(memory),
  bundles: bundles && bundleTable(bundles),
};

const isDisturbed = (line: string): boolean => line.includes('NaN');

function fill(old: string, name: string): string {
  if (!(name in BLOCKS)) throw new Error(`There is no generated block '${name}'`);
  const lines = BLOCKS[name]?.split('\n');
  for (const line of lines ?? [])
    if (isDisturbed(line)) console.log(`Left out of '${name}', as too few batches were undisturbed: ${line}`);
  return lines
    ? `<!-- generated: ${name} -->\n\n${lines.filter((line) => !isDisturbed(line)).join('\n')}\n\n<!-- end -->`
    : old;
}

for (const page of PAGES) {
  writeFileSync(page, readFileSync(page, 'utf8').replace(/<!-- generated: (.*?) -->.*?<!-- end -->/gs, fill));
}
if (linalg) writeFileSync('docs/factor.svg', await factorChart(linalg));
if (solves) writeFileSync('docs/solves.svg', await solvesChart(solves));
writeFileSync('docs/fit.svg', await render(fitPicture()));

const missing = Object.keys(SUITES).filter((suite) => !(suite in results));
console.log(`Updated the README, the docs and the charts, from ${results.machine}.`);
if (missing.length > 0) console.log(`Left as they were, for lack of results: ${missing.join(', ')}.`);
