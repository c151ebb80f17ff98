import type { Obstacle, Root } from '../../roots/examiner.js';
import type { Sample, Sampler } from '../../roots/sampler.js';

/** What {@link findRoot} returns. */
export interface RootResult {
  /** The root. Without one, the pole or jump in a given bracket, or else the point where |f| was least. */
  x: number;
  /** The value at x. */
  f: number;
  /** Whether `status` is `'converged'`, which always means a root. */
  converged: boolean;
  status: 'converged' | 'no-root' | 'max-evaluations';
  /** How the search ended, and what to try next. */
  message: string;
  /** Calls of f. */
  evaluations: number;
}

/** The messages for a root. They quote no number, since printing one would take as long as finding the root. */
const ROOTS: Record<Root['kind'], string> = {
  root: 'Converged: x is a root.',
  noisy: 'Converged: x is a root to within the rounding error of f, so its last digits are uncertain.',
  touching: 'Converged: f reaches 0 within the last digit of x, without a change of sign.',
  flat: 'Converged: f is 0 on a whole interval at x.',
};

const OBSTACLES: Record<Obstacle['kind'], string> = {
  pole: 'changes sign through a pole',
  jump: 'jumps across 0',
  undefined: 'changes sign across a place where it is undefined,',
  underflow: 'fades to 0 only by underflow or rounding,',
};

function result({ evaluations }: Sampler, { x, f }: Sample, status: RootResult['status'], message: string): RootResult {
  return { x, f, converged: status === 'converged', status, message, evaluations };
}

export function rootResult(sampler: Sampler, { kind, at }: Root): RootResult {
  return result(sampler, at, 'converged', ROOTS[kind]);
}

export function noRoot(sampler: Sampler, obstacle: Obstacle | undefined, isBracket: boolean): RootResult {
  const { best } = sampler;
  let cause = `has one sign wherever it was tried, and comes no closer to 0 than ${best.f}`;
  // Noise far out says nothing of an f that was nearer to 0 elsewhere.
  const isBeside = obstacle?.kind === 'underflow' && !(Math.abs(obstacle.at.f) <= Math.abs(best.f)) && best.f !== 0;
  if (obstacle && !isBeside) cause = `${OBSTACLES[obstacle.kind]} at x = ${obstacle.at.x}`;
  else if (Number.isNaN(best.f)) cause = 'is NaN wherever it was tried';
  const at = isBracket && (obstacle?.kind === 'pole' || obstacle?.kind === 'jump') ? obstacle.at : best;
  const advice = isBracket ? 'another bracket' : 'another guess, or bounds';
  return result(sampler, at, 'no-root', `No root: f ${cause}. If it has one, try ${advice}.`);
}

export function outOfCalls(sampler: Sampler): RootResult {
  const message = `Stopped at maxEvaluations (${sampler.evaluations}) before a root was confirmed.`;
  return result(sampler, sampler.best, 'max-evaluations', message);
}
