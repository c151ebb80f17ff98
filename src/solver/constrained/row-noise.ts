import { mapOf, zeros } from '../../pool.js';
import type { Iterate } from '../../problem/constraints/evaluator.js';
import type { LocalRows } from '../../problem/constraints/local-rows.js';
import type { Task } from '../../task.js';
import { maxAbs, scatter } from '../../vectors.js';
import { measureNoise } from '../verdict/probes/noise.js';

/** Measures the noise of f and of each row that is a function, from one set of points. */
export function* measureRowNoise(local: LocalRows): Task<void> {
  const { evaluator, point } = local;
  const { box, scales, objective, functions } = evaluator;
  const d = mapOf(scales.of, (scale, i) => (box.isFixed(i) ? 0 : scale * scatter(i)));
  const samples = new Map<number, Iterate>();
  const noiseOf = (value: (point: Iterate) => number): Task<number> => {
    function* valueAt(move: Float64Array, multiple: number): Task<number> {
      const key = multiple * maxAbs(move);
      const sample = samples.get(key) ?? (yield* evaluator.at(local.reach(mapOf(move, (entry) => multiple * entry))));
      samples.set(key, sample);
      return value(sample);
    }
    return measureNoise({ context: { box, scales, point: { ...point, f: value(point) } }, trial: { valueAt } }, d, 0);
  };
  const noise = zeros(point.c.length);
  for (const k of functions.curved) noise[k] = yield* noiseOf(({ c }) => c[k]);
  evaluator.setNoise(noise, point.f);
  objective.setNoise(yield* noiseOf(({ f }) => f), point);
}
