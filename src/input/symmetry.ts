import { copyOf, zeros } from '../pool.js';
import { checkFinite, entryName, readSquare, type Square } from './matrix.js';
import { readChoice } from './options.js';

/** The option of every function that expects a symmetric matrix. */
export interface TriangleOptions {
  /** Reads only this half of the matrix. Without it, a matrix that is asymmetric beyond rounding throws. */
  triangle?: 'lower' | 'upper' | undefined;
}

export type Triangle = NonNullable<TriangleOptions['triangle']>;

const TRIANGLES = ['lower', 'upper'] as const;

/** The relative difference that rounding can leave between two sums of thousands of terms. */
export const SYMMETRY_ROUNDING = 1e-12;
/**
 * The relative asymmetry that a few roundings to float32 leave. Cancellation in float64 can leave as much, as in a
 * Kalman filter's P − K·H·P.
 */
export const SINGLE_ROUNDING = 1e-6;

export function readTriangle(option: unknown): Triangle | undefined {
  return readChoice(option, 'triangle', TRIANGLES);
}

/** Overwrites the other half with the given one. */
export function mirror(A: Float64Array, n: number, triangle: Triangle): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      if (triangle === 'lower') A[j * n + i] = A[i * n + j];
      else A[i * n + j] = A[j * n + i];
    }
  }
}

/** A matrix that should be symmetric. The backend measures whether it is while loading it. */
export function readSymmetric(value: unknown, name: string, option: unknown): Square {
  const triangle = readTriangle(option);
  const square = readSquare(value, name);
  if (!triangle) return square;
  const entries = square.entries === value ? copyOf(square.entries) : square.entries;
  mirror(entries, square.n, triangle);
  return { n: square.n, entries };
}

/**
 * Whether the asymmetry that a backend measured is small relative to every diagonal entry, which saves a second pass.
 */
function plainlySymmetric(A: Float64Array, n: number, asymmetry: number): boolean {
  for (let i = 0; i < n; i++) if (!(asymmetry <= SYMMETRY_ROUNDING * Math.abs(A[i * n + i]))) return false;
  return true;
}

/** The index of the first entry with |aᵢⱼ − aⱼᵢ| > level·max(|aᵢⱼ|, √(weightᵢ·weightⱼ)), or −1. */
function findAsymmetry(A: Float64Array, n: number, level: number, weight: (i: number) => number): number {
  const weights = zeros(n);
  for (let i = 0; i < n; i++) weights[i] = Math.sqrt(weight(i));
  for (let i = 0; i < n; i++) {
    for (let j = i + 1; j < n; j++) {
      const size = Math.max(Math.abs(A[i * n + j]), weights[i] * weights[j]);
      if (Math.abs(A[i * n + j] - A[j * n + i]) > level * size) return i * n + j;
    }
  }
  return -1;
}

/**
 * Whether a matrix is symmetric to rounding, by a test that is invariant under diagonal scaling. Throws if it is not
 * finite.
 */
export function isSymmetric(A: Float64Array, n: number, name: string, asymmetry: number): boolean {
  if (plainlySymmetric(A, n, asymmetry)) return true;
  checkFinite(A, name, n);
  return findAsymmetry(A, n, SYMMETRY_ROUNDING, (i) => Math.abs(A[i * n + i])) < 0;
}

function symmetricPart(A: Float64Array, n: number): Float64Array {
  const mean = copyOf(A);
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) mean[i * n + j] += (A[j * n + i] - A[i * n + j]) / 2;
  mirror(mean, n, 'lower');
  return mean;
}

/**
 * Loads a matrix that must be finite, and symmetric to the float32 rounding of its rows' largest entries. Returns what
 * it has loaded: A, or if the halves differ by enough to matter, (A + Aᵀ) / 2.
 */
export function loadChecked(
  target: { load(A: Float64Array): number },
  A: Float64Array,
  n: number,
  name: string,
  advice?: string,
): Float64Array {
  if (!checkSymmetric(A, n, name, target.load(A), advice)) return A;
  const mean = symmetricPart(A, n);
  target.load(mean);
  return mean;
}

export const TRIANGLE_ADVICE = "pass triangle: 'lower' or 'upper' to read one half only";

/**
 * The check of `loadChecked`, given the asymmetry that a backend measured. Returns whether the halves differ by enough
 * to matter.
 */
export function checkSymmetric(
  A: Float64Array,
  n: number,
  name: string,
  asymmetry: number,
  advice = TRIANGLE_ADVICE,
): boolean {
  if (asymmetry === 0 || isSymmetric(A, n, name, asymmetry)) return false;
  const largestInRow = (i: number): number =>
    A.subarray(i * n, i * n + n).reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0);
  const bad = findAsymmetry(A, n, SINGLE_ROUNDING, largestInRow);
  if (bad < 0) return findAsymmetry(A, n, SYMMETRY_ROUNDING, largestInRow) >= 0;
  const facing = (bad % n) * n + Math.floor(bad / n);
  throw new RangeError(
    `${name} must be symmetric, but ${entryName(name, bad, n)} is ${A[bad]} and ${entryName(name, facing, n)} is ` +
      `${A[facing]}; ${advice}`,
  );
}
