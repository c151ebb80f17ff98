import { Reused } from '../../../pool.js';
import { solvePair } from './factor-pivoted.js';

/** The factors in the order of their pivots. */
interface Triangle {
  readonly n: number;
  entry(i: number, j: number): number;
  substitute(x: Float64Array, first: number): void;
}

const permuted = /* @__PURE__ */ new Reused();

/** What pivoting adds to a workspace's triangle, and to its solves. */
export class Pivoting {
  constructor(
    readonly permutation: number[],
    /** D(i + 1, i) */
    public coupling: Float64Array,
  ) {}

  solve(triangle: Triangle, b: Float64Array): void {
    const { permutation } = this;
    const x = permuted.exactly(triangle.n);
    for (let i = 0; i < x.length; i++) x[i] = b[permutation[i]];
    triangle.substitute(x, 0);
    for (let i = 0; i < x.length; i++) b[permutation[i]] = x[i];
  }

  /** x = D⁻¹·x, from row `first` on. */
  divide(triangle: Triangle, x: Float64Array, first: number): void {
    const { coupling } = this;
    for (let i = first; i < triangle.n; i++) {
      if (coupling[i] === 0) {
        x[i] /= triangle.entry(i, i);
      } else {
        solvePair(triangle.entry(i, i), coupling[i], triangle.entry(i + 1, i + 1), x, i);
        i++;
      }
    }
  }
}
