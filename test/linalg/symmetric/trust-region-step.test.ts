import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dot, largest, matrixWithEigenvalues, multiply, randomVector } from '../../../examples/problems/matrices.js';
import { backends, trustRegionStep } from '../../../src/index.js';
import { between, expectClose, scaled } from '../../support/checks.js';
import { gram, multiple, powersOfTen } from '../measures.js';

const model = (H, g, d) => dot(g, d) + dot(d, multiply(Float64Array.from(H), d)) / 2;

describe.each(backends())('trustRegionStep on %s', (backend) => {
  test('takes the Newton step when it fits', () => {
    const { step, shift } = trustRegionStep([2, 0, 0, 4], [-2, 4], 10, { backend });
    expect([...step, shift]).toEqual([1, -1, 0]);
  });

  test('solves the hard case', () => {
    const H = [0, 0, 0, 0, -20, 0, 0, 0, 0];
    const { step, shift } = trustRegionStep(H, [1, 0, -1], 1, { backend });
    expect(model(H, [1, 0, -1], step)).toBeCloseTo(-10.05, 10);
    expect(shift).toBeCloseTo(20, 8);
  });

  test('stays put where nothing can be gained', () => {
    for (const H of [
      [0, 0, 0, 0],
      [1, 0, 0, 0],
      [1, 0, 0, 1],
    ]) {
      const { step, shift } = trustRegionStep(H, [0, 0], 1, { backend });
      expectClose([...step, shift], [0, 0, 0], 0);
    }
  });

  test.each([1e-150, 1e150])('is unchanged when H and g are multiplied by %s', (size) => {
    const { step, shift } = trustRegionStep(multiple([-1, 0, 0, -1], size), multiple([-3, -4], size), 1, { backend });
    expectClose([...step, shift / size], [0.6, 0.8, 6], 1e-10);
  });

  test('changes only by the units, at either end of the range', () => {
    const exponent = fc.constantFrom(-1020, -1000, -500, 0, 500, 1000);
    const unit = fc.constantFrom(-400, 0, 400);
    fc.assert(
      fc.property(
        exponent,
        unit,
        unit,
        fc.constantFrom(-1, 1),
        fc.constantFrom(0.5, 64),
        (ofH, ofStep, ofScale, corner, radius) => {
          const [ofG, ofShift] = [ofH + ofStep, ofH - 2 * ofScale];
          fc.pre(Math.abs(ofG) <= 1020 && Math.abs(ofShift) <= 1020);
          const [H, g, scale] = [
            [4, 1, 1, corner],
            [3, -2],
            [1, 3],
          ];
          const times = (values, power) => values.map((value) => value * 2 ** power);
          const plain = trustRegionStep(H, g, radius, { scale, backend });
          const options = { scale: times(scale, ofScale), backend };
          const { step, shift } = trustRegionStep(
            times(H, ofH),
            times(g, ofG),
            radius * 2 ** (ofStep + ofScale),
            options,
          );
          expectClose([...times(step, -ofStep), shift / 2 ** ofShift], [...plain.step, plain.shift], 1e-10 * radius);
        },
      ),
    );
  });

  test('takes curvatures and lengths that are far apart', () => {
    expectClose(trustRegionStep([1, 0, 0, 1e-305], [1, 1e-305], 10, { backend }).step, [-1, -1], 1e-15);
    expect(trustRegionStep([2], [2e-150], 1e300, { backend })).toEqual({ step: Float64Array.of(-1e-150), shift: 0 });
  });

  const RADII = [1e-3, 0.3, 0.7, 1, 2, 10, 1e3, 1e9, 1e16, 1e100, 1e300];

  test('solves the equation at any radius, for a singular H with g in its range', () => {
    const shape = fc.tuple(between(1, 8), between(1, 8));
    fc.assert(
      fc.property(
        shape,
        fc.constantFrom(...RADII),
        fc.constantFrom(0, 3),
        fc.boolean(),
        fc.nat(1e6),
        ([rank, more], radius, decades, hasZeroRow, seed) => {
          const n = rank + more;
          const units = powersOfTen(n, seed + 1, decades).fill(0, 0, Number(hasZeroRow));
          const H = scaled(gram(randomVector(n * rank, seed), rank), units);
          const g = multiply(H, randomVector(n, seed + 2));
          const { step, shift } = trustRegionStep(H, g, radius, { backend });
          expectClose(
            multiply(H, step).map((value, i) => -value - shift * step[i]),
            g,
            1e-9 * largest(g),
          );
          expect(Math.hypot(...step) / radius).toBeLessThan(1 + 1e-11);
          if (shift > 0) expect(Math.hypot(...step) / radius).toBeCloseTo(1, 10);
        },
      ),
      { numRuns: 2000 },
    );
  });

  test.each(RADII.slice(-5))('goes down a flat valley to the radius %s', (radius) => {
    const { step, shift } = trustRegionStep([1, 0, 0, 0], [0, 2], radius, { backend });
    expectClose([step[0] / radius, step[1] / radius, shift * radius], [0, -1, 2], 1e-9);
    const slanted = trustRegionStep([1, 1, 1, 1], [1, -1], radius, { backend }).step;
    expectClose(
      slanted.map((value) => value / radius),
      [-Math.SQRT1_2, Math.SQRT1_2],
      1e-9,
    );
  });

  test('meets the conditions for a global minimum, also in and near the hard case', () => {
    const spectrum = fc.array(between(-3, 8), { minLength: 1, maxLength: 25, size: 'max' });
    const lowestPart = fc.constantFrom(0, 1e-12, 1e-8, 1e-4, 1);
    const radii = fc.constantFrom(1e-6, 0.3, 1, 30, 1e4);
    fc.assert(
      fc.property(spectrum, lowestPart, radii, fc.nat(1e6), (eigenvalues, part, radius, seed) => {
        const n = eigenvalues.length;
        const lowest = Math.min(...eigenvalues);
        // The same seed gives the same eigenvectors, so this damps g along the lowest ones.
        const damping = matrixWithEigenvalues(
          eigenvalues.map((value) => (value === lowest ? part : 1)),
          seed,
        );
        const [H, g] = [matrixWithEigenvalues(eigenvalues, seed), multiply(damping, randomVector(n, seed))];
        const scale = powersOfTen(n, seed + 1, 6);
        const { step, shift } = trustRegionStep(
          scaled(H, scale),
          g.map((value, i) => value * scale[i]),
          radius,
          { scale, backend },
        );

        const d = step.map((value, i) => value * scale[i]);
        const length = Math.sqrt(dot(d, d));
        const residual = multiply(H, d).map((value, i) => value + shift * d[i] + g[i]);
        expect(largest(residual)).toBeLessThan(1e-9 * (1 + (10 + shift) * radius));
        expect(shift).toBeGreaterThanOrEqual(Math.max(0, -lowest - 1e-9));
        expect(length).toBeLessThanOrEqual(radius * (1 + 1e-12));
        if (shift > 1e-9) expect(length / radius).toBeCloseTo(1, 10);
      }),
      { numRuns: 500 },
    );
  });
});
