import { stepWithin } from '../../../vectors.js';
import type { VectorsSignatures } from '../../runtime/calls.generated.js';
import type { Arguments, Calls } from '../../runtime/declaration.js';

type Given<Name extends keyof VectorsSignatures> = Arguments<VectorsSignatures[Name]>;

/** The vector kernels in TypeScript, on an array that stands for their memory. They give the same bits. */
export class TsVectorKernels implements Calls<VectorsSignatures> {
  constructor(private readonly memory: Float64Array) {}

  findFree({ free, downhill, x, g, lower, upper, length }: Given<'findFree'>): void {
    const { memory: m } = this;
    for (let at = 0; at < length; at++) {
      const value = m[x + at];
      const slope = m[g + at];
      const low = m[lower + at];
      const high = m[upper + at];
      const isHeld = (value === low && slope > 0) || (value === high && slope < 0) || low === high;
      m[free + at] = isHeld ? 0 : 1;
      m[downhill + at] = isHeld ? 0 : -slope;
    }
  }

  keepFree({ d, free, g, length }: Given<'keepFree'>): number {
    const { memory: m } = this;
    for (let at = 0; at < length; at++) m[d + at] *= m[free + at];
    return this.dot(g, d, length);
  }

  propose({ out, step, x, t, d, lower, upper, length }: Given<'propose'>): void {
    const { memory: m } = this;
    for (let at = 0; at < length; at++) {
      const from = m[x + at];
      const to = stepWithin(from, t * m[d + at], m[lower + at], m[upper + at]);
      m[out + at] = to;
      m[step + at] = to - from;
    }
  }

  dotColumns({ out, W, stride, count, v, length }: Given<'dotColumns'>): void {
    for (let k = 0; k < count; k++) this.memory[out + k] += this.dot(W + k * stride, v, length);
  }

  addColumns({ out, W, stride, count, c, length }: Given<'addColumns'>): void {
    const { memory: m } = this;

    for (let k = 0; k < count; k += 2) {
      const column = W + k * stride;
      const next = k + 1 < count ? column + stride : column;
      const factor = m[c + k];
      const nextFactor = k + 1 < count ? m[c + k + 1] : 0;
      for (let i = 0; i < length; i++) m[out + i] = m[out + i] + m[column + i] * factor + m[next + i] * nextFactor;
    }
  }

  takeSecant({ s, y, x, x0, g, g0, length }: Given<'takeSecant'>): number {
    const { memory: m } = this;
    for (let at = 0; at < length; at++) {
      const move = m[x + at] - m[x0 + at];
      m[s + at] = move;
      m[y + at] = move === 0 ? 0 : m[g + at] - m[g0 + at];
    }
    return this.dot(s, y, length);
  }

  learnDiagonal({ D, yy, ss, s, y, fading, weight, mean, spread, length }: Given<'learnDiagonal'>): number {
    const { memory: m } = this;
    const [low, high] = [mean / spread, mean * spread];
    let [even, odd] = [0, 0];
    for (let at = 0; at < length; at++) {
      const move = m[s + at];
      const change = m[y + at];
      let above = m[yy + at];
      let below = m[ss + at];
      if (move !== 0) {
        m[yy + at] = above = fading * above + change * weight * change;
        m[ss + at] = below = fading * below + move * weight * move;
      }
      const isLow = above < low * below * low;
      let entry = mean;
      if (isLow || above > high * below * high) {
        const ratio = Math.sqrt(above / below);
        if (ratio > 0 && ratio < Infinity) entry = ratio * (isLow ? spread : 1 / spread);
      }
      m[D + at] = entry;
      if (at % 2 === 0) even += (change / entry) * change;
      else odd += (change / entry) * change;
    }
    return even + odd;
  }

  scaleVector({ v, factor, length }: Given<'scaleVector'>): void {
    for (let at = 0; at < length; at++) this.memory[v + at] *= factor;
  }

  divideFree({ d, D, free, length }: Given<'divideFree'>): void {
    const { memory: m } = this;
    for (let at = 0; at < length; at++) m[d + at] = m[free + at] === 0 ? 0 : m[d + at] / m[D + at];
  }

  private dot(left: number, right: number, length: number): number {
    const { memory: m } = this;

    let [first, second, third, fourth] = [0, 0, 0, 0];
    for (let i = 0; i < length; i += 4) {
      first += m[left + i] * m[right + i];
      second += m[left + i + 1] * m[right + i + 1];
      third += m[left + i + 2] * m[right + i + 2];
      fourth += m[left + i + 3] * m[right + i + 3];
    }
    return first + third + (second + fourth);
  }
}
