import { zeros } from '../../pool.js';
import { addScaled, dot, maxAbs } from '../../vectors.js';

export function rowOf(A: Float64Array, n: number, k: number): Float64Array {
  return A.subarray(k * n, (k + 1) * n);
}

/** Elimination leaves this share of a row that is a combination of others. */
export const ROUNDED_ROW = 1e-11;

/** One independent row: Σ lower[q]·(upper of pivot q), over the pivots up to its own, whose upper is 1 at `variable`. */
interface Pivot {
  readonly row: number;
  readonly variable: number;
  readonly lower: number[];
  readonly upper: Float64Array;
  /** How much its variable falls as each of the face's coordinates rises. */
  slopes: Float64Array;
}

/**
 * The moves that keep some rows of A and some variables as they are. Gaussian elimination gives each independent row a
 * variable to follow the others, which are the face's coordinates. Z is the matrix that turns those into moves.
 */
export class Face {
  /** The variable of each coordinate. */
  readonly coordinates: number[] = [];
  readonly pivots: Pivot[] = [];

  /** The variables should be in natural units. `errors` are the rows' relative ones, beyond rounding. */
  constructor(
    A: Float64Array,
    private readonly n: number,
    rows: readonly number[],
    isHeld: (i: number) => boolean,
    errors?: Float64Array,
  ) {
    const { pivots, coordinates } = this;
    const free = zeros(n);
    for (let i = 0; i < n; i++) free[i] = isHeld(i) ? 0 : 1;
    for (const row of rows) {
      const upper = zeros(n);
      for (let i = 0; i < n; i++) upper[i] = free[i] * A[row * n + i];
      this.eliminate(row, upper, ROUNDED_ROW + (errors?.[row] ?? 0));
    }
    for (const { variable } of pivots) free[variable] = 0;
    for (let i = 0; i < n; i++) if (free[i]) coordinates.push(i);
    for (let p = pivots.length - 1; p >= 0; p--) {
      const { upper } = pivots[p];
      const slopes = this.gather(upper);
      for (let q = p + 1; q < pivots.length; q++) subtract(slopes, upper[pivots[q].variable], pivots[q].slopes);
      pivots[p].slopes = slopes;
    }
  }

  /** Zᵀv */
  reduce(v: Float64Array): Float64Array {
    const out = this.gather(v);
    for (const { variable, slopes } of this.pivots) subtract(out, v[variable], slopes);
    return out;
  }

  /** Z·t */
  expand(t: Float64Array): Float64Array {
    const move = zeros(this.n);
    for (let j = 0; j < t.length; j++) move[this.coordinates[j]] = t[j];
    for (const { variable, slopes } of this.pivots) move[variable] = -dot(slopes, t);
    return move;
  }

  /** Column j of Z. */
  direction(j: number): Float64Array {
    const t = zeros(this.coordinates.length);
    t[j] = 1;
    return this.expand(t);
  }

  /** ZᵀHZ */
  reduceMatrix(H: Float64Array): Float64Array {
    const { n, coordinates } = this;
    const size = coordinates.length;
    const reduced = zeros(size * size);
    const { pivots } = this;
    const followers = pivots.map(({ variable }) => this.reduce(rowOf(H, n, variable)));
    for (let j = 0; j < size; j++) {
      const [from, row] = [coordinates[j] * n, j * size];
      for (let i = 0; i <= j; i++) reduced[row + i] = H[from + coordinates[i]];
      for (let p = 0; p < pivots.length; p++) {
        const { variable, slopes } = pivots[p];
        const [entry, slope, follower] = [H[from + variable], slopes[j], followers[p]];
        if (entry || slope) for (let i = 0; i <= j; i++) reduced[row + i] -= entry * slopes[i] + slope * follower[i];
      }
      for (let i = 0; i < j; i++) reduced[i * size + j] = reduced[row + i];
    }
    return reduced;
  }

  /** The move of the following variables that changes each independent row by this much. */
  restore(change: (row: number) => number): Float64Array {
    const { pivots } = this;
    const [move, parts] = [zeros(this.n), zeros(pivots.length)];
    pivots.forEach(({ row, lower }, p) => {
      let rest = change(row);
      for (let q = 0; q < p; q++) rest -= lower[q] * parts[q];
      parts[p] = rest / lower[p];
    });
    for (let p = pivots.length - 1; p >= 0; p--) move[pivots[p].variable] = parts[p] - dot(pivots[p].upper, move);
    return move;
  }

  /** Adds to y the multiples of the independent rows that make up v on the following variables. It overwrites v. */
  addMultipliers(v: Float64Array, y: Float64Array): void {
    const { pivots } = this;
    const parts = pivots.map(({ variable, upper }) => {
      const part = v[variable];
      subtract(v, part, upper);
      return part;
    });
    for (let p = pivots.length - 1; p >= 0; p--) {
      const { row, lower } = pivots[p];
      const multiple = parts[p] / lower[p];
      for (let q = 0; q < p; q++) parts[q] -= lower[q] * multiple;
      y[row] += multiple;
    }
  }

  /** The entries of the coordinates. */
  gather(v: Float64Array): Float64Array {
    const { coordinates } = this;
    const out = zeros(coordinates.length);
    for (let j = 0; j < out.length; j++) out[j] = v[coordinates[j]];
    return out;
  }

  private eliminate(row: number, upper: Float64Array, error: number): void {
    let size = maxAbs(upper);
    const lower = this.pivots.map((pivot) => {
      const multiple = upper[pivot.variable];
      subtract(upper, multiple, pivot.upper);
      size = Math.max(size, Math.abs(multiple));
      return multiple;
    });
    let variable = 0;
    for (let i = 1; i < this.n; i++) if (Math.abs(upper[i]) > Math.abs(upper[variable])) variable = i;
    const largest = upper[variable];
    if (!(Math.abs(largest) > error * size)) return;
    for (let i = 0; i < this.n; i++) upper[i] /= largest;
    lower.push(largest);
    this.pivots.push({ row, variable, lower, upper, slopes: upper });
  }
}

/** v −= factor·w. Most rows have few entries, and most factors are 0. */
export function subtract(v: Float64Array, factor: number, w: Float64Array): void {
  if (factor !== 0) addScaled(v, v, -factor, w);
}
