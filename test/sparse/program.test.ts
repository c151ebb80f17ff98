import { describe, expect, test } from 'vitest';
import { randomVector } from '../../examples/problems/matrices.js';
import { band, grid } from '../../examples/problems/sparse.js';
import { minimizeQuadratic, multiply, quadraticProgram, sparse } from '../../src/index.js';
import { distance, entriesOf, randomEntries, toDense } from './support.js';

/** Large enough to stay sparse. */
const [N, M] = [400, 150];

const diagonal = (entries) =>
  sparse(
    entries.length,
    entries.length,
    entries.map((entry, i) => [i, i, entry]),
  );

/** Rows that a point inside the unit box meets: equalities, of which the last repeats the first, and ranges. */
function feasibleRows(seed) {
  const inside = randomVector(N, seed).map((entry) => entry / 2);
  const entries = [...randomEntries(M, N, 3, seed), ...Array.from({ length: M }, (_, k) => [k, 2 * k, 1])];
  const equalities = sparse(M + 1, N, [
    ...entries,
    ...entries.filter(([k]) => k === 0).map(([, j, value]) => [M, j, value]),
  ]);
  const ranges = sparse(M, N, randomEntries(M, N, 4, seed + 1));
  const values = multiply(ranges, inside);
  return [
    { matrix: equalities, equal: multiply(equalities, inside) },
    { matrix: ranges, lower: values.map((value) => value - 0.1), upper: values.map((value) => value + 0.1) },
  ];
}

const densely = (constraints) => constraints.map((entry) => ({ ...entry, matrix: toDense(entry.matrix) }));

describe.each([
  ['a definite H', () => grid(20, 2)],
  ['a singular H', () => diagonal(Array.from({ length: N }, (_, i) => i % 2))],
  ['no H', () => null],
])('a sparse program with %s', (_, make) => {
  const H = make();

  test.each([1, 2])('has the minimum of the dense one, on seed %i', (seed) => {
    const [g, constraints] = [randomVector(N, seed + 9), feasibleRows(seed)];
    const found = minimizeQuadratic(H, g, { lower: -1, upper: 1, constraints });
    const expected = minimizeQuadratic(H && toDense(H), g, { lower: -1, upper: 1, constraints: densely(constraints) });
    expect([found.status, expected.status]).toEqual(['converged', 'converged']);
    expect(found.f).toBeCloseTo(expected.f, 9);
    expect(found.violation).toBeLessThan(1e-12);
  });

  test('is infeasible if two of its rows conflict', () => {
    const conflict = {
      matrix: sparse(2, N, [
        [0, 5, 1],
        [0, 6, 1],
        [1, 5, -1],
        [1, 6, -1],
      ]),
      lower: 0.1,
    };
    const { status } = minimizeQuadratic(H, randomVector(N, 1), {
      lower: -1,
      upper: 1,
      constraints: [...feasibleRows(1), conflict],
    });
    expect(status).toBe('infeasible');
  });

  test('is solved again when it is prepared, between other calls', () => {
    const options = { lower: -1, upper: 1, constraints: feasibleRows(3) };
    const program = quadraticProgram(H, options);
    for (const seed of [1, 1, 2]) {
      const g = randomVector(N, seed);
      expect(program.solve(g).f).toBeCloseTo(minimizeQuadratic(H, g, options).f, 9);
    }
  });
});

test('units that differ by ten powers of ten do not change the minimum', () => {
  const unit = randomVector(N, 51).map((entry) => 10 ** (5 * entry));
  const [curvature, g, [{ matrix, equal }]] = [
    unit.map((_, i) => Number(i % 3 > 0)),
    randomVector(N, 10),
    feasibleRows(1),
  ];
  const inUnits = (u) =>
    minimizeQuadratic(
      diagonal([...curvature].map((entry, i) => entry / u[i] ** 2)),
      g.map((slope, i) => slope / u[i]),
      {
        lower: u.map((size) => -size),
        upper: u,
        constraints: [
          {
            matrix: sparse(
              M + 1,
              N,
              entriesOf(matrix).map(([k, j, value]) => [k, j, value / u[j]]),
            ),
            equal,
          },
        ],
      },
    );
  const { status, f } = inUnits(unit);
  expect(status).toBe('converged');
  expect(f).toBeCloseTo(inUnits(unit.map(() => 1)).f, 8);
});

test('a sparse program without a lower bound is unbounded', () => {
  const H = diagonal(Array.from({ length: 600 }, (_, i) => Number(i !== 77)));
  expect(minimizeQuadratic(H, randomVector(600, 1)).status).toBe('unbounded');
});

test.each([-1, -1e-9])('a curvature of %d is refused, also beside rows', (curvature) => {
  const H = diagonal(Array.from({ length: 600 }, (_, i) => (i === 77 ? curvature : 1)));
  const constraints = [
    { matrix: new Array(600).fill(1), upper: 5 },
    {
      matrix: sparse(1, 600, [
        [0, 1, 1],
        [0, 2, 1],
      ]),
      equal: 0,
    },
  ];
  expect(() => minimizeQuadratic(H, new Float64Array(600), { lower: -1, upper: 1, constraints })).toThrow(
    'moves x[77]',
  );
});

test('a triangle of H, dense rows beside it, and sizes past the dense limits are taken', () => {
  const n = 20_000;
  const H = band(n, 2);
  const x = randomVector(n, 1).map((entry) => Math.max(entry, 0));
  // The slopes at x are 1 on its bounds and 0 elsewhere.
  const g = multiply(H, x).map((slope, i) => Number(x[i] === 0) - slope);
  const lower = sparse(
    n,
    n,
    entriesOf(H).filter(([i, j]) => i >= j),
  );
  const result = minimizeQuadratic(lower, g, {
    triangle: 'lower',
    lower: 0,
    constraints: [{ matrix: new Float64Array(n).fill(1), upper: n }],
  });
  expect(result.status).toBe('converged');
  expect(distance(result.x, x)).toBeLessThan(1e-12);
});

test('sparse rows of the wrong width are named', () => {
  expect(() => minimizeQuadratic(null, [1, 1], { constraints: [{ matrix: sparse(1, 3, []), lower: 0 }] })).toThrow(
    'constraints[0].matrix must have 2 columns',
  );
});

test('a concave curve through scattered data is found, though its multipliers take long to grow', () => {
  const n = 2001;
  const indices = (length) => Array.from({ length }, (_, i) => i);
  const pulls = randomVector(n, 1).map((noise, i) => -0.001 * (14 * Math.sin((Math.PI * i) / n) + 40 * noise));
  const slopes = sparse(
    n - 1,
    n,
    indices(n - 1).flatMap((i) => [
      [i, i, -1000],
      [i, i + 1, 1000],
    ]),
  );
  const bends = sparse(
    n - 2,
    n,
    indices(n - 2).flatMap((i) => [
      [i, i, 1000],
      [i, i + 1, -2000],
      [i, i + 2, 1000],
    ]),
  );
  const constraints = [
    { matrix: slopes, lower: -24, upper: 24 },
    { matrix: bends, upper: 0 },
  ];
  expect(minimizeQuadratic(diagonal(indices(n).map((i) => (i ? 0.001 : 0))), pulls, { constraints }).status).toBe(
    'converged',
  );
});
