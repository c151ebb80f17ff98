import { copyNumbers, readList } from '../../input/vector.js';
import { zeros } from '../../pool.js';
import type { Caller } from '../../problem/caller.js';
import { isSame } from '../../vectors.js';
import type { Inputs } from './data/inputs.js';

/** A user's function of one point. Its x is whatever `Inputs` holds. */
export type PointFunction = (x: never, params: Float64Array) => unknown;
type PointJacobian = (x: never, params: Float64Array, out: Float64Array) => unknown;

/** Calls a model, or its Jacobian, at every point. */
export class Curve {
  private readonly original: Float64Array;
  /**
   * Whether the model writes to its parameters. Only then are they restored for each point, which can cost more than
   * the model.
   */
  private writes: boolean | undefined;

  constructor(
    private readonly inputs: Inputs,
    private readonly caller: Caller,
    n: number,
    /** The caller's index of each point, if some were omitted. */
    private readonly rows?: readonly number[],
  ) {
    this.original = zeros(n);
  }

  name(k: number): string {
    return `xs[${this.rows?.[k] ?? k}]`;
  }

  /** Writes the model's values, less `ys` if they are given. */
  values(model: PointFunction, params: Float64Array, out: Float64Array, ys?: Float64Array): void {
    const { inputs, caller } = this;
    this.sweep(params, (from, to) => {
      for (let k = from; k < to; k++) {
        const value = model(inputs.at(k) as never, params);
        const y = typeof value === 'number' ? value : caller.refuse(value, `model, at ${this.name(k)},`, 'a number');
        out[k] = ys ? y - ys[k] : y;
      }
    });
  }

  /** Writes the Jacobian row after row. */
  slopes(jacobian: PointJacobian, params: Float64Array, J: Float64Array): void {
    const { inputs, caller } = this;
    const n = params.length;
    const row = caller.lend(n);
    this.sweep(params, (from, to) => {
      for (let k = from; k < to; k++) {
        const result = jacobian(inputs.at(k) as never, params, row.fill(0));
        const isReturned = caller.returnedAnswer(result, row, 'jacobian');
        copyNumbers(isReturned ? readList(result, 'jacobian(x, params)', n) : row, 'jacobian(x, params)', J, k * n);
      }
    });
  }

  /** Visits all points so that each sees the parameters as they came. */
  private sweep(params: Float64Array, visit: (from: number, to: number) => void): void {
    const { original } = this;
    const { count } = this.inputs;
    original.set(params);
    const isUntouchedBy = (from: number, to: number): boolean => {
      visit(from, to);
      return isSame(params, original);
    };
    // The first point is looked at alone, since an even number of swaps or sign changes leaves no trace.
    if (this.writes === false && isUntouchedBy(0, 1) && isUntouchedBy(1, count)) return;
    this.writes = this.writes !== undefined;
    params.set(original);
    for (let k = 0; k < count; k++) {
      if (isUntouchedBy(k, k + 1)) continue;
      this.writes = true;
      params.set(original);
    }
  }
}
