// K·v = λ·M·v. With M = L·D·Lᵀ it is the ordinary problem of D^-½·L⁻¹·K·L⁻ᵀ·D^-½.
import { mirror } from '../../input/symmetry.js';
import { BACKWARD, type Backend, FORWARD, type FullFactors } from '../../kernels/backend.js';
import { leadingSigns, scaleColumns } from '../../kernels/spectral/signs.js';
import { rowMajor } from '../../kernels/strided.js';
import { maxAbs } from '../../vectors.js';
import { notDefinite } from '../cholesky/factor.js';
import { applyScaling, diagonalOf, unitScaling } from '../diagonal-scaling.js';
import { NotPositiveDefiniteError } from '../errors.js';
import { checkOverflow } from '../overflow.js';
import { powerOfTwoNear } from '../powers-of-two.js';
import { scaleRows } from '../rows.js';
import { isSafelyDefinite } from '../symmetric/conditioning.js';
import { ascending } from './band/order.js';
import { type Eigenpairs, findEigenpairs } from './eigenpairs.js';
import { findLow, refineLowModes } from './low-modes.js';

const MASS = { name: 'mass', advice: '; every degree of freedom needs a mass, however small' };

interface MassFactors {
  /** Undefined for a lumped mass, whose L is the identity. */
  readonly L: FullFactors | undefined;
  /** The diagonal of D^-½. */
  readonly inverseRoots: Float64Array;
}

function factorMass(backend: Backend, M: Float64Array, n: number): MassFactors {
  const workspace = backend.workspace(n, 'keep');
  workspace.load(M);
  const rows = workspace.factorDefinite();
  if (rows < n) throw notDefinite(MASS, rows);
  const pivots = Float64Array.from({ length: n }, (_, i) => workspace.entry(i, i));
  if (!isSafelyDefinite(workspace, n, M, n + 1)) {
    const row = pivots.indexOf(pivots.reduce((least, pivot) => Math.min(least, pivot)));
    throw new NotPositiveDefiniteError(`mass is singular to working precision, at row ${row}${MASS.advice}`, row);
  }
  const isLumped = M.every((entry, at) => entry === 0 || at % (n + 1) === 0);
  const L = isLumped ? undefined : workspace.factors().keep();
  return { L, inverseRoots: pivots.map((pivot) => 1 / Math.sqrt(pivot)) };
}

function reduce(K: Float64Array, { L, inverseRoots }: MassFactors): Float64Array {
  const n = inverseRoots.length;
  const C = K.slice();
  if (L) {
    L.sweep(FORWARD, C, n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < i; j++) {
        const entry = C[i * n + j];
        C[i * n + j] = C[j * n + i];
        C[j * n + i] = entry;
      }
    }
    L.sweep(FORWARD, C, n);
  }
  mirror(applyScaling(C, C, inverseRoots, inverseRoots), n, 'lower');
  return C;
}

/** Refining may carry a value past a close neighbour that was not refined. */
function sort(values: Float64Array, V: Float64Array): void {
  const n = values.length;
  const order = ascending(values, 0, n);
  if (order.every((from, to) => from === to)) return;
  for (const row of [values, ...order.map((_, i) => V.subarray(i * n, i * n + n))]) {
    row.set(order.map((from) => row[from]));
  }
}

function solveScaled(backend: Backend, K: Float64Array, M: Float64Array, { values, V: wanted }: Eigenpairs): void {
  const n = values.length;
  const mass = factorMass(backend, M, n);
  const C = reduce(K, mass);
  if (!wanted) {
    findEigenpairs(backend, C, { values, V: undefined });
    // Refining the low values needs their vectors.
    if (!findLow(values, [0, n])) return;
  }
  const V = wanted ?? new Float64Array(n * n);
  findEigenpairs(backend, C, { values, V });
  scaleRows(V, n, mass.inverseRoots);
  mass.L?.sweep(BACKWARD, V, n);
  refineLowModes(backend, K, values, V);
  sort(values, V);
}

/** The eigenpairs of K and M, with VᵀMV = I. Both are symmetric, finite and not empty. */
export function findModes(backend: Backend, K: Float64Array, M: Float64Array, pairs: Eigenpairs): void {
  const { values, V } = pairs;
  const n = values.length;
  // Scaling by powers of two is exact, which matters because the low modes depend on K's last bits.
  const S = unitScaling(diagonalOf(M, n), 1);
  const SKS = checkOverflow(applyScaling(new Float64Array(n * n), K, S, S), 'an eigenvalue');
  const unit = powerOfTwoNear(maxAbs(SKS));
  for (let at = 0; at < n * n; at++) SKS[at] /= unit;
  solveScaled(backend, SKS, applyScaling(new Float64Array(n * n), M, S, S), pairs);
  for (let i = 0; i < n; i++) values[i] *= unit;
  checkOverflow(values, 'an eigenvalue');
  if (!V) return;
  scaleRows(V, n, S);
  const columns = rowMajor(V, n, n);
  scaleColumns(columns, leadingSigns(columns));
}
