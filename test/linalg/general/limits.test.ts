import { expect, test } from 'vitest';
import { determinant, inverse, lu, multiply, pseudoInverse, solve, svd, symmetricEigen } from '../../../src/index.js';
import { expectError } from '../../support/checks.js';

const CALLS = {
  inverse: [inverse, [13_000, 11_000], 'the limit is 12000'],
  lu: [lu, [13_000, 11_000], 'the limit is 12000'],
  determinant: [determinant, [11_000, 12_000], 'A must be square'],
  symmetricEigen: [symmetricEigen, [11_000, 12_000], 'A must be square'],
  solve: [(A) => solve(A, [1]), [11_000, 13_000], 'A must be square or tall'],
  'solve with a short b': [(A) => solve(A, [1]), [13_000, 11_000], 'b must have length 13000'],
  minimumNorm: [(A) => solve(A, [1], { minimumNorm: true }), [11_000, 13_000], 'its shorter side is 10000'],
  svd: [svd, [11_000, 13_000], 'its shorter side is 10000'],
  pseudoInverse: [pseudoInverse, [13_000, 11_000], 'its shorter side is 10000'],
  multiply: [(A) => multiply(A, [1]), [13_000, 12_000], 'the limit is 12000² entries'],
};

test.each(Object.keys(CALLS))('%s refuses a sparse matrix by its shape, before it is made dense', (name) => {
  const [call, shape, message] = CALLS[name];
  const sparse = { size: () => shape, toArray: () => expect.unreachable() };
  expectError(() => call(sparse), RangeError, message);
});
