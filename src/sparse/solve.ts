import { isRows } from '../input/matrix.js';
import { readOut } from '../input/out.js';
import type { RightSides } from '../input/right-sides.js';
import { copyRightSides, measureRightSides } from '../input/right-sides.js';
import { readTriangle, SYMMETRY_ROUNDING } from '../input/symmetry.js';
import { selectBackend } from '../kernels/select.js';
import { mapRightSides } from '../linalg/linear-map.js';
import { overflowError } from '../linalg/overflow.js';
import type { SolvingOptions, Unchecked } from '../linalg/sparse-operations.js';
import type { Shift } from '../linalg/symmetric/shift.js';
import { readShift } from '../linalg/symmetric/shift.js';
import { factorSparseDefinite } from './definite.js';
import { factorSparseSymmetric } from './indefinite.js';
import type { Compressed } from './pattern.js';
import type { SparseSolver } from './solver.js';
import { LARGEST_DENSE_ORDER, solveColumns } from './solver.js';
import type { Symmetric } from './symmetric.js';
import { requireSymmetric, shiftAndHold, toSymmetric } from './symmetric.js';

type Solution = number[][] | Float64Array;

function readSides(
  B: unknown,
  options: SolvingOptions,
  n: number,
): { sides: RightSides; out: Float64Array | undefined } {
  const sides = measureRightSides(B, options.columns, n);
  return { sides, out: readOut(options.out, n * sides.columns, isRows(sides.list)) };
}

/** Undefined for a small A that is not symmetric, which the caller then solves as a dense matrix. */
export function solveSparse(A: Compressed, B: unknown, options: SolvingOptions): Solution | undefined {
  const { rows, columns } = A.pattern;
  const backend = selectBackend(options.backend, rows);
  const symmetric =
    rows === columns
      ? toSymmetric(A, 'A', readTriangle(options.triangle), SYMMETRY_ROUNDING)
      : `it is ${rows} × ${columns}`;
  if (typeof symmetric === 'string') {
    if (rows * columns <= LARGEST_DENSE_ORDER * LARGEST_DENSE_ORDER) return undefined;
    throw new RangeError(
      `a sparse A with rows × columns above ${LARGEST_DENSE_ORDER}² must be square and symmetric, but ${symmetric}`,
    );
  }
  const { sides, out } = readSides(B, options, rows);
  let solver: SparseSolver | undefined;
  const operate = (X: Float64Array, count: number): undefined => {
    // A is factored only after B has been checked, so that a bad B throws at once.
    solver ??= factorSparseSymmetric(backend, symmetric);
    return solveColumns(solver, X, count);
  };
  return mapRightSides(sides, operate, out);
}

function applyShift(H: Symmetric, { shift, scale }: Shift, held: Float64Array): Symmetric {
  const value = new Float64Array(H.value.length);
  shiftAndHold(
    H,
    held.map((_, j) => (scale ? shift * scale[j] * scale[j] : shift)),
    held,
    value,
  );
  if (H.form.diagonal.some((at) => value[at] === Infinity)) throw overflowError('H + shift·scale²');
  return { form: H.form, value };
}

export function solveSparseShifted(
  H: Compressed,
  B: unknown,
  options: SolvingOptions & Unchecked<'shift' | 'scale' | 'free'>,
): Solution | null {
  const n = H.pattern.rows;
  const backend = selectBackend(options.backend, n);
  const symmetric = requireSymmetric(H, 'H', options.triangle);
  const { sides, out } = readSides(B, options, n);
  const shift = readShift(options, n);
  const held = new Float64Array(n).fill(shift.free ? 1 : 0);
  for (const i of shift.free ?? []) held[i] = 0;
  // This checks B, so that a bad B throws even if H is not definite.
  copyRightSides(sides);
  const solver = factorSparseDefinite(backend, applyShift(symmetric, shift, held), 'H');
  if (!('solve' in solver)) return null;
  const operate = (X: Float64Array, count: number): undefined => {
    for (let i = 0; i < n; i++) if (held[i]) X.fill(0, i * count, (i + 1) * count);
    return solveColumns(solver, X, count);
  };
  return mapRightSides(sides, operate, out);
}
