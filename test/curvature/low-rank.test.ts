import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { definiteMatrix, dot, multiply, randomVector } from '../../examples/problems/matrices.js';
import { backends, ldlt } from '../../src/index.js';
import { selectBackend } from '../../src/kernels/select.js';
import { VectorStore } from '../../src/kernels/vectors/store.js';
import { LowRankCurvature } from '../../src/matrix/curvature/low-rank.js';
import { Pairs } from '../../src/matrix/curvature/pairs.js';
import { expectClose, range } from '../support/checks.js';

/** The same pairs in compact form, and by the textbook's dense updates. */
function bothForms(backend, n, memory, count, seed) {
  const A = definiteMatrix(n);
  const store = new VectorStore(selectBackend(backend, n), n, 2 * memory + 5, memory);
  const pairs = new Pairs(store, memory);
  const compact = new LowRankCurvature(pairs);
  compact.diagonal.set(randomVector(n, seed).map((value) => 2 + value));
  let B = new Float64Array(n * n).map((_, k) => (k % (n + 1) ? 0 : compact.diagonal[k / (n + 1)]));
  for (const k of range(count)) {
    // Every third variable stops moving, as on a bound.
    const s = randomVector(n, seed + k + 1).map((value, i) => (k > 1 && i % 3 === 2 ? 0 : value));
    const y = multiply(A, s);
    const slot = pairs.open();
    pairs.S[slot].set(s);
    pairs.Y[slot].set(y);
    pairs.keep();
    if (k < count - memory) continue;
    const Bs = multiply(B, s);
    const [sy, sBs] = [dot(s, y), dot(s, Bs)];
    B = B.map((entry, at) => {
      const [i, j] = [Math.floor(at / n), at % n];
      return entry + (y[i] * y[j]) / sy - (Bs[i] * Bs[j]) / sBs;
    });
  }
  return { store, pairs, compact, B };
}

describe.each(backends())('on %s', (backend) => {
  test('the compact form multiplies and solves on any face like dense BFGS', () => {
    const size = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.constantFrom(129, 300));
    fc.assert(
      fc.property(size, fc.integer({ min: 1, max: 13 }), fc.nat(20), fc.nat(1e5), (n, memory, count, seed) => {
        const { store, pairs, compact, B } = bothForms(backend, n, memory, count, seed);
        const [g, out] = [randomVector(n, seed + 50), new Float64Array(n)];
        const tolerance = 1e-9 * n;
        compact.multiply(g, out);
        expectClose(out, multiply(B, g), tolerance);

        const [d, free] = [store.take(), store.take().fill(1)];
        d.set(g);
        pairs.applyInverse(d, compact.diagonal, free);
        expectClose(multiply(B, d), g, tolerance);

        for (const [cut, shift] of [
          [0.3, 0],
          [0.4, 0],
          [0.4, 0.7],
          [2, 0],
        ]) {
          const held = randomVector(n, seed + 51).map((value) => +(value > cut));
          const onFace = (v, rhs) => multiply(B, v).map((value, i) => (held[i] ? 0 : value + shift * v[i] + rhs[i]));
          expect(compact.factor(held, new Float64Array(n).fill(shift))).toBe(-1);
          // Another call takes the kernels' memory meanwhile.
          ldlt(definiteMatrix(12), { backend });
          compact.solve(g, -1, out);
          expectClose(onFace(out, g), new Float64Array(n), tolerance);
        }
        store.release();
      }),
      { numRuns: 60 },
    );
  });
});
