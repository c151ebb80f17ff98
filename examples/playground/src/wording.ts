// Numbers, endings and steps, in the visitor's terms.
import { MAX_ITERATIONS, type Run } from './runs.js';
import type { Scene } from './scene.js';

/** A step counts as outside its region from this many radii on, where that shows on the map. */
const VISIBLY_OUTSIDE = 1.05;
/** The default method solves for a step of at most this many radii. */
const LONGEST_SOLVED_STEP = 1.25;

export function formatNumber(value: number): string {
  const isExtreme = value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e7);
  return isExtreme ? value.toExponential(2) : String(Number(value.toPrecision(7)));
}

export function formatPoint({ names }: Scene, x: ArrayLike<number>): string {
  // A line may break between variables, but not inside one.
  return names.map((name, i) => `${name}\u00a0=\u00a0${formatNumber(x[i])}`).join(', ');
}

/** The library's message speaks of options and indices, and its x is the whole point. */
export function explainEnding({ names, constraints }: Scene, { result }: Run): string {
  return result.message
    .replace(/Reached maxIterations.*/, `Stopped at this page's limit of ${MAX_ITERATIONS} iterations.`)
    .replace(/ \w[^.]*checkDerivatives\./, '')
    .replace('near x', 'nearby')
    .replace(/(\. )?\bx\b(?!\[)/g, (_, stop) => (stop ? '. This point' : 'this point'))
    .replace(/\b(x|constraints)\[(\d+)\]/g, (_, list, i) => (list === 'x' ? names[i] : `“${constraints[i].text}”`));
}

/** Why step k looks odd on the map, if it does. */
export function explainStep({ method, iterations }: Run, k: number): string {
  if (!iterations[k - 1]) return '';
  const { step, axes, accepted } = iterations[k - 1];
  if (!accepted) return 'The dashed step was rejected, so the point stays.';
  const radii = axes ? Math.hypot(...step.map((move, i) => move && move / axes[i])) : 0;
  if (!(radii > VISIBLY_OUTSIDE)) return '';
  if (method.options.method === 'interior')
    return 'The step leaves its region: here the ellipse only scales the variables, and damping sets the length.';
  return radii > LONGEST_SOLVED_STEP
    ? 'The step leaves its region: a line search lengthened it, because f kept falling.'
    : 'The step leaves its region slightly: its length only has to be near the radius.';
}
