// A sparse linear program.
import { randomSource } from '../../examples/problems/matrices.js';
import { minimizeQuadratic, sparse } from '../../src/index.js';
import { type Contest, compressedParts } from './contest.js';

const ASSETS = 20;
/** The share of the scenarios whose mean loss is minimised. */
const TAIL = 0.05;

/** The portfolio of least conditional value at risk. Its unknowns are the weights, that value's threshold and each excess. */
function valueAtRisk(scenarios: number): Contest {
  const random = randomSource(1);
  const n = ASSETS + 1 + scenarios;
  const entries = Array.from({ length: scenarios }, (_, k): [number, number, number][] => {
    const market = random();
    const gains = Array.from({ length: ASSETS }, (_, i): [number, number, number] => [
      k,
      i,
      (market + random() * (1 + i / 10)) / 50,
    ]);
    return [...gains, [k, ASSETS, 1], [k, ASSETS + 1 + k, 1]];
  });
  const A = sparse(scenarios, n, entries.flat());
  const costs = Array.from({ length: n }, (_, i) => (i < ASSETS ? 0 : i === ASSETS ? 1 : 1 / (TAIL * scenarios)));
  const lower = costs.map((_, i) => (i === ASSETS ? null : 0));
  const budget = costs.map((_, i) => Number(i < ASSETS));
  const constraints = [
    { matrix: A, lower: 0 },
    { matrix: [budget], equal: 1 },
  ];
  return {
    problem: 'linear program',
    n,
    own: () => minimizeQuadratic(null, costs, { lower, constraints }),
    others: {},
    sciPy: ['linprog', { A: compressedParts(A), costs, lower, budget }],
  };
}

export const programContests = (): Contest[] => [1000, 10_000].map(valueAtRisk);
