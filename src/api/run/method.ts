import { numberError } from '../../input/describe.js';
import { readChoice, readOptions } from '../../input/options.js';
import { type Box, HUGE_BOUND } from '../../problem/box.js';
import type { StepperFactory } from '../../solver/steps/stepper.js';
import { Interior } from '../../solver/steps/thesis/interior.js';
import { LevenbergMarquardt } from '../../solver/steps/thesis/levenberg-marquardt.js';
import { Newton } from '../../solver/steps/thesis/newton.js';
import { type Armijo, Projected, THESIS_ARMIJO } from '../../solver/steps/thesis/projected.js';
import { TrustRegion } from '../../solver/steps/thesis/trust-region.js';
import type { MethodOptions } from '../../types/minimize.js';

export const METHOD_OPTIONS = ['method', 'region', 'release', 'armijo'] as const;

const METHODS = [
  'ellipsoid',
  'interior',
  'projected-newton',
  'projected-gradient',
  'trust-region',
  'levenberg-marquardt',
  'newton',
] as const;

function readFraction(value: unknown, name: string): number {
  if (typeof value === 'number' && value > 0 && value < 1) return value;
  throw numberError(name, 'between 0 and 1', value);
}

function readArmijo(option: MethodOptions['armijo']): Armijo {
  const { beta = THESIS_ARMIJO.beta, sigma = THESIS_ARMIJO.sigma } = readOptions(option, ['beta', 'sigma'], 'armijo');
  return { beta: readFraction(beta, 'armijo.beta'), sigma: readFraction(sigma, 'armijo.sigma') };
}

function refuseBounds(method: string, { lower, upper, n }: Box): void {
  for (let i = 0; i < n; i++) {
    if (lower[i] <= -HUGE_BOUND && upper[i] >= HUGE_BOUND) continue;
    const bound = lower[i] > -HUGE_BOUND ? `lower[${i}] is ${lower[i]}` : `upper[${i}] is ${upper[i]}`;
    throw new RangeError(`method '${method}' takes no bounds, but ${bound}; use 'ellipsoid', the default, which does`);
  }
}

/** Checks the method's options. Returns nothing for the default method, whose stepper the model chooses. */
export function chooseMethod(options: MethodOptions, box: Box): StepperFactory | undefined {
  const method = readChoice(options.method, 'method', METHODS) ?? 'ellipsoid';
  const region = readChoice(options.region, 'region', ['ellipsoid', 'sphere']);
  const release = readChoice(options.release, 'release', ['eager', 'stationary']);
  const armijo = readArmijo(options.armijo);
  switch (method) {
    case 'ellipsoid':
      return undefined;
    case 'interior':
      return (context) => new Interior(context, region === 'sphere', release !== 'stationary');
    case 'projected-newton':
    case 'projected-gradient':
      return (context) => new Projected(context, method === 'projected-newton', armijo);
    default: {
      refuseBounds(method, box);
      const Unbounded = method === 'newton' ? Newton : method === 'trust-region' ? TrustRegion : LevenbergMarquardt;
      return (context) => new Unbounded(context);
    }
  }
}
