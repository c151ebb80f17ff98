// Writes results into the manual: npm run bench:docs -- results.json
import { readFileSync, writeFileSync } from 'node:fs';
import type { Results } from '../run.js';
import { factorChart } from './chart.js';
import { tablesOf } from './tables.js';

const PAGE = 'docs/performance.md';
const CHART = 'docs/factor.svg';

if (process.argv.length !== 3) {
  console.error('Usage: npm run bench:docs -- FILE, where npm run bench -- --json FILE has written FILE');
  process.exit(1);
}
const results = JSON.parse(readFileSync(process.argv[2], 'utf8')) as Results;
const tables = tablesOf(results);
const page = readFileSync(PAGE, 'utf8').replace(/<!-- table: (.*?) -->.*?<!-- end -->/gs, (old, name: string) =>
  name in tables ? `<!-- table: ${name} -->\n\n${tables[name]}\n\n<!-- end -->` : old,
);
writeFileSync(PAGE, page);
if (results.linalg) writeFileSync(CHART, await factorChart(results.linalg));
console.log(`Updated ${PAGE} from ${results.machine}. Check its text and the README against the new figures.`);
