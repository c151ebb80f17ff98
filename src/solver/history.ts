import { copyOf } from '../pool.js';

/** The weight that a move keeps in `recentFall` with each newer one. */
const FALL_FADING = 0.8;

/** f counts as level while it falls by less than this share. */
const LEVEL_SHARE = 0.1;

/** A point of the run, after so many moves. */
interface Mark {
  readonly f: number;
  readonly x: Float64Array;
  readonly moves: number;
}

/** What is remembered of the way that a run has come. */
export class History {
  readonly x0: Float64Array;
  f0 = Number.NaN;
  moves = 0;
  /** The length of the last move, in scales. */
  lastMove = 0;
  /** How far f has fallen in about the last five moves. */
  recentFall = 0;
  /** Where f last fell by `LEVEL_SHARE`. */
  private mark: Mark;
  /** From where it has been about level. */
  level: Mark;

  constructor(x0: Float64Array) {
    this.x0 = copyOf(x0);
    this.level = this.mark = { f: Infinity, x: this.x0, moves: 0 };
  }

  record(fall: number, length: number): void {
    this.recentFall = FALL_FADING * this.recentFall + fall;
    this.moves++;
    this.lastMove = length;
  }

  recordLevel(f: number, x: Float64Array): void {
    const { mark } = this;
    const share = LEVEL_SHARE * Math.abs(f);
    if (mark.f - f < share) return;
    this.mark = { f, x: copyOf(x), moves: this.moves };
    // A tail may use up the share just before the run ends, so a mark that it only crept past still counts.
    this.level = mark.f - f < 2 * share ? mark : this.mark;
  }
}
