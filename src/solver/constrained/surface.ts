import { subtractRows } from '../../matrix/products.js';
import { zeros } from '../../pool.js';
import { Box } from '../../problem/box.js';
import { runSync } from '../../task.js';
import { dot, isSame, norm } from '../../vectors.js';
import type { Inverse } from '../fit/normal-matrix.js';
import { type Face, subtract } from './face.js';
import type { Subproblem } from './subproblem.js';

/** Each correction gains about as many digits as the move is short. */
const MOST_PROJECTIONS = 30;
/** A sum of undetermined coordinates is determined if their common move leaves less than this share of its terms. */
const CANCELLED = 1e-6;

/** The feasible points that keep the active rows as they are. Some parameters are its coordinates, and others follow. */
export class Surface {
  readonly coordinates: number[];
  /** The number of independent rows that are active. */
  readonly rank: number;
  readonly isCurved: boolean;
  /** Whether it holds no limit that could be let go. */
  readonly isWhole: boolean;
  /** The coordinates' values and bounds. */
  readonly start: Float64Array;
  readonly box: Box;
  /** A row for each coordinate: how all parameters move with it at the start. */
  readonly moves: Float64Array;
  readonly canMove: boolean[];
  private readonly face: Face;

  /** `sides` has those of the last step, the bounds' first. */
  constructor(
    private readonly local: Subproblem,
    sides: Float64Array | undefined,
  ) {
    const { point, units } = local;
    const { box, rows, functions } = local.evaluator;
    const { n } = box;
    const isEqual = (k: number): boolean => rows.lower[k] === rows.upper[k];
    const isTouched = (k: number): boolean =>
      Math.min(point.c[k] - rows.lower[k], rows.upper[k] - point.c[k]) <= local.tolerance(k);
    const active = [...point.c.keys()].filter((k) => sides?.[n + k] || isEqual(k) || isTouched(k));
    // Any other bound stays one of the coordinates' own.
    const isTied = (i: number): boolean =>
      box.side(i, point.x[i], 0) !== 0 && active.some((k) => point.J[k * n + i] !== 0);
    const held = zeros(n + rows.m).map((_, k) => Number(k < n && (box.isFixed(k) || isTied(k))));
    for (const k of active) held[n + k] = 1;
    this.face = local.face(held);
    const { coordinates, pivots } = this.face;
    this.coordinates = coordinates;
    this.rank = pivots.length;
    this.isCurved = functions.curved.some((k) => held[n + k]);
    this.isWhole = active.every(isEqual) && point.x.every((_, i) => box.isFixed(i) || !held[i]);
    this.start = this.face.gather(point.x);
    this.box = new Box(this.face.gather(box.lower), this.face.gather(box.upper), coordinates.length);
    this.moves = zeros(coordinates.length * n);
    for (const [j, own] of coordinates.entries())
      this.moves.set(
        this.face.direction(j).map((move, i) => (move * units[i]) / units[own]),
        j * n,
      );
    this.canMove = Array.from(point.x, (_, i) => coordinates.some((_, j) => this.moves[j * n + i] !== 0));
  }

  /** It has a buffer of its own. There is none where another limit is in the way. */
  pointAt(t: Float64Array): Float64Array | undefined {
    const { local, face } = this;
    const { point, evaluator, units, rowUnits } = local;
    const x = point.x.slice();
    const fall = this.start.map((value, j) => value - t[j]);
    subtractRows(this.moves, fall, x);
    for (const [j, i] of this.coordinates.entries()) x[i] = t[j];
    for (let count = 0, last = Infinity; count < MOST_PROJECTIONS; count++) {
      if (!isSame(x, evaluator.box.project(x.slice()))) return undefined;
      const c = runSync(evaluator.functions.values(x));
      const shortfall = (k: number): number => point.c[k] - c[k];
      const misses = face.pivots.map(({ row }) => Math.abs(shortfall(row)) / rowUnits[row]);
      const miss = Math.max(0, ...misses);
      if (!(miss > 0 && miss < last)) return local.isFeasible(c) ? x : undefined;
      last = miss;
      const correction = face.restore((k) => shortfall(k) / rowUnits[k]);
      for (let i = 0; i < x.length; i++) x[i] += correction[i] * units[i];
    }
    return undefined;
  }

  /** The Lagrangian's gradient, for the multipliers that leave the following parameters without a slope. */
  gradientOf(own: Float64Array): Float64Array {
    const g = zeros(this.canMove.length);
    for (const [j, i] of this.coordinates.entries()) g[i] = own[j];
    return g;
  }

  /** Z·inverse·Zᵀ, for the coordinates' inverse and their moves that change no residual. */
  expand({ root: own, isDetermined }: Inverse, nullVectors: Float64Array[] = []): Inverse {
    const { moves, canMove } = this;
    const n = canMove.length;
    const root = own.map((column) => {
      const whole = zeros(n);
      subtractRows(moves, column, whole);
      return whole;
    });
    const columns = canMove.map((_, i) => {
      const column = zeros(n);
      for (const whole of root) subtract(column, -whole[i], whole);
      return column;
    });
    const followsKnown = (i: number): boolean => {
      const slopes = this.start.map((_, j) => moves[j * n + i]);
      const cancels = (z: Float64Array): boolean => Math.abs(dot(slopes, z)) <= CANCELLED * norm(z, slopes);
      const isExcused = (j: number): boolean => nullVectors.some((z) => z[j] !== 0) && nullVectors.every(cancels);
      return slopes.every((slope, j) => slope === 0 || isDetermined[j] || isExcused(j));
    };
    return { root, columns, isDetermined: canMove.map((_, i) => followsKnown(i)) };
  }
}
