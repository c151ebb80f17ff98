import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { formatTime } from '../examples/table.js';
import type { Order } from './measure.js';
import { buildRelease } from './release.js';
import { KEPT_RESULTS, type Results, readResults, SUITES, type Suite, writeResults } from './suites.js';

/** The quality suites are published on a seed that nothing was tuned on. Seeds 0 to 9 are for tuning. */
const PUBLISHED_SEED = 500;

const USAGE = `Usage: npm run bench -- [${Object.keys(SUITES).join(' ')}] [--sizes 4,100] [--seed 7] [--no-peers] [--json FILE]`;

function readCommand(): { orders: Order[]; json: string | undefined } {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      sizes: { type: 'string' },
      seed: { type: 'string' },
      'no-peers': { type: 'boolean' },
      json: { type: 'string' },
    },
  });
  const unknown = positionals.find((name) => !Object.hasOwn(SUITES, name));
  if (unknown !== undefined) throw new Error(`There is no suite '${unknown}'`);
  const sizes = values.sizes?.split(',').map(Number);
  if (sizes?.some((n) => !Number.isInteger(n) || n < 1)) throw new Error('--sizes takes positive integers');
  const seed = Number(values.seed ?? PUBLISHED_SEED);
  if (!Number.isInteger(seed) || seed < 0) throw new Error('--seed takes an integer of at least 0');
  const suites = (positionals.length > 0 ? positionals : Object.keys(SUITES)) as Suite[];
  return { orders: suites.map((suite) => ({ suite, sizes, seed, peers: !values['no-peers'] })), json: values.json };
}

function readCommandOrExit(): ReturnType<typeof readCommand> {
  try {
    return readCommand();
  } catch (error) {
    console.error(`${(error as Error).message}\n${USAGE}`);
    return process.exit(1);
  }
}

/** Undefined if the suite failed, in which case it has printed why. */
async function measure(order: Order): Promise<Results | undefined> {
  let results: Results | undefined;
  const child = fork(new URL('measure.js', import.meta.url), [JSON.stringify(order)], { serialization: 'advanced' });
  child.on('message', (message: Results) => {
    results = message;
  });
  await once(child, 'close');
  return results;
}

function keep(results: Results): void {
  writeResults(KEPT_RESULTS, { ...(existsSync(KEPT_RESULTS) && readResults(KEPT_RESULTS)), ...results });
}

const { orders, json } = readCommandOrExit();
if (orders[0].peers) buildRelease();
const all: Results = {};
const endings: string[] = [];
for (const [index, order] of orders.entries()) {
  console.log(`## ${order.suite} (${index + 1} of ${orders.length})\n`);
  const start = performance.now();
  const results = await measure(order);
  endings.push(`${order.suite} ${results ? 'took' : 'FAILED after'} ${formatTime(performance.now() - start)}`);
  if (!results) process.exitCode = 1;
  else if (order.peers && !order.sizes && order.seed === PUBLISHED_SEED) keep(results);
  if (json) writeResults(json, Object.assign(all, results));
}
console.log(endings.join('\n'));
