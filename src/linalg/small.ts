// The fast path for small matrices, which checks as it goes and allocates only the result. Each function gives up
// unless the matrix is clearly nonsingular and in range. The general path then solves, or throws.

import { isRows, toRows } from '../input/matrix.js';
import { fillOut } from '../input/out.js';
import type { RightSides } from '../input/right-sides.js';
import { entriesOf } from '../input/right-sides.js';
import { allowsTypeScript, selectBackend } from '../kernels/select.js';
import { solveMany } from '../kernels/small/many.js';
import { invertSmallDefinite, solveSmallDefinite } from '../kernels/small/ts/definite.js';
import { solveSmall } from '../kernels/small/ts/elimination.js';
import { solveSmallTall } from '../kernels/small/ts/least-squares.js';
import { Reused } from '../pool.js';

// The work is counted in multiplications.
/** Up to this much work, TypeScript beats the general kernels with their copies and checks. */
const MOST_WORK = 1500;
/** Between these two amounts of work, the batched SIMD kernel is fastest, even for one matrix. */
const LEAST_LANE_WORK = 200;
const MOST_LANE_WORK = 3500;

const solutions = /* @__PURE__ */ new Reused();
const results = /* @__PURE__ */ new Reused();

type Result = number[][] | Float64Array | undefined;

const workOf = (m: number, n: number, columns: number): number => m * n * (n / 3 + columns);

/** As `solveSmall`, for one matrix. */
function eliminate(
  X: Float64Array,
  A: Float64Array,
  B: Float64Array,
  n: number,
  columns: number,
  option: unknown,
): boolean {
  const work = workOf(n, n, columns || n);
  if (work < LEAST_LANE_WORK) return solveSmall(X, A, B, n, columns, 0);
  // A large symmetric matrix is better off with LDLᵀ.
  if (work > MOST_LANE_WORK || (work > MOST_WORK && A[1] === A[n])) return false;
  const solution = solutions.exactly(X.length);
  if (solveMany(selectBackend(option, Infinity), solution, A, B, n, columns).length > 0) return false;
  fillOut(X, solution);
  return true;
}

/** Whether a solve with an m × n matrix and so many right-hand sides should try the fast path. */
export function isSmall(option: unknown, m: number, n: number, columns: number): boolean {
  return (
    n > 0 && columns > 0 && workOf(m, n, columns) <= (m === n ? MOST_LANE_WORK : MOST_WORK) && allowsTypeScript(option)
  );
}

function roomFor(length: number, asRows: boolean, out: Float64Array | undefined): Float64Array {
  return out ?? (asRows ? results.exactly(length) : new Float64Array(length));
}

/** X = A⁻¹·B. Returns false, with X as it was, if the general path must decide. */
export function solveSquareQuickly(
  X: Float64Array,
  A: Float64Array,
  B: Float64Array,
  n: number,
  columns: number,
  option: unknown,
): boolean {
  if (workOf(n, n, columns) <= MOST_WORK && solveSmallDefinite(X, A, B, n, columns, 0)) return true;
  return eliminate(X, A, B, n, columns, option);
}

/** For an A with n columns, which is square or tall. */
export function solveQuickly(
  A: Float64Array,
  n: number,
  sides: RightSides,
  out: Float64Array | undefined,
  option: unknown,
): Result {
  const { columns } = sides;
  const asRows = isRows(sides.list);
  const B = entriesOf(sides);
  const X = roomFor(n * columns, asRows, out);
  const isSolved =
    sides.rows > n ? solveSmallTall(X, A, B, n, columns) : solveSquareQuickly(X, A, B, n, columns, option);
  if (!isSolved) return undefined;
  return asRows ? toRows(X, n, columns) : X;
}

export function solveShiftedQuickly(
  H: Float64Array,
  shift: number,
  sides: RightSides,
  out: Float64Array | undefined,
): Result {
  const { rows: n, columns } = sides;
  if (workOf(n, n, columns) > MOST_WORK) return undefined;
  const asRows = isRows(sides.list);
  const X = roomFor(n * columns, asRows, out);
  if (!solveSmallDefinite(X, H, entriesOf(sides), n, columns, shift)) return undefined;
  return asRows ? toRows(X, n, columns) : X;
}

export function invertQuickly(
  A: Float64Array,
  n: number,
  asRows: boolean,
  out: Float64Array | undefined,
  option: unknown,
): Result {
  const X = roomFor(n * n, asRows, out);
  const isDefinite = workOf(n, n, n / 2) <= MOST_WORK && invertSmallDefinite(X, A, n);
  if (!isDefinite && !eliminate(X, A, A, n, 0, option)) return undefined;
  return asRows ? toRows(X, n, n) : X;
}
