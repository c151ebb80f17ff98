import { stepWithin } from '../../../vectors.js';
import type { VectorKernels } from '../wasm/kernels.js';

/** The vector kernels in TypeScript, on an array that stands for their memory. They give the same bits. */
export class TsVectorKernels implements VectorKernels {
  constructor(private readonly memory: Float64Array) {}

  findFree(free: number, downhill: number, x: number, g: number, lower: number, upper: number, bytes: number): void {
    const { memory: m } = this;
    for (let at = 0; at < bytes; at += 8) {
      const value = m[(x + at) >>> 3];
      const slope = m[(g + at) >>> 3];
      const low = m[(lower + at) >>> 3];
      const high = m[(upper + at) >>> 3];
      const isHeld = (value === low && slope > 0) || (value === high && slope < 0) || low === high;
      m[(free + at) >>> 3] = isHeld ? 0 : 1;
      m[(downhill + at) >>> 3] = isHeld ? 0 : -slope;
    }
  }

  keepFree(d: number, free: number, g: number, bytes: number): number {
    const { memory: m } = this;
    for (let at = 0; at < bytes; at += 8) m[(d + at) >>> 3] *= m[(free + at) >>> 3];
    return this.dot(g, d, bytes);
  }

  propose(
    out: number,
    step: number,
    x: number,
    t: number,
    d: number,
    lower: number,
    upper: number,
    bytes: number,
  ): void {
    const { memory: m } = this;
    for (let at = 0; at < bytes; at += 8) {
      const from = m[(x + at) >>> 3];
      const to = stepWithin(from, t * m[(d + at) >>> 3], m[(lower + at) >>> 3], m[(upper + at) >>> 3]);
      m[(out + at) >>> 3] = to;
      m[(step + at) >>> 3] = to - from;
    }
  }

  dotColumns(out: number, W: number, stride: number, count: number, v: number, bytes: number): void {
    for (let k = 0; k < count; k++) this.memory[(out >>> 3) + k] += this.dot(W + k * stride, v, bytes);
  }

  addColumns(out: number, W: number, stride: number, count: number, c: number, bytes: number): void {
    const { memory: m } = this;
    const [target, length] = [out >>> 3, bytes >>> 3];
    for (let k = 0; k < count; k += 2) {
      const column = (W + k * stride) >>> 3;
      const next = k + 1 < count ? column + (stride >>> 3) : column;
      const factor = m[(c >>> 3) + k];
      const nextFactor = k + 1 < count ? m[(c >>> 3) + k + 1] : 0;
      for (let i = 0; i < length; i++)
        m[target + i] = m[target + i] + m[column + i] * factor + m[next + i] * nextFactor;
    }
  }

  takeSecant(s: number, y: number, x: number, x0: number, g: number, g0: number, bytes: number): number {
    const { memory: m } = this;
    for (let at = 0; at < bytes; at += 8) {
      const move = m[(x + at) >>> 3] - m[(x0 + at) >>> 3];
      m[(s + at) >>> 3] = move;
      m[(y + at) >>> 3] = move === 0 ? 0 : m[(g + at) >>> 3] - m[(g0 + at) >>> 3];
    }
    return this.dot(s, y, bytes);
  }

  learnDiagonal(
    D: number,
    yy: number,
    ss: number,
    s: number,
    y: number,
    fading: number,
    weight: number,
    mean: number,
    spread: number,
    bytes: number,
  ): number {
    const { memory: m } = this;
    const [low, high] = [mean / spread, mean * spread];
    let [even, odd] = [0, 0];
    for (let at = 0; at < bytes; at += 8) {
      const move = m[(s + at) >>> 3];
      const change = m[(y + at) >>> 3];
      let above = m[(yy + at) >>> 3];
      let below = m[(ss + at) >>> 3];
      if (move !== 0) {
        m[(yy + at) >>> 3] = above = fading * above + change * weight * change;
        m[(ss + at) >>> 3] = below = fading * below + move * weight * move;
      }
      const isLow = above < low * below * low;
      let entry = mean;
      if (isLow || above > high * below * high) {
        const ratio = Math.sqrt(above / below);
        if (ratio > 0 && ratio < Infinity) entry = ratio * (isLow ? spread : 1 / spread);
      }
      m[(D + at) >>> 3] = entry;
      if (at % 16 === 0) even += (change / entry) * change;
      else odd += (change / entry) * change;
    }
    return even + odd;
  }

  scaleVector(v: number, factor: number, bytes: number): void {
    for (let at = 0; at < bytes; at += 8) this.memory[(v + at) >>> 3] *= factor;
  }

  divideFree(d: number, D: number, free: number, bytes: number): void {
    const { memory: m } = this;
    for (let at = 0; at < bytes; at += 8)
      m[(d + at) >>> 3] = m[(free + at) >>> 3] === 0 ? 0 : m[(d + at) >>> 3] / m[(D + at) >>> 3];
  }

  private dot(a: number, b: number, bytes: number): number {
    const { memory: m } = this;
    const [left, right, length] = [a >>> 3, b >>> 3, bytes >>> 3];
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
