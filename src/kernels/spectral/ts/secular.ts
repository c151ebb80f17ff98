import { zeros } from '../../../pool.js';
import type { Poles, Roots, SecularSums } from '../secular.js';

export class TsSecularSums implements SecularSums {
  readonly sums = zeros(4);

  constructor(
    private readonly poles: Poles,
    private readonly weights: Float64Array,
  ) {}

  evaluate(origin: number, offset: number, split: number): void {
    this.sumSide(0, origin, offset, 0, split + 1, 1);
    this.sumSide(2, origin, offset, this.weights.length - 1, split, -1);
  }

  exactWeights(roots: Roots): Float64Array {
    const { values, halves } = this.poles;
    const weights = zeros(values.length).fill(1);
    for (let i = 0; i < weights.length; i++) {
      const [value, half, offset] = [roots.values[i], roots.halves[i], roots.offsets[i]];
      const [ownValue, ownHalf] = [values[i], halves[i]];
      for (let j = 0; j < weights.length; j++) {
        const toRoot = (value - values[j]) * (half + halves[j]) + offset;
        weights[j] *= j === i ? toRoot : toRoot / ((ownValue - values[j]) * (ownHalf + halves[j]));
      }
    }
    return weights;
  }

  private sumSide(at: number, origin: number, offset: number, from: number, to: number, step: number): void {
    const { weights, sums } = this;
    const { values, halves } = this.poles;
    const value = values[origin];
    const half = halves[origin];
    let sum = 0;
    let slope = 0;
    for (let j = from; j !== to; j += step) {
      const inverse = 1 / ((values[j] - value) * (halves[j] + half) - offset);
      const term = weights[j] * inverse;
      sum += term;
      slope += term * inverse;
    }
    sums[at] = sum;
    sums[at + 1] = slope;
  }
}
