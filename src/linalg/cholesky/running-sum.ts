import { rowStart } from '../../kernels/symmetric/ts/triangle.js';
import { copyOf } from '../../pool.js';
import { sumError } from '../../rounding-errors.js';

/**
 * A symmetric matrix under a sequence of updates. Each entry is a compensated sum, so a term that is added and later
 * subtracted leaves no trace, however long the chain. Each update returns a new object.
 */
export class RunningSum {
  static of(A: Float64Array, n: number): RunningSum {
    const sums = new Float64Array(rowStart(n));
    const given = new Float64Array(n);
    for (let i = 0; i < n; i++) {
      for (let j = 0, at = rowStart(i); j <= i; j++) sums[at + j] = A[i * n + j];
      given[i] = A[i * n + i];
    }
    return new RunningSum(sums, undefined, given, 0);
  }

  /**
   * @param sums - The lower triangle, row after row.
   * @param errors - The rounding error of each sum. There are none before the first term.
   * @param given - The diagonal as it was given. Its rounding stays, whatever is subtracted later.
   * @param largestTerm - The largest entry of any v·vᵀ so far.
   */
  private constructor(
    readonly sums: Float64Array,
    private readonly errors: Float64Array | undefined,
    private readonly given: Float64Array,
    readonly largestTerm: number,
  ) {}

  /** A + sign·v·vᵀ */
  plusOuter(v: Float64Array, sign: 1 | -1): RunningSum {
    const sums = new Float64Array(this.sums);
    const errors = new Float64Array(sums.length);
    if (this.errors) errors.set(this.errors);
    let { largestTerm } = this;
    for (let i = 0, at = 0; i < v.length; i++) {
      largestTerm = Math.max(largestTerm, v[i] * v[i]);
      for (let j = 0; j <= i; j++, at++) {
        const term = sign * v[i] * v[j];
        const sum = sums[at] + term;
        const error = errors[at] + sumError(sums[at], term, sum);
        sums[at] = sum + error;
        errors[at] = sumError(sum, error, sums[at]);
      }
    }
    return new RunningSum(sums, errors, this.given, largestTerm);
  }

  /** A with this as its last row and column. */
  withRow(row: Float64Array): RunningSum {
    const errors = this.errors && joined(this.errors, new Float64Array(row.length));
    return new RunningSum(joined(this.sums, row), errors, joined(this.given, row.subarray(-1)), this.largestTerm);
  }

  /** For each row, the size that its rounding is relative to: its diagonal entry, now or as it was given. */
  sizes(): Float64Array {
    const sizes = copyOf(this.given);
    for (let i = 0; i < sizes.length; i++) sizes[i] = Math.max(sizes[i], this.diagonalEntry(i));
    return sizes;
  }

  diagonalEntry(i: number): number {
    return this.sums[rowStart(i) + i];
  }

  toRowMajor(): Float64Array {
    const n = this.given.length;
    const A = new Float64Array(n * n);
    for (let i = 0, at = 0; i < n; i++) for (let j = 0; j <= i; j++) A[i * n + j] = A[j * n + i] = this.sums[at++];
    return A;
  }
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
