// One step of a Kalman filter with n states and n / 2 measurements: on boxmin, and in plain loops without checks.
import { definiteMatrix, randomVector } from '../../examples/problems/matrices.js';
import { multiply, solve } from '../../src/index.js';

/** Returns the state. */
export type Step = () => Float64Array;

type Model = Record<'F' | 'Q' | 'H' | 'R' | 'z' | 'x' | 'P' | 'FP' | 'HP' | 'S' | 'Kt' | 'y', Float64Array>;

function makeModel(n: number): Model {
  const m = n / 2;
  return {
    F: randomVector(n * n, 1).map((entry) => entry / n),
    Q: definiteMatrix(n),
    H: randomVector(m * n, 2),
    R: definiteMatrix(m),
    z: randomVector(m, 3),
    x: randomVector(n, 4),
    P: definiteMatrix(n),
    FP: new Float64Array(n * n),
    HP: new Float64Array(m * n),
    S: new Float64Array(m * m),
    Kt: new Float64Array(m * n),
    y: new Float64Array(m),
  };
}

export function ownKalman(n: number): Step {
  const { F, Q, H, R, z, x, P, FP, HP, S, Kt, y } = makeModel(n);
  return () => {
    multiply(F, x, { out: x });
    multiply(F, P, { out: FP });
    multiply(FP, F, { transposeB: true, add: Q, out: P });
    multiply(H, P, { columns: n, out: HP });
    multiply(HP, H, { transposeB: true, columns: n / 2, add: R, out: S });
    solve(S, HP, { columns: n, out: Kt });
    multiply(H, x, { times: -1, add: z, out: y });
    multiply(Kt, y, { transposeA: true, add: x, out: x });
    multiply(Kt, HP, { transposeA: true, columns: n, times: -1, add: P, out: P });
    return x;
  };
}

/** C = A·B, for an A of these rows. */
function product(
  C: Float64Array,
  A: Float64Array,
  B: Float64Array,
  rows: number,
  depth: number,
  columns: number,
): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let sum = 0;
      for (let k = 0; k < depth; k++) sum += A[i * depth + k] * B[k * columns + j];
      C[i * columns + j] = sum;
    }
  }
}

/** C = A·Bᵀ + D, which is square. */
function addOuter(
  C: Float64Array,
  A: Float64Array,
  B: Float64Array,
  D: Float64Array,
  rows: number,
  depth: number,
): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < rows; j++) {
      let sum = D[i * rows + j];
      for (let k = 0; k < depth; k++) sum += A[i * depth + k] * B[j * depth + k];
      C[i * rows + j] = sum;
    }
  }
}

/** C −= Aᵀ·B */
function subtractInner(
  C: Float64Array,
  A: Float64Array,
  B: Float64Array,
  rows: number,
  depth: number,
  columns: number,
): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let sum = C[i * columns + j];
      for (let k = 0; k < depth; k++) sum -= A[k * rows + i] * B[k * columns + j];
      C[i * columns + j] = sum;
    }
  }
}

/** X = S⁻¹·X by Gauss-Jordan without pivoting, which spoils S. */
function divide(X: Float64Array, S: Float64Array, m: number, columns: number): void {
  for (let k = 0; k < m; k++) {
    const reciprocal = 1 / S[k * m + k];
    for (let j = k + 1; j < m; j++) S[k * m + j] *= reciprocal;
    for (let j = 0; j < columns; j++) X[k * columns + j] *= reciprocal;
    for (let i = 0; i < m; i++) {
      if (i === k) continue;
      for (let j = k + 1; j < m; j++) S[i * m + j] -= S[i * m + k] * S[k * m + j];
      for (let j = 0; j < columns; j++) X[i * columns + j] -= S[i * m + k] * X[k * columns + j];
    }
  }
}

export function plainKalman(n: number): Step {
  const { F, Q, H, R, z, x, P, FP, HP, S, Kt, y } = makeModel(n);
  const [m, old] = [n / 2, new Float64Array(n)];
  return () => {
    for (let i = 0; i < n; i++) old[i] = x[i];
    product(x, F, old, n, n, 1);
    product(FP, F, P, n, n, n);
    addOuter(P, FP, F, Q, n, n);
    product(HP, H, P, m, n, n);
    addOuter(S, HP, H, R, m, n);
    for (let k = 0; k < m * n; k++) Kt[k] = HP[k];
    divide(Kt, S, m, n);
    product(y, H, x, m, n, 1);
    for (let i = 0; i < m; i++) y[i] -= z[i];
    subtractInner(x, Kt, y, n, m, 1);
    subtractInner(P, Kt, HP, n, m, n);
    return x;
  };
}
