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
import { requireSymmetric, toSymmetric } from './symmetric.js';

type Solution = number[][] | Float64Array;

function readSides(
  B: unknown,
  options: SolvingOptions,
  n: number,
): { sides: RightSides; out: Float64Array | undefined } {
  const sides = measureRightSides(B, options.columns, n);
  return { sides, out: readOut(options.out, n * sides.columns, isRows(sides.list)) };
}

/** Undefined for a small A that is not symmetric, which goes the dense way. */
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
      `a sparse A with more than ${LARGEST_DENSE_ORDER}² places must be square and symmetric, but ${symmetric}`,
    );
  }
  const { sides, out } = readSides(B, options, rows);
  let solver: SparseSolver | undefined;
  const operate = (X: Float64Array, count: number): undefined => {
    // Not before B has been checked, so that its errors come at once.
    solver ??= factorSparseSymmetric(backend, symmetric);
    return solveColumns(solver, X, count);
  };
  return mapRightSides(sides, operate, out);
}

/** H + shift·diag(scale)², where a variable that is not free has a row of the identity. So the pattern never changes. */
function applyShift({ form, value: given }: Symmetric, { shift, scale }: Shift, isFree: Uint8Array): Symmetric {
  const { columns, columnStarts, row } = form.pattern;
  const value = given.slice();
  for (let j = 0; j < columns; j++) {
    for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) if (!(isFree[j] && isFree[row[at]])) value[at] = 0;
    const added = scale ? shift * scale[j] * scale[j] : shift;
    value[form.diagonal[j]] += isFree[j] ? added : 1;
    if (value[form.diagonal[j]] === Infinity) throw overflowError('H + shift·scale²');
  }
  return { form, value };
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
  const isFree = new Uint8Array(n).fill(shift.free ? 0 : 1);
  for (const i of shift.free ?? []) isFree[i] = 1;
  // This checks B, whose errors come before any verdict on H.
  copyRightSides(sides);
  const solver = factorSparseDefinite(backend, applyShift(symmetric, shift, isFree), 'H');
  if (!('solve' in solver)) return null;
  const operate = (X: Float64Array, count: number): undefined => {
    for (let i = 0; i < n; i++) if (!isFree[i]) X.fill(0, i * count, (i + 1) * count);
    return solveColumns(solver, X, count);
  };
  return mapRightSides(sides, operate, out);
}
