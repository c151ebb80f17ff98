import { describe, expect, test } from 'vitest';
import { Box } from '../../src/problem/box.js';
import { Calibration } from '../../src/problem/differences/calibration.js';
import { refine } from '../../src/problem/differences/refine.js';
import { Stencil } from '../../src/problem/differences/stencil.js';
import { andThen, done, runSync } from '../../src/task.js';

/** Searches for a step of a function of one variable and many values, and then refines it. */
function search(values, x, box = new Box(null, null, 1)) {
  const base = Float64Array.from(values(x));
  const stencil = new Stencil(box, ([at], out) => done(out.set(values(at))), base.length);
  const calibration = new Calibration(stencil, true);
  const magnitude = Math.hypot(...base);
  stencil.centre(Float64Array.of(x), base);
  runSync(calibration.run(0, Math.abs(x) || 1, magnitude, magnitude));
  const found = () => ({ step: stencil.step, values: stencil.slope.slice() });
  const calibrated = { ...found(), error: calibration.error };
  const take = (step) => andThen(stencil.parabola(0, step), found);
  const slope = { order: 1, rounding: Number.EPSILON * magnitude, longestStep: 10, take };
  return { calibrated, refined: runSync(refine(calibrated, calibrated.error, slope)) };
}

const rates = [0.5, 1, 2, 3, 5];
const decays = (x) => rates.map((rate) => Math.exp(-rate * x));
const slopes = (x) => rates.map((rate) => -rate * Math.exp(-rate * x));
const errorOf = ({ values }, right) => Math.hypot(...values.map((value, k) => value - right[k]));

describe.each([
  ['a clean function', decays, 1e-9],
  ['an offset', (x) => decays(x).map((value) => value + 1e6), 1e-5],
  ['single precision', (x) => decays(x).map(Math.fround), 1e-4],
  ['a hidden offset', (x) => decays(x).map((value) => 1e7 + value - 1e7), 1e-5],
])('with %s', (_, values, accuracy) => {
  const { calibrated, refined } = search(values, 0.7);

  test('calibration gives two digits or more, and refinement what the noise allows', () => {
    expect(errorOf(calibrated, slopes(0.7))).toBeLessThan(0.01);
    expect(errorOf(refined, slopes(0.7))).toBeLessThan(accuracy);
  });

  test('the error that is reported is no less than a third of the real one', () => {
    expect(3 * refined.error).toBeGreaterThan(errorOf(refined, slopes(0.7)));
    expect(refined.error).toBeLessThan(10 * accuracy);
  });
});

test('a step that is far too long shrinks to the width of a wave', () => {
  const { refined } = search((x) => [Math.sin(x - 1e7), Math.cos(x - 1e7)], 1e7);
  expect(errorOf(refined, [1, 0])).toBeLessThan(1e-7);
});

test('refinement ends at the walls of a box', () => {
  const values = (x) => {
    expect(Math.abs(x - 1)).toBeLessThan(1.1e-3);
    return [Math.fround(3 * x)];
  };
  expect(errorOf(search(values, 1, new Box(0.999, 1.001, 1)).refined, [3])).toBeLessThan(1e-3);
});
