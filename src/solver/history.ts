import { copyOf } from '../pool.js';

/** The weight that a move keeps in `recentFall` with each newer one. */
const FALL_FADING = 0.8;

/** What is remembered of the way that a run has come. */
export class History {
  readonly x0: Float64Array;
  f0 = Number.NaN;
  moves = 0;
  /** The length of the last move, in scales. */
  lastMove = 0;
  /** How far f has fallen in about the last five moves. */
  recentFall = 0;

  constructor(x0: Float64Array) {
    this.x0 = copyOf(x0);
  }

  record(fall: number, length: number): void {
    this.recentFall = FALL_FADING * this.recentFall + fall;
    this.moves++;
    this.lastMove = length;
  }
}
