// What is done at a point that looks like a minimum, or that no step leaves, before any verdict.

import { zeros } from '../../pool.js';
import type { Iterate } from '../../problem/constraints/evaluator.js';
import type { Task } from '../../task.js';
import { maxAbs, scatter } from '../../vectors.js';
import { OUTGROWN } from '../verdict/drift.js';
import { measureNoise } from '../verdict/probes/noise.js';
import type { Finding } from '../verdict/verdict.js';
import { measureCurvature } from './face-curvature.js';
import type { LagrangianHessian } from './hessian.js';
import { findShape, type Shape } from './least-curvature.js';
import type { Step, Subproblem } from './subproblem.js';
import { type Walk, walk } from './walk.js';

/** A limit whose multiplier is less than this share of the goal's size may be left downhill. */
export const WEAK = 1e-6;

/** Returns a lower point if the curvature is negative and leads to one. Else the model takes what was measured. */
export function* examineCurvature(
  local: Subproblem,
  step: Step,
  hessian: LagrangianHessian,
  error: number,
  least: number,
): Task<Iterate | Shape | undefined> {
  const [firm, all] = [local.held(step, WEAK), local.held(step, -1)];
  for (const held of [firm, all]) {
    const measured = yield* measureCurvature(local, step.y, held, error);
    if (measured.moves.length === 0) return undefined;
    const shape = findShape(measured, local.engine, local.magnitudes());
    if (shape.isIndefinite) {
      const lower = (yield* walkAround(local, step, shape.direction, held, least)).find(isPoint);
      if (lower) return lower;
      // The weak limits block the way down, so what counts is the curvature on them.
      if (held.some((side, k) => side !== all[k])) continue;
    }
    hessian.replace(local.point, measured.moves, measured.duals, shape.definite);
    return shape;
  }
  return undefined;
}

function isPoint(found: Walk): found is Iterate {
  return typeof found === 'object';
}

/** Both ways along a direction, and then off all the weak bounds at once, where a product of variables would fall. */
function* walkAround(
  local: Subproblem,
  { y }: Step,
  direction: Float64Array,
  held: Float64Array,
  least: number,
): Task<Walk[]> {
  const { evaluator, point } = local;
  const magnitudes = local.magnitudes();
  const inward = point.x.map((value, i) =>
    held[i] ? 0 : -evaluator.box.side(i, value, 0) * Math.abs(scatter(i)) * magnitudes[i],
  );
  const found: Walk[] = [];
  for (const way of [direction, direction.map((move) => -move), inward])
    if (maxAbs(way) > 0 && !found.some(isPoint)) found.push(yield* walk(local, way, held, y, least));
  return found;
}

/** Curvature alone would take an inflection or an asymptote for a minimum, so the goal must rise where it is least. */
export function* lookAround(
  local: Subproblem,
  step: Step,
  { direction }: Shape,
  least: number,
): Task<Iterate | Finding | undefined> {
  const found = yield* walkAround(local, step, direction, local.held(step, WEAK), least);
  const [ahead, back] = found;
  const lower = found.find(isPoint);
  if (lower || (ahead === 'rises' && back === 'rises')) return lower;
  const { first } = local.evaluator.scales;
  const lengths = direction.map((move, i) => Math.abs(move) / first[i]);
  const variable = lengths.indexOf(maxAbs(lengths));
  if (ahead !== 'rises' && back !== 'rises') return { kind: 'unused', variable };
  const value = local.point.x[variable];
  const outward = value * direction[variable] > 0 ? ahead : back;
  const isAsymptote = outward === 'sinks' && Math.abs(value) > OUTGROWN * first[variable];
  return isAsymptote ? { kind: 'asymptote', variable, towards: value * Infinity } : undefined;
}

/** Measures the noise of f and of each row, from one set of points. Returns whether differences will change for it. */
export function* updateNoise(local: Subproblem): Task<boolean> {
  const { evaluator, point } = local;
  const { box, scales, objective, functions } = evaluator;
  const d = scales.of.map((scale, i) => (box.isFixed(i) ? 0 : scale * scatter(i)));
  const samples = new Map<number, Iterate>();
  const noiseOf = (value: (point: Iterate) => number): Task<number> => {
    function* valueAt(move: Float64Array, multiple: number): Task<number> {
      const key = multiple * maxAbs(move);
      const sample = samples.get(key) ?? (yield* evaluator.at(local.reach(move.map((entry) => multiple * entry))));
      samples.set(key, sample);
      return value(sample);
    }
    return measureNoise({ context: { box, scales, point: { ...point, f: value(point) } }, trial: { valueAt } }, d, 0);
  };
  const noise = zeros(point.c.length);
  for (const k of functions.curved) noise[k] = yield* noiseOf(({ c }) => c[k]);
  const areRowsNew = evaluator.setNoise(noise, point.f);
  return objective.setNoise(yield* noiseOf(({ f }) => f), point) || areRowsNew;
}
