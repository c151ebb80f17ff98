// The kinds of matrix that LAPACK tests its eigenvalues and singular values on, and a few that users bring.
import { indefiniteMatrix, matrixWithEigenvalues, randomVector } from '../../../examples/problems/matrices.js';
import { matrix, multiple, transposed, withSingularValues } from '../measures.js';

const EPS = Number.EPSILON;

/** Each gives the size of value i, whose place in the list is t, from 0 to 1. */
export const SPECTRA = {
  'evenly spaced': (t) => 1 - t * (1 - EPS),
  geometric: (t) => EPS ** t,
  'one large': (_, i) => (i === 0 ? 1 : EPS),
  'one small': (t) => (t === 1 ? EPS : 1),
  repeated: (_, i) => 1 + (i % 3),
  clustered: (_, i) => 1 + 3 * i * EPS,
  'loosely clustered': (_, i) => 1 + (i % 2) + i * 1e-11,
  'rank-deficient': (t) => (t < 0.4 ? 1 + t : 0),
};

export const spectrum = (name, n) => Array.from({ length: n }, (_, i) => SPECTRA[name](i / Math.max(1, n - 1), i));

const graded = (A, m, n, size) => matrix(m, n, (i, j) => A[i * n + j] * (size(i / m) * size(j / n)));

/** Copies of Wilkinson's matrix of order 21, whose eigenvalues come in close pairs, joined by `glue`. */
const gluedRow = (i, glue) => [Math.abs(10 - (i % 21)), i % 21 === 20 ? glue : 1];

const glued = (n, glue) => matrix(n, n, (i, j) => gluedRow(Math.min(i, j), glue)[Math.abs(i - j)] ?? 0);

/** Each takes the order. */
export const SYMMETRIC = {
  random: (n) => indefiniteMatrix(n, n),
  zero: (n) => new Float64Array(n * n),
  identity: (n) => matrix(n, n, (i, j) => +(i === j)),
  ones: (n) => matrix(n, n, () => 1),
  'second differences': (n) => matrix(n, n, (i, j) => [2, -1][Math.abs(i - j)] ?? 0),
  Clement: (n) =>
    matrix(n, n, (i, j) => (Math.abs(i - j) === 1 ? Math.sqrt(Math.max(i, j) * (n - Math.max(i, j))) : 0)),
  Wilkinson: (n) => matrix(n, n, (i, j) => [Math.abs(i - (n - 1) / 2), 1][Math.abs(i - j)] ?? 0),
  'glued Wilkinson': (n) => glued(n, 1e-8),
  'barely glued Wilkinson': (n) => glued(n, 1e-14),
  Hilbert: (n) => matrix(n, n, (i, j) => 1 / (i + j + 1)),
  arrow: (n) => matrix(n, n, (i, j) => (i === j ? i % 5 : Math.max(i, j) === n - 1 ? 1 : 0)),
  'a kernel that decays to 0': (n) => matrix(n, n, (i, j) => Math.exp(-((i - j) ** 2) / 2)),
  'graded downwards': (n) => graded(indefiniteMatrix(n, 2), n, n, (t) => 1e-150 ** t),
  'graded upwards': (n) => graded(indefiniteMatrix(n, 3), n, n, (t) => 1e20 ** t),
  'tridiagonal, graded upwards': (n) => graded(glued(n, 1), n, n, (t) => 1e100 ** t),
  'near overflow': (n) => multiple(indefiniteMatrix(n, 4), 1e308 / (n + 1)),
  'near underflow': (n) => multiple(indefiniteMatrix(n, 5), 1e-305),
  ...Object.fromEntries(
    Object.keys(SPECTRA).map((name) => [
      name,
      (n) => matrixWithEigenvalues(spectrum(name, n).map((size, i) => (i % 4 === 3 ? -size : size))),
    ]),
  ),
};

/** An m × n matrix with these singular values. */
export function fromSingularValues(m, n, values) {
  return m >= n ? withSingularValues(m, values, 1) : transposed(withSingularValues(n, values, 1), m);
}

/** An m × n matrix of at most this rank, whose other singular values are between 1 and 2. */
export function ofRank(m, n, rank) {
  const values = randomVector(Math.min(m, n), rank).map((entry, i) => (i < rank ? 1 + Math.abs(entry) : 0));
  return fromSingularValues(m, n, values);
}

/** Each takes the rows and the columns. */
export const RECTANGULAR = {
  random: (m, n) => randomVector(m * n, m + n),
  zero: (m, n) => new Float64Array(m * n),
  identity: (m, n) => matrix(m, n, (i, j) => +(i === j)),
  ones: (m, n) => matrix(m, n, () => 1),
  shift: (m, n) => matrix(m, n, (i, j) => +(j === i + 1)),
  differences: (m, n) => matrix(m, n, (i, j) => [1, -1][j - i] ?? 0),
  'bidiagonal with zeros': (m, n) => matrix(m, n, (i, j) => [i % 3, 1][j - i] ?? 0),
  'bidiagonal over 60 decades': (m, n) => {
    const sizes = randomVector(2 * m, m).map((r) => 1e30 ** r);
    return matrix(m, n, (i, j) => [sizes[i], sizes[m + i]][j - i] ?? 0);
  },
  'glued Wilkinson': (m, n) => matrix(m, n, (i, j) => gluedRow(i, 1e-8)[j - i] ?? 0),
  Kahan: (m, n) => matrix(m, n, (i, j) => 0.93 ** i * (i === j ? 1 : j > i ? -0.36 : 0)),
  Hilbert: (m, n) => matrix(m, n, (i, j) => 1 / (i + j + 1)),
  'repeated columns': (m, n) => matrix(m, n, (i, j) => Math.sin((i + 1) * (1 + (j % 3)))),
  'graded downwards': (m, n) => graded(randomVector(m * n, 2), m, n, (t) => 1e-150 ** t),
  'graded upwards': (m, n) => graded(randomVector(m * n, 3), m, n, (t) => 1e20 ** t),
  'near overflow': (m, n) => multiple(randomVector(m * n, 4), 1e308 / (m + n + 1)),
  'near underflow': (m, n) => multiple(randomVector(m * n, 5), 1e-305),
  ...Object.fromEntries(
    Object.keys(SPECTRA).map((name) => [name, (m, n) => fromSingularValues(m, n, spectrum(name, Math.min(m, n)))]),
  ),
};
