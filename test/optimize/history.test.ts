import { expect, test } from 'vitest';
import { History } from '../../src/solver/history.js';
import { vector } from './fakes.js';

test.each([
  ['a steep fall', [9, 4, 1, 0.99], 2],
  ['a tail that creeps past a tenth with its last move', [9, 1, 0.95, 0.91, 0.9], 1],
  ['a tail that creeps past two tenths', [9, 1, 0.91, 0.9, 0.82, 0.81], 3],
  ['a tail that ends in a cliff', [9, 1, 0.95, 0.5, 0.49], 3],
])('f is level from the right move on, after %s', (_, values, move) => {
  const history = new History(vector([0]));
  for (const [k, f] of values.entries()) {
    history.record(0, 1);
    history.recordLevel(f, vector([k]));
  }
  expect(history.level).toEqual({ f: values[move], x: vector([move]), moves: move + 1 });
});
