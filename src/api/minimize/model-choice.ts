import { numberError } from '../../input/describe.js';
import { readChoice } from '../../input/options.js';
import { MAX_ORDER } from '../../input/vector.js';
import type { Backend } from '../../kernels/backend.js';
import type { Problem } from '../../problem/problem.js';
import type { Derivative, UserFunctions } from '../../problem/user-functions.js';
import type { Start } from '../../solver/control.js';
import { Adaptive, DEFAULT_MEMORY, LARGEST_DENSE } from '../../solver/models/adaptive.js';
import { EstimatedHessian } from '../../solver/models/estimated-hessian.js';
import { GivenHessian } from '../../solver/models/given-hessian.js';
import { LimitedMemory } from '../../solver/models/limited-memory.js';
import type { Model } from '../../solver/models/model.js';
import { SparseHessian } from '../../solver/models/sparse-hessian.js';
import type { MinimizeAsyncOptions } from '../../types/minimize.js';

const HESSIAN_RULES = ['l-bfgs', 'bfgs', 'sr1', 'finite-difference'] as const;
type HessianRule = (typeof HESSIAN_RULES)[number];

/** A step costs n·memory operations, and more pairs than this never pay for that. */
const MAX_MEMORY = 100;
/** The limit on memory·n. The pairs may take as much room as the largest dense matrix. */
const MAX_REMEMBERED = MAX_ORDER ** 2 / 2;

/** What the options `hessian` and `memory` ask for. */
interface ModelChoice {
  readonly hessian: Derivative | HessianRule | undefined;
  readonly memory: number;
}

function usesPattern(hessian: ModelChoice['hessian']): boolean {
  return typeof hessian !== 'string' || hessian === 'finite-difference';
}

function readMemory(value: unknown, n: number): number {
  if (value === undefined) return DEFAULT_MEMORY;
  if (!(typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= MAX_MEMORY))
    throw numberError('memory', `an integer from 1 to ${MAX_MEMORY}`, value);
  if (value * n <= MAX_REMEMBERED) return value;
  const most = Math.floor(MAX_REMEMBERED / n);
  throw new RangeError(
    `memory ${value} × ${n} variables is past the limit of ${MAX_REMEMBERED}: memory may be at most ${most} here`,
  );
}

/** It needs only the number of variables, so that a model that is too large is refused before anything is allocated. */
export function readModelChoice({ hessian, memory, sparsity }: MinimizeAsyncOptions, n: number): ModelChoice {
  const chosen =
    typeof hessian === 'function'
      ? hessian
      : readChoice(hessian ?? undefined, 'hessian, unless a function,', HESSIAN_RULES);
  if (chosen && chosen !== 'l-bfgs' && !(sparsity && usesPattern(chosen)) && n > MAX_ORDER)
    throw new RangeError(
      `x0 has ${n} entries, and the limit is ${MAX_ORDER} for a dense Hessian: leave out hessian, or give its sparsity`,
    );
  return { hessian: chosen, memory: readMemory(memory, n) };
}

export function chooseModel(
  { hessian, memory }: ModelChoice,
  isDefaultMethod: boolean,
  user: UserFunctions,
  problem: Problem & Pick<Start, 'isRequired'>,
  backend: Backend,
): Model {
  const {
    box: { n },
    isRequired,
  } = problem;
  if (user.sparsity && usesPattern(hessian)) {
    return new SparseHessian(
      user,
      user.sparsity,
      typeof hessian === 'function' ? hessian : undefined,
      problem,
      backend,
      isRequired,
    );
  }
  if (!hessian && isDefaultMethod && n <= LARGEST_DENSE) return new Adaptive(problem, memory, backend);
  const rule = hessian ?? (isDefaultMethod || n > MAX_ORDER ? 'l-bfgs' : 'finite-difference');
  if (rule === 'l-bfgs') return new LimitedMemory(problem, memory, backend);
  return typeof rule === 'function'
    ? new GivenHessian(user, rule, problem, backend, isRequired)
    : new EstimatedHessian(problem, rule, backend);
}
