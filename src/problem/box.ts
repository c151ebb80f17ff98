import { numberError } from '../input/describe.js';
import { isVector, readList } from '../input/vector.js';
import { zeros } from '../pool.js';
import { stepWithin } from '../vectors.js';

/** Other solvers spell "no bound" as a number this large. */
export const HUGE_BOUND = 1e20;

function readBound(value: unknown, name: string, index: number, absent: number): number {
  if (value === undefined || value === null) return absent;
  const bound = typeof value === 'bigint' ? Number(value) : value;
  if (typeof bound !== 'number' || Number.isNaN(bound)) {
    throw numberError(
      index < 0 ? name : `${name}[${index}]`,
      index < 0 ? 'a number, null or an array' : 'a number or null',
      value,
    );
  }
  // An infinity of either sign means no bound.
  return Number.isFinite(bound) ? bound : absent;
}

export function readBounds(value: unknown, name: string, n: number, absent: number): Float64Array {
  const bounds = zeros(n);
  if (!isVector(value)) return bounds.fill(readBound(value, name, -1, absent));
  const list = readList(value, name, n);
  for (let i = 0; i < n; i++) bounds[i] = readBound(list[i], name, i, absent);
  return bounds;
}

/** lower ≤ x ≤ upper. */
export class Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Whether there is no finite bound, which saves a large problem many passes over its variables. */
  readonly isOpen: boolean;

  constructor(
    lower: unknown,
    upper: unknown,
    readonly n: number,
  ) {
    this.lower = readBounds(lower, 'lower', n, -Infinity);
    this.upper = readBounds(upper, 'upper', n, Infinity);
    this.isOpen = true;
    for (let i = 0; i < n; i++) {
      if (this.lower[i] > -Infinity || this.upper[i] < Infinity) this.isOpen = false;
      if (this.lower[i] <= this.upper[i]) continue;
      throw new RangeError(`the bounds cross: lower[${i}] is ${this.lower[i]} and upper[${i}] is ${this.upper[i]}`);
    }
  }

  isFixed(i: number): boolean {
    return this.lower[i] === this.upper[i];
  }

  unfixed(): number[] {
    const unfixed: number[] = [];
    for (let i = 0; i < this.n; i++) if (!this.isFixed(i)) unfixed.push(i);
    return unfixed;
  }

  clip(i: number, value: number): number {
    return Math.min(Math.max(value, this.lower[i]), this.upper[i]);
  }

  /** The nearest value that is at least `room` from both bounds, as far as the box allows. */
  pullInside(i: number, value: number, room: number): number {
    return this.clip(i, Math.min(Math.max(value, this.lower[i] + room), this.upper[i] - room));
  }

  project(x: Float64Array): Float64Array {
    for (let i = 0; i < this.n; i++) x[i] = this.clip(i, x[i]);
    return x;
  }

  /** Writes the projection of x + factor·d onto the box. Other comments write that projection as [x + factor·d]. */
  move(out: Float64Array, x: Float64Array, factor: number, d: Float64Array): void {
    const { lower, upper, n } = this;
    for (let i = 0; i < n; i++) out[i] = stepWithin(x[i], factor * d[i], lower[i], upper[i]);
  }

  /** −1 on the lower bound, 1 on the upper, 0 between. A fixed variable takes the side that −`slope` points to. */
  side(i: number, value: number, slope: number): number {
    if (value === this.lower[i]) return value === this.upper[i] && slope < 0 ? 1 : -1;
    return value === this.upper[i] ? 1 : 0;
  }

  /** Whether variable i is fixed, or on a bound that going downhill would cross. */
  blocks(i: number, value: number, slope: number): boolean {
    return this.isFixed(i) || this.side(i, value, slope) * slope < 0;
  }

  /** The largest entry of the projected gradient: g without the entries that a bound blocks, times any weights. */
  optimality(x: Float64Array, g: Float64Array, weights?: Float64Array): number {
    let largest = 0;
    for (let i = 0; i < this.n; i++) {
      if (!this.blocks(i, x[i], g[i])) largest = Math.max(largest, Math.abs(weights ? g[i] * weights[i] : g[i]));
    }
    return largest;
  }

  /** Whether `optimality` is at most the limit. It returns at the first entry that is not. */
  isOptimal(x: Float64Array, g: Float64Array, limit: number): boolean {
    for (let i = 0; i < this.n; i++) if (!(Math.abs(g[i]) <= limit || this.blocks(i, x[i], g[i]))) return false;
    return true;
  }

  active(x: Float64Array, g: Float64Array): number[] {
    const sides: number[] = [];
    for (let i = 0; i < this.n; i++) sides.push(this.side(i, x[i], g[i]));
    return sides;
  }
}
