import type { Criteria, Probe } from './probe.js';
import { findAllHeld, improveDifferences, improveModel, sampleCurvature } from './probes/improve.js';
import { lookAround } from './probes/look-around.js';
import { checkNoise } from './probes/noise.js';
import { lookOutward } from './probes/outward.js';
import { checkSmoothness } from './probes/smoothness.js';

/** These probes run first, to make the derivatives accurate enough for a verdict. */
export const FIRST_PROBES: readonly Probe[] = [
  improveDifferences,
  findAllHeld,
  sampleCurvature,
  checkNoise,
  improveModel,
];

/** For a function of which nothing is known but its values and derivatives. */
export function functionCriteria(): Criteria {
  return {
    ignoredTolerance: -1,
    negligibleReduction: () => Infinity,
    probes: [...FIRST_PROBES, lookOutward, checkSmoothness, lookAround],
  };
}
