// A trust-region problem near either end of the range of doubles is solved in other units, all powers of two.

import { exponentOf, timesPowerOfTwo } from '../../linalg/powers-of-two.js';
import { maxAbs } from '../../vectors.js';

/** Minimise g·d + ½ d·H·d over ‖diag(scale)·d‖ ≤ radius. */
export interface TrustRegionProblem {
  readonly H: Float64Array;
  readonly g: Float64Array;
  readonly radius: number;
  readonly scale: Float64Array;
}

/** A problem in other units, and the exponents that take its step and shift back. */
interface Rescaled extends TrustRegionProblem {
  readonly stepExponents: Float64Array;
  readonly shiftExponent: number;
}

/** The search multiplies a few sizes together, which is safe while each is between this and its reciprocal. */
const LARGEST_ORDINARY = 2 ** 100;

/** The exponent that the largest curvature gets. It leaves far smaller ones above the kernels' smallest pivot. */
const TOP_CURVATURE = 100;
/** The largest exponent of a radius. The step's own length gets the exponent 0 unless it is shorter still. */
const TOP_RADIUS = 600;

function isOrdinarySize(value: number): boolean {
  const size = Math.abs(value);
  return size === 0 || (size < LARGEST_ORDINARY && size > 1 / LARGEST_ORDINARY);
}

export function needsRescaling({ H, g, radius, scale }: TrustRegionProblem): boolean {
  for (let i = 0; i < g.length; i++) if (!isOrdinarySize(H[i * g.length + i]) || !isOrdinarySize(scale[i])) return true;
  return !(isOrdinarySize(maxAbs(H)) && isOrdinarySize(maxAbs(g)) && isOrdinarySize(radius));
}

export function rescale({ H, g, radius, scale }: TrustRegionProblem): Rescaled {
  const n = g.length;
  const own = scale.map(exponentOf);
  const ofEntry = (k: number): number => own[Math.floor(k / n)] + own[k % n];
  const reach = exponentOf(radius);
  const slope = g.reduce((most, entry, i) => Math.max(most, exponentOf(entry) - own[i]), -Infinity);
  const largest = H.reduce((most, entry, k) => Math.max(most, exponentOf(entry) - ofEntry(k)), slope - reach);
  const curvature = largest === -Infinity ? 0 : largest;
  const length = Math.max(slope - curvature, reach - TOP_RADIUS);
  const shiftExponent = curvature - TOP_CURVATURE;
  return {
    H: H.map((entry, k) => timesPowerOfTwo(entry, -ofEntry(k) - shiftExponent)),
    g: g.map((entry, i) => timesPowerOfTwo(entry, -own[i] - shiftExponent - length)),
    radius: timesPowerOfTwo(radius, -length),
    scale: scale.map((entry, i) => timesPowerOfTwo(entry, -own[i])),
    stepExponents: own.map((exponent) => length - exponent),
    shiftExponent,
  };
}
