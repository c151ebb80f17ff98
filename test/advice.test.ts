// Options that people bring from other libraries get the name to use instead.
import { expect, test } from 'vitest';
import { curveFit, leastSquares, minimizeQuadratic, pseudoInverse, solve, svd, symmetricEigen } from '../src/index.js';

const CALLS = {
  svd: (options) => svd([[1]], options),
  pseudoInverse: (options) => pseudoInverse([[1]], options),
  symmetricEigen: (options) => symmetricEigen([[1]], options),
  solve: (options) => solve([[1]], [1], options),
  minimizeQuadratic: (options) => minimizeQuadratic([[1]], [1], options),
  curveFit: (options) => curveFit((t, [a]) => a * t, [1, 2], [1, 2], [1], options),
  leastSquares: (options) => leastSquares((x) => x, [1], options),
};

test.each([
  ['svd', 'full_matrices', 'always thin'],
  ['svd', 'computeLeftSingularVectors', 'vectors: false'],
  ['pseudoInverse', 'rcond', "'tolerance' is the cutoff"],
  ['symmetricEigen', 'UPLO', 'reads one half only'],
  ['symmetricEigen', 'eigvals_only', 'vectors: false'],
  ['solve', 'useSVD', 'minimumNorm: true'],
  ['minimizeQuadratic', 'A_ub', 'upper: b'],
  ['minimizeQuadratic', 'meq', 'equal: b'],
  ['minimizeQuadratic', 'Amat', 'minus dvec'],
  ['curveFit', 'minValues', "'lower' and 'upper'"],
  ['curveFit', 'weights', "takes 'sigma'"],
  ['leastSquares', 'f_scale', "as 'lossScale'"],
])('%s advises on %s', (name, key, advice) => {
  expect(() => CALLS[name]({ [key]: 1 })).toThrow(advice);
});
