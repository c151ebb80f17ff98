import { zeros } from '../pool.js';
import { lengthIn, maxAbs } from '../vectors.js';
import { checkConflict, checkMinimum, checkRay, type Optimality } from './check.js';
import type { Candidate, Point, Program } from './program.js';
import { correct } from './refine.js';
import { coldStart, guessOf, type Iterations, search, searchFromOrigin } from './search.js';
import { Setup } from './setup.js';

/** A minimum whose `gap` is at most this is accepted at once. */
const SMALL_GAP = 1e-9;
/** A minimum with a gap up to this is accepted if the next is not much better, since rounding then allows no more. */
const LARGEST_GAP = 1e-4;
/** A gap is much better if it is this many times smaller. */
const MUCH_BETTER = 10;
const REFINEMENTS = 2;
/** A minimum of this many times the size of the data has lost as many of their digits to its own rounding. */
const FAR = 1e3;

/** A point, with what the check has measured there. */
export interface Answer extends Point, Optimality {}

export type Outcome =
  | { readonly status: 'converged' | 'stalled' | 'max-iterations'; readonly answer: Answer }
  | { readonly status: 'infeasible'; readonly answer: Answer; readonly conflict: Float64Array }
  | { readonly status: 'unbounded'; readonly answer: Answer; readonly ray: Float64Array };

function measure(program: Program, { x, y, sides }: Point, tail?: Float64Array): Answer {
  const { n, lower, upper } = program;
  for (let i = 0; i < n; i++) x[i] = Math.min(Math.max(x[i], lower[i]), upper[i]);
  return Object.assign(checkMinimum(program, x, y.subarray(n), tail), { x, y, sides });
}

function isBetter(next: Answer, best: Answer): boolean {
  if (next.gap !== best.gap) return next.gap < best.gap;
  return next.isFeasible === best.isFeasible ? next.f <= best.f : next.isFeasible;
}

/** Checks a point, and applies iterative refinement until the gap is small. */
function judge(setup: Setup, point: Point, refinements: number): Answer {
  const quick = measure(setup.given, point);
  if (quick.gap <= SMALL_GAP) return quick;
  let last = measure(setup.given, point, zeros(point.x.length));
  let best = last;
  for (let round = 0; round < refinements && best.gap > SMALL_GAP; round++) {
    const corrected = correct(setup, last);
    if (!corrected) break;
    last = measure(setup.given, corrected, corrected.tail);
    if (isBetter(last, best)) best = last;
  }
  return best;
}

/** The answer of a program that has no minimum is a point without multipliers. */
function standIn(program: Program, x: Float64Array): Answer {
  return measure(program, { ...guessOf(program), x });
}

/** The point within the bounds that has the least sum of squared excesses, in units. */
function findLeastViolation(setup: Setup, most: number): Point {
  const elastic = setup.feasibility(setup.units.subarray(setup.program.n).map((unit) => unit * unit));
  const start = coldStart(elastic.program);
  for (const candidate of search(elastic, { count: 0, most }, start))
    if (candidate.kind === 'minimum') return candidate;
  return start;
}

/**
 * A ray proves nothing without a feasible point. That is sought afresh, since far out rounding can hide infeasibility.
 */
function findFeasible(setup: Setup, most: number): Outcome {
  const limits = setup.feasibility();
  const outcome = solve(limits, { count: 0, most }, coldStart(limits.program));
  return { ...outcome, answer: standIn(setup.given, outcome.answer.x) };
}

/** Checks candidates until one gives a status. Only the check can give one other than a failure. */
function conclude(setup: Setup, iterations: Iterations, candidates: Iterable<Candidate>): Outcome | undefined {
  const program = setup.given;
  let best: Answer | undefined;
  let feasible: Outcome | undefined;
  for (const candidate of candidates) {
    if (candidate.kind === 'ray') {
      if (!program.H && maxAbs(program.g) === 0) continue;
      feasible ??= findFeasible(setup, iterations.most);
      if (feasible.status === 'infeasible') return feasible;
      const { answer } = feasible;
      const finding = answer.isFeasible && checkRay(program, answer.x, candidate.direction);
      if (finding === 'ray') return { status: 'unbounded', answer, ray: candidate.direction };
      // After a doubtful ray, any minimum further along it would be an artefact of rounding.
      if (finding !== 'doubtful') continue;
      best ??= answer;
      break;
    } else if (candidate.kind === 'conflict') {
      if (!checkConflict(program, candidate.y.subarray(program.n))) continue;
      const answer = standIn(program, findLeastViolation(setup, iterations.most).x);
      return { status: 'infeasible', answer, conflict: candidate.y };
    } else {
      const answer = judge(setup, candidate, candidate.isExact ? REFINEMENTS : 0);
      const isConfirmed =
        !!best && best.gap <= LARGEST_GAP && answer.gap <= LARGEST_GAP && MUCH_BETTER * answer.gap > best.gap;
      if (!best || isBetter(answer, best)) best = answer;
      if (answer.gap <= SMALL_GAP || isConfirmed) break;
    }
  }
  if (!best) return undefined;
  if (best.gap <= LARGEST_GAP) return { status: 'converged', answer: best };
  return { status: iterations.count >= iterations.most ? 'max-iterations' : 'stalled', answer: best };
}

/** Solves a convex program, or proves that it has no solution. */
export function solve(setup: Setup, iterations: Iterations, guess?: Point): Outcome {
  // This search always ends with a point.
  const outcome = conclude(setup, iterations, search(setup, iterations, guess)) as Outcome;
  if (outcome.status === 'stalled' && !outcome.answer.isFeasible) {
    // At the least violation, the multipliers are those of a conflict if there is one. Elastic rows are never
    // dependent.
    const { x, y } = findLeastViolation(setup, iterations.most);
    if (checkConflict(setup.given, y.subarray(x.length)))
      return { status: 'infeasible', answer: standIn(setup.given, x), conflict: y };
  }
  const pivoted = outcome.status === 'stalled' && setup.kkt.pivoted?.();
  if (pivoted) return solve(new Setup(setup.given, pivoted, setup.convexity), iterations);
  if (outcome.status !== 'converged' || setup.convexity.isStrict) return outcome;
  if (lengthIn(outcome.answer.x, setup.units) <= FAR * setup.sizes.x) return outcome;
  // If the set of minima is unbounded, the interior method can drift so far that rounding hides a violated row.
  const near = conclude(setup, iterations, searchFromOrigin(setup));
  return near?.status === 'converged' || near?.status === 'infeasible' ? near : outcome;
}
