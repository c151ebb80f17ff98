/** A smooth function with exact derivatives, in the form that `minimize` takes them. */
export interface Smooth {
  f(x: ArrayLike<number>): number;
  /** Adds to a zeroed g. */
  gradient(x: ArrayLike<number>, g: Float64Array): void;
  /** Adds to a zeroed, row-major H. */
  hessian(x: ArrayLike<number>, H: Float64Array): void;
}

export interface Problem extends Smooth {
  readonly name: string;
  readonly x0: number[];
  readonly lower: number[];
  readonly upper: number[];
}

/** A term weight·r² at one point, with the non-zero derivatives of r. Second derivatives are listed once per pair. */
export type Square = [
  weight: number,
  r: number,
  first: [i: number, value: number][],
  second?: [i: number, j: number, value: number][],
];

export function sumOfSquares(squares: (x: ArrayLike<number>) => Square[], constant = 0): Smooth {
  return {
    f: (x) => squares(x).reduce((sum, [weight, r]) => sum + weight * r * r, constant),
    gradient(x, g) {
      for (const [weight, r, first] of squares(x)) for (const [i, slope] of first) g[i] += 2 * weight * r * slope;
    },
    hessian(x, H) {
      const n = x.length;
      for (const [weight, r, first, second = []] of squares(x)) {
        for (const [i, a] of first) for (const [j, b] of first) H[i * n + j] += 2 * weight * (a * b);
        for (const [i, j, bend] of second) {
          H[i * n + j] += 2 * weight * r * bend;
          if (i !== j) H[j * n + i] += 2 * weight * r * bend;
        }
      }
    },
  };
}

/** The options that pass a problem's box and derivatives to `minimize`. */
export function optionsFor({ lower, upper, gradient, hessian }: Problem): Omit<Problem, 'name' | 'x0' | 'f'> {
  return { lower, upper, gradient, hessian };
}
