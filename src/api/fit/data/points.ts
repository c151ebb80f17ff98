import { readChoice } from '../../../input/options.js';
import { readTriangle } from '../../../input/symmetry.js';
import { readLength, readList } from '../../../input/vector.js';
import type { DataOptions } from '../../../types/fit.js';
import { Inputs, readColumn, selectRows } from './inputs.js';
import { readSigma, type Weights } from './weights.js';

/** The points that a curve is fitted to. */
export interface Points {
  readonly inputs: Inputs;
  readonly outputs: Float64Array;
  readonly weights: Weights;
  /** The caller's rows that are left out, and those that are not, if any are. */
  readonly omitted: number[];
  readonly kept?: readonly number[];
}

export function countPoints(xs: unknown, ys: unknown): number {
  const [inputs, outputs] = [readLength(xs, 'xs'), readLength(ys, 'ys')];
  if (inputs !== outputs) {
    const missing = `${inputs < outputs ? 'xs' : 'ys'}[${Math.min(inputs, outputs)}]`;
    throw new RangeError(`xs has length ${inputs} and ys has length ${outputs}: ${missing} is missing`);
  }
  if (inputs === 0) throw new RangeError('xs and ys must have at least one point, got length 0');
  return inputs;
}

export function readPoints(xs: unknown, ys: unknown, options: DataOptions): Points {
  const gaps = readChoice(options.missing, 'missing', ['error', 'omit']) === 'omit' ? 'keep' : 'advise';
  const inputs = Inputs.read(xs, gaps);
  const outputs = readColumn(readList(ys, 'ys'), 'ys', gaps);
  const { count } = inputs;
  const sigma = readSigma(options.sigma, count, gaps, {
    backend: options.backend,
    triangle: readTriangle(options.triangle),
  });
  const [kept, omitted]: number[][] = [[], []];
  for (let k = 0; gaps === 'keep' && k < count; k++) {
    (inputs.hasGap(k) || Number.isNaN(outputs[k]) || sigma.hasGap(k) ? omitted : kept).push(k);
  }
  if (omitted.length === 0) return { inputs, outputs, weights: sigma.weights(), omitted };
  if (kept.length === 0) throw new RangeError(`no point is left: each of the ${count} rows has a gap`);
  return {
    inputs: inputs.select(kept),
    outputs: selectRows(outputs, kept),
    weights: sigma.weights(kept),
    omitted,
    kept,
  };
}
