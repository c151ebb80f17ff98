import { expect, test } from 'vitest';
import { selectBackend } from '../../src/kernels/select.js';
import { Box } from '../../src/problem/box.js';
import { Caller } from '../../src/problem/caller.js';
import { readEntries } from '../../src/problem/constraints/entries.js';
import { Evaluator } from '../../src/problem/constraints/evaluator.js';
import { readFunctions } from '../../src/problem/constraints/functions.js';
import { LocalRows } from '../../src/problem/constraints/local-rows.js';
import { FunctionObjective } from '../../src/problem/function-objective.js';
import { Scales } from '../../src/problem/scales.js';
import { UserFunctions } from '../../src/problem/user-functions.js';
import { Chart } from '../../src/solver/constrained/chart.js';
import { Engine } from '../../src/solver/engine.js';
import { Subproblem } from '../../src/solver/sqp/subproblem.js';
import { runSync } from '../../src/task.js';
import { expectClose, identity } from '../support/checks.js';

const SPHERE = { f: ([a, b, c]) => a * a + b * b + c * c, jacobian: (x) => x.map((value) => 2 * value), upper: 9 };
const SLOPES = [-2, -2, -1];

/** The rows at a point, for f = SLOPES·x. */
function rowsAt(at, constraints, lower) {
  const [x, box] = [Float64Array.from(at), new Box(lower, null, 3)];
  const caller = new Caller(false, Infinity, undefined, '');
  const scales = new Scales(box, x, new Float64Array(3).fill(1));
  const user = new UserFunctions(
    caller,
    ([a, b, c]) => -2 * a - 2 * b - c,
    () => SLOPES,
  );
  const functions = runSync(readFunctions(readEntries(constraints, 3), caller, x));
  const evaluator = new Evaluator(new FunctionObjective(user, box, scales, 0), box, scales, functions);
  const point = runSync(evaluator.at(x));
  runSync(evaluator.differentiate(point, point));
  return new LocalRows(evaluator, point);
}

const moved = ({ start }, ...moves) => start.map((value, j) => value + moves[j]);

test('without an active row a chart is the identity, within walls', () => {
  const chart = new Chart(rowsAt([1, 1, 1], [SPHERE]));
  expect([chart.rank, ...runSync(chart.lift(moved(chart, 1, 0, 0))).x]).toEqual([0, 2, 1, 1]);
  expect(chart.hasMetWall).toBe(false);
  expect(runSync(chart.lift(moved(chart, 5, 0, 0)))).toBeUndefined();
  expect(chart.hasMetWall).toBe(true);
  expect(runSync(chart.lift(moved(chart, 5, 0, 0), false)).x[0]).toBe(6);
});

test('an active inequality becomes a slack with a bound, whose slope is its multiplier', () => {
  const local = rowsAt([2, 2, 1], [SPHERE]);
  const chart = new Chart(local);
  expect([chart.slacks, chart.box.upper[2], chart.isDegenerate]).toEqual([[0], 0, false]);
  const { g, y } = chart.reduce(local.point);
  expectClose(y, [-0.5], 1e-15);
  expectClose(g, [0, 0, -0.5 * local.rowUnits[0]], 1e-15);
  expect(SPHERE.f(runSync(chart.lift(moved(chart, 0.7, -0.4, 0))).x)).toBeCloseTo(9, 13);
  expect(SPHERE.f(runSync(chart.lift(moved(chart, 0, 0, -0.5))).x)).toBeCloseTo(9 - local.rowUnits[0] / 2, 13);
  expect(runSync(chart.lift(moved(chart, 9, 0, 0)))).toBeUndefined();
});

test('a variable on its bound stays a coordinate, and a repeated row makes the chart degenerate', () => {
  const row = { matrix: [5, 1, 1], equal: 3 };
  expect(new Chart(rowsAt([0, 1, 2], [row], 0))).toMatchObject({
    variables: expect.arrayContaining([0]),
    isDegenerate: false,
  });
  expect(new Chart(rowsAt([0, 1, 2], [row, row], 0))).toMatchObject({ rank: 1, isDegenerate: true });
});

test('a step meets the linearised rows, and where those conflict it lowers their violation', () => {
  const stepOf = (constraints) =>
    new Subproblem(rowsAt([0, 0, 0], constraints), new Engine(selectBackend('ts', 3)), identity(3), 10).solve();
  const step = stepOf([{ matrix: [1, 1, 0], upper: 1 }]);
  expectClose([...step.d, ...step.y], [0.5, 0.5, 1, -1.5], 1e-14);
  const elastic = stepOf([{ matrix: [1, 0, 0, 1, 0, 0], lower: [1, null], upper: [null, -1] }]);
  expect(elastic.isElastic).toBe(true);
  expect(Math.abs(elastic.d[0])).toBeLessThan(0.01);
});
