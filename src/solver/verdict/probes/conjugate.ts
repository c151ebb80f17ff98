// If f has a large constant offset, rounding error swamps the gradient and the small eigenvalues of a Hessian that is
// differenced along the coordinates. Differences along conjugate directions, each with its own step, resolve both.

import { diagonalWeight } from '../../../matrix/curvature/curvature.js';
import { copyOf, zeros } from '../../../pool.js';
import type { Task } from '../../../task.js';
import { done } from '../../../task.js';
import { addScaled, dot, scaleInto } from '../../../vectors.js';
import { FAINT_CURVATURE } from '../../steps/bounded-step.js';
import type { Inquiry, ProbeResult } from '../probe.js';
import { NOISE_MARGIN } from '../verdict.js';
import { unexplained } from './smoothness.js';

/** A move should give a second difference of this many times the error of f. */
const CLEAR_DIFFERENCE = 1e4;
/** The longest move, in scales. */
const LONGEST_MOVE = 0.1;
/** If conjugation leaves a second difference below this many errors, the move is lengthened and conjugated again. */
const FAINT_DIFFERENCE = 100;
const MAX_ROUNDS = 3;
/** f is mostly a constant offset if |f| is this many times Σ |Hᵢᵢ|·zᵢ² for a move z of one scale. */
const LARGE_OFFSET = 30;

/** Tries Newton's step in a conjugate basis of the variables that are on no bound. */
export function* stepConjugately(inquiry: Inquiry): Task<ProbeResult> {
  const { context, model, trial } = inquiry;
  const { box, point, scales } = context;
  const error = Math.max(context.objective.error(point), inquiry.negligibleGain);
  const basis: { move: Float64Array; curvature: number }[] = [];
  const [d, sum] = [zeros(box.n), zeros(box.n)];
  for (let i = 0; i < box.n; i++) {
    if (box.side(i, point.x[i], 0) !== 0) continue;
    const move = zeros(box.n);
    move[i] = scales.of[i];
    let parts = { odd: 0, even: model.H.diagonal[i] * move[i] ** 2 };
    for (let round = 0; round === 0 || (round < MAX_ROUNDS && parts.even < FAINT_DIFFERENCE * error); round++) {
      const growth = Math.sqrt((CLEAR_DIFFERENCE * error) / Math.max(parts.even, error));
      scaleInto(move, Math.min(growth, LONGEST_MOVE / scales.lengthOf(move)), move);
      const [whole, { even }] = [copyOf(move), yield* unexplained(inquiry, move, 1)];
      for (const other of basis) {
        addScaled(sum, whole, 1, other.move);
        const overlap = ((yield* unexplained(inquiry, sum, 1)).even - even - other.curvature) / 2;
        addScaled(move, move, -overlap / other.curvature, other.move);
      }
      parts = yield* unexplained(inquiry, move, 1);
    }
    if (!(parts.even > NOISE_MARGIN * error)) continue;
    basis.push({ move, curvature: parts.even });
    addScaled(d, d, -(dot(point.g, move) + parts.odd / 2) / parts.even, move);
  }
  const isLower = point.f - (yield* trial.valueAt(d, 1)) > NOISE_MARGIN * error;
  return isLower && (yield* trial.complete()) ? { kind: 'lower', trial } : undefined;
}

/** Tries `stepConjugately` if f is mostly an offset, and the least curvature, along z, is very small. */
export function stepPastOffset(inquiry: Inquiry, z: Float64Array, curvature: number): Task<ProbeResult> {
  const { objective, point } = inquiry.context;
  const diagonal = diagonalWeight(inquiry.model.H, z);
  const isOffset = objective.isDifferenced && Math.abs(point.f) > LARGE_OFFSET * diagonal;
  return isOffset && curvature < FAINT_CURVATURE * diagonal ? stepConjugately(inquiry) : done(undefined);
}
