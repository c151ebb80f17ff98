import { type Iteration, type MinimizeOptions, type MinimizeResult, minimize } from '../../../src/index.js';
import type { Scene } from './scenes.js';

export interface Method {
  readonly label: string;
  readonly colour: string;
  readonly options: MinimizeOptions;
  readonly takesBounds: boolean;
}

/** The default method comes first. */
export const METHODS: Method[] = [
  { label: 'ellipsoid (default)', colour: '#d55e00', options: {}, takesBounds: true },
  { label: 'interior', colour: '#0072b2', options: { method: 'interior' }, takesBounds: true },
  {
    label: 'interior, sphere',
    colour: '#882255',
    options: { method: 'interior', region: 'sphere' },
    takesBounds: true,
  },
  { label: 'projected Newton', colour: '#008a64', options: { method: 'projected-newton' }, takesBounds: true },
  { label: 'projected gradient', colour: '#b8860b', options: { method: 'projected-gradient' }, takesBounds: true },
  { label: 'trust region', colour: '#332288', options: { method: 'trust-region' }, takesBounds: false },
  { label: 'Levenberg-Marquardt', colour: '#cc5fa0', options: { method: 'levenberg-marquardt' }, takesBounds: false },
  { label: 'Newton', colour: '#444444', options: { method: 'newton' }, takesBounds: false },
];

/** What `minimize` runs once it has constraints, which none of the others take. */
export const SQP: Method = { ...METHODS[0], label: 'SQP' };

export const defaultMethod = ({ constraints }: Scene): Method => (constraints.length > 0 ? SQP : METHODS[0]);

/** Keeps steepest descent from flattening the other curves. */
const MAX_ITERATIONS = 200;

export interface Run {
  readonly method: Method;
  readonly result: MinimizeResult;
  readonly iterations: Iteration[];
  /** The start, then the point after each iteration. */
  readonly points: { x: ArrayLike<number>; f: number }[];
}

export function runMethod(scene: Scene, method: Method): Run {
  const { f, constraints, derivatives, lower, upper, start } = scene;
  const iterations: Iteration[] = [];
  const onIteration = (iteration: Iteration): number => iterations.push(iteration);
  const options = { ...derivatives, ...method.options, lower, upper, maxIterations: MAX_ITERATIONS, onIteration };
  const result = minimize(f, start, { ...options, constraints });
  const x = startInBox(scene);
  return { method, result, iterations, points: [{ x, f: f(x) }, ...iterations] };
}

export function startInBox({ lower, upper, start }: Scene): number[] {
  return start.map((value, i) => Math.min(Math.max(value, lower[i]), upper[i]));
}

/** Where a run is after k iterations, or where it ended. */
export function pointAt({ points }: Run, k: number): Run['points'][number] {
  return points[Math.min(k, points.length - 1)];
}
