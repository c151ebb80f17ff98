// The order in which the methods are tried. Whoever asks checks each candidate, and stops at the first that will do.
import { zeros } from '../pool.js';
import { exchangeAll } from './active-set.js';
import { proposeMinimum } from './candidates.js';
import { Face } from './face.js';
import { InteriorPoint } from './interior-point.js';
import type { Candidate, Point, Program } from './program.js';
import { solveByActiveSets } from './proximal.js';
import type { Setup } from './setup.js';

/** A guessed working set gets this many primal-dual active-set iterations. */
const GUESS_ROUNDS = 12;
/** It then gets this many dual active-set iterations, about as many factorizations as the interior method takes. */
const GUESS_FACES = 20;
/**
 * The primal-dual iterations from a point of the interior method. They are few, since continuing that method is safer.
 */
const FINISH_ROUNDS = 4;
/** The active-set iterations for each of the last resorts. */
const LAST_FACES = 400;
/** The search for a minimum nearer to 0 gets fewer iterations, since it only improves an answer. */
const NEAR_FACES = 50;
/** The interior method's error at which crossover to an exact solution is first tried. */
const NEAR = 1e-8;
/** The error must fall by this factor before each further try. */
const NEARER = 0.01;
/** The interior method can do no more at this gap. */
const LEAST_GAP = 1e-15;
/** The interior method also stops after this many iterations without progress. */
const STALL_ITERATIONS = 15;
/** Progress means cutting the error or a residual to this fraction. */
const PROGRESS = 0.9;
/** With at most this error, its best point is a better start than none. */
const PROMISING = 1e-3;

/** The iterations of the interior method. */
export interface Iterations {
  count: number;
  readonly most: number;
}

/** The point of zeros with these limits held. */
export function guessOf({ n, m }: Program, sides = zeros(n + m)): Point {
  return { x: zeros(n), y: zeros(n + m), sides };
}

/** The point of the box that is nearest to 0. From there, x and y grow no larger than they must. */
export function coldStart(program: Program): Point {
  const { n, g, lower, upper } = program;
  const { x, y, sides } = guessOf(program);
  for (let i = 0; i < n; i++) {
    x[i] = Math.min(Math.max(0, lower[i]), upper[i]);
    if (x[i] === (g[i] > 0 ? lower[i] : upper[i])) [y[i], sides[i]] = [g[i], g[i] > 0 ? -1 : 1];
  }
  return { x, y, sides };
}

function* throughInterior(setup: Setup, iterations: Iterations): Generator<Candidate, Point & { error: number }> {
  const method = new InteriorPoint(setup);
  let best = { ...method.point(), error: Infinity };
  let [nextTry, stalled] = [NEAR, 0];
  const marks = [Infinity, Infinity];
  while (iterations.count < iterations.most && stalled++ < STALL_ITERATIONS && method.step()) {
    const { error, remainders, gap } = method;
    iterations.count++;
    if (error < PROGRESS * best.error) stalled = 0;
    // The gap may stall for long while the multipliers grow, and the residuals then show the progress.
    for (const [k, left] of remainders.entries()) if (left < PROGRESS * marks[k]) [marks[k], stalled] = [left, 0];
    if (error < best.error) best = { ...method.point(), error };
    if (error <= nextTry) {
      nextTry = NEARER * error;
      const face = new Face(setup, best);
      if (exchangeAll(face, FINISH_ROUNDS)) yield* proposeMinimum(face);
    }
    if (gap < LEAST_GAP) break;
  }
  return best;
}

/** Looks for a ray in the recession cone, where a limit that is merely far cannot mislead. */
function* searchCone(setup: Setup): Generator<Candidate> {
  const { program } = setup;
  const toCone = (limit: number): number => (Number.isFinite(limit) ? 0 : limit);
  const cone = { ...program, lower: program.lower.map(toCone), upper: program.upper.map(toCone) };
  for (const candidate of solveByActiveSets(new Face(setup, coldStart(cone), cone), { faces: LAST_FACES })) {
    if (candidate.kind === 'ray') yield candidate;
    else if (candidate.kind === 'minimum' && candidate.isExact) return;
  }
}

/** Of many minima, it finds one that is about as near to 0 as any. */
export function searchFromOrigin(setup: Setup, faces = NEAR_FACES): Generator<Candidate> {
  return solveByActiveSets(new Face(setup, coldStart(setup.program)), { faces });
}

export function* search(setup: Setup, iterations: Iterations, guess?: Point): Generator<Candidate> {
  if (guess) {
    const face = new Face(setup, guess);
    if (exchangeAll(face, GUESS_ROUNDS)) yield* proposeMinimum(face);
    if (!setup.convexity.isStrict) face.moveTo(guess);
    yield* solveByActiveSets(face, { faces: GUESS_FACES });
  }
  const best = yield* throughInterior(setup, iterations);
  if (iterations.count < iterations.most) {
    if (!setup.convexity.isStrict) yield* searchCone(setup);
    if (best.error < PROMISING) yield* solveByActiveSets(new Face(setup, best), { faces: LAST_FACES });
    yield* searchFromOrigin(setup, LAST_FACES);
  }
  yield { kind: 'minimum', ...best, isExact: false };
}
