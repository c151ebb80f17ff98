import { type Iteration, type MinimizeOptions, type MinimizeResult, minimize } from '../../../src/index.js';
import { optionsOf, type Scene } from './scene.js';

export interface Method {
  /** Its name in a link. */
  readonly id: string;
  readonly label: string;
  readonly colour: string;
  readonly options: MinimizeOptions;
  readonly takesBounds: boolean;
}

/** The default method comes first. */
export const METHODS: Method[] = [
  { id: 'ellipsoid', label: 'ellipsoid (default)', colour: '#d55e00', options: {}, takesBounds: true },
  { id: 'interior', label: 'interior', colour: '#0072b2', options: { method: 'interior' }, takesBounds: true },
  {
    id: 'sphere',
    label: 'interior, sphere',
    colour: '#882255',
    options: { method: 'interior', region: 'sphere' },
    takesBounds: true,
  },
  {
    id: 'projected-newton',
    label: 'projected Newton',
    colour: '#008a64',
    options: { method: 'projected-newton' },
    takesBounds: true,
  },
  {
    id: 'projected-gradient',
    label: 'projected gradient',
    colour: '#b8860b',
    options: { method: 'projected-gradient' },
    takesBounds: true,
  },
  {
    id: 'trust-region',
    label: 'trust region',
    colour: '#332288',
    options: { method: 'trust-region' },
    takesBounds: false,
  },
  {
    id: 'levenberg-marquardt',
    label: 'Levenberg-Marquardt',
    colour: '#cc5fa0',
    options: { method: 'levenberg-marquardt' },
    takesBounds: false,
  },
  { id: 'newton', label: 'Newton', colour: '#444444', options: { method: 'newton' }, takesBounds: false },
];

/** What `minimize` runs once it has constraints, which none of the others take. */
export const SQP: Method = { ...METHODS[0], label: 'SQP' };

export const defaultMethod = ({ constraints }: Scene): Method => (constraints.length > 0 ? SQP : METHODS[0]);

/** Keeps steepest descent from flattening the other curves. */
export const MAX_ITERATIONS = 200;

export interface Run {
  readonly method: Method;
  readonly result: MinimizeResult;
  readonly iterations: Iteration[];
  /** The start, then the point after each iteration. */
  readonly points: { x: ArrayLike<number>; f: number }[];
}

export function runMethod(scene: Scene, method: Method): Run {
  const { f, start } = scene;
  const iterations: Iteration[] = [];
  const onIteration = (iteration: Iteration): number => iterations.push(iteration);
  const options = { ...optionsOf(scene), ...method.options, maxIterations: MAX_ITERATIONS, onIteration };
  const result = minimize(f, start, options);
  return { method, result, iterations, points: [{ x: start, f: f(start) }, ...iterations] };
}

/** Where a run is after k iterations, or where it ended. */
export function pointAt({ points }: Run, k: number): Run['points'][number] {
  return points[Math.min(k, points.length - 1)];
}
