import type { KnownRows, Matrix } from '../../input/matrix.js';
import { isRows } from '../../input/matrix.js';
import { readOptions } from '../../input/options.js';
import { fillOut, readOut } from '../../input/out.js';
import type { RightSides } from '../../input/right-sides.js';
import { type ColumnsOptions, measureRightSides } from '../../input/right-sides.js';
import { isSparse } from '../../input/sparse-matrix.js';
import { loadChecked, readSymmetric, type TriangleOptions } from '../../input/symmetry.js';
import type { Vector, VectorLike } from '../../input/vector.js';
import type { Backend, Workspace } from '../../kernels/backend.js';
import { type BackendOptions, selectBackend } from '../../kernels/select.js';
import { setDiagonal } from '../../kernels/symmetric/factors.js';
import { zeros } from '../../pool.js';
import { applyScaling, diagonalOf, TINY_DIAGONAL, unitScaling } from '../diagonal-scaling.js';
import { mapRightSides } from '../linear-map.js';
import { overflowError } from '../overflow.js';
import { scaleRows, solveFactored } from '../rows.js';
import { isSmall, solveShiftedQuickly } from '../small.js';
import { operationsOf } from '../sparse-operations.js';
import { isSafelyDefinite } from './conditioning.js';
import { symmetricEntry } from './refiner.js';
import type { Shift } from './shift.js';
import { readShift } from './shift.js';
import { solveRefined } from './solve-refined.js';

/** Options of {@link solveShifted}. */
export interface SolveShiftedOptions extends BackendOptions, TriangleOptions, ColumnsOptions {
  /** μ, of either sign. Default: 0. */
  shift?: number | undefined;
  /** The diagonal of S. Default: ones. */
  scale?: VectorLike | undefined;
  /** The indices of the variables to solve for, in any order. Default: all. */
  free?: VectorLike | undefined;
}

const OPTIONS = ['shift', 'scale', 'free', 'columns', 'backend', 'triangle', 'out'] as const;

/** Loads H with its diagonal replaced. This needs half the memory of gathering from a `HeldMatrix`. */
function loadWhole(backend: Backend, H: Float64Array, diagonal: Float64Array): Workspace {
  const n = diagonal.length;
  const workspace = backend.workspace(n, 'refine');
  loadChecked(workspace, H, n, 'H');
  setDiagonal(workspace, diagonal);
  return workspace;
}

function loadBlock(backend: Backend, H: Float64Array, n: number, free: number[], added: Float64Array): Workspace {
  const held = backend.hold(n);
  loadChecked(held, H, n, 'H');
  return held.gather(free, free.length, added);
}

/** X = A⁻¹·X. Returns false if A is not positive definite to working precision. */
type Solver = (X: Float64Array, columns: number) => boolean;

/** For the A in a workspace, which has this diagonal. */
function solverOf(workspace: Workspace, diagonal: Float64Array): Solver {
  const n = diagonal.length;
  let isDefinite: boolean | undefined;
  return (X, columns) => {
    if (isDefinite === undefined && solveRefined(workspace, n, X, columns)) return true;
    isDefinite ??= workspace.factorDefinite() === n && isSafelyDefinite(workspace, n, diagonal, 1);
    if (isDefinite) solveFactored(workspace.factors(), X, columns);
    return isDefinite;
  };
}

/** The same by way of S·A·S, for an A so small that its pivots could count as zero. */
function scaledSolverOf(workspace: Workspace, diagonal: Float64Array): Solver {
  const S = unitScaling(diagonal, 1);
  const n = S.length;
  const SAS = zeros(n * n).map((_, k) => symmetricEntry(workspace, Math.floor(k / n), k % n));
  workspace.load(applyScaling(SAS, SAS, S, S));
  const solve = solverOf(workspace, diagonalOf(SAS, n));
  return (X, columns) => {
    scaleRows(X, columns, S);
    const isDefinite = solve(X, columns);
    scaleRows(X, columns, S);
    return isDefinite;
  };
}

/** Solves on the free rows of X, and clears the others. */
function solveBlock(solve: Solver, free: number[], X: Float64Array, columns: number): boolean {
  const block = zeros(free.length * columns);
  for (let k = 0, at = 0; k < free.length; k++)
    for (let j = 0; j < columns; j++) block[at++] = X[free[k] * columns + j];
  const isDefinite = solve(block, columns);
  X.fill(0);
  for (let k = 0, at = 0; k < free.length; k++)
    for (let j = 0; j < columns; j++) X[free[k] * columns + j] = block[at++];
  return isDefinite;
}

function solveCarefully(
  backend: Backend,
  { entries, shift, scale, free }: Shift & { readonly entries: Float64Array },
  sides: RightSides,
  out: Float64Array | undefined,
): number[][] | Float64Array | null {
  const n = sides.rows;
  const count = free ? free.length : n;
  const added = free && zeros(count);
  const diagonal = zeros(count);
  for (let k = 0; k < count; k++) {
    const i = free ? free[k] : k;
    const own = scale ? shift * scale[i] * scale[i] : shift;
    if (added) added[k] = own;
    diagonal[k] = entries[i * n + i] + own;
  }
  const workspace = free && added ? loadBlock(backend, entries, n, free, added) : loadWhole(backend, entries, diagonal);
  let isTiny = false;
  for (let k = 0; k < count; k++) {
    if (diagonal[k] === Infinity) throw overflowError('H + shift·scale²');
    isTiny ||= diagonal[k] > 0 && diagonal[k] < TINY_DIAGONAL;
  }
  const solve = isTiny ? scaledSolverOf(workspace, diagonal) : solverOf(workspace, diagonal);
  let isDefinite = true;
  const result = mapRightSides(sides, (X, columns): undefined => {
    isDefinite = free ? solveBlock(solve, free, X, columns) : solve(X, columns);
    if (!isDefinite) X.fill(0);
  });
  if (!isDefinite) return null;
  return out ? fillOut(out, result as Float64Array) : result;
}

/**
 * Solves (H + shift·diag(scale)²)·x = b on the indices `free`; the rest of x is 0.
 *
 * @returns x, or `null` if that block is not positive definite to working precision.
 * @example
 * solveShifted([[-1, 0], [0, 2]], [1, 8], { shift: 2 }); // Float64Array [1, 2]
 */
export function solveShifted(H: Matrix, b: Vector, options?: SolveShiftedOptions): Float64Array | null;
/** Solves for n rows of right-hand sides. */
export function solveShifted(H: Matrix, B: KnownRows, options?: SolveShiftedOptions): number[][] | null;
/** Solves for right-hand sides in either form, and returns the same form. */
export function solveShifted(H: Matrix, B: Matrix, options?: SolveShiftedOptions): number[][] | Float64Array | null;
export function solveShifted(H: Matrix, B: Matrix, options?: SolveShiftedOptions): number[][] | Float64Array | null {
  const given = readOptions(options, OPTIONS);
  if (isSparse(H)) return operationsOf(H).solveShifted(H, B, given);
  const { n, entries } = readSymmetric(H, 'H', given.triangle);
  const sides = measureRightSides(B, given.columns, n);
  const { shift, scale, free } = readShift(given, n);
  const out = readOut(given.out, n * sides.columns, isRows(sides.list));
  const quick =
    !scale && !free && isSmall(given.backend, n, n, sides.columns) && solveShiftedQuickly(entries, shift, sides, out);
  return quick || solveCarefully(selectBackend(given.backend, n), { entries, shift, scale, free }, sides, out);
}
