// What steps and probes see of a run, made from plain matrices and functions: no loop, state, model or backend.
import { expect } from 'vitest';
import { ShiftedSystem } from '../../src/matrix/curvature/shifted-system.js';
import { Box } from '../../src/problem/box.js';
import { Scales } from '../../src/problem/scales.js';
import { History } from '../../src/solver/history.js';
import { Trial } from '../../src/solver/steps/trial.js';
import { done, runSync } from '../../src/task.js';

export const vector = (entries) => Float64Array.from(entries);
export const dot = (a, b) => a.reduce((sum, entry, i) => sum + entry * b[i], 0);
export const diagonalMatrix = (entries) => entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));

/** g·d + ½ d·H·d */
export const modelValue = (H, g, d) => dot(g, d) + H.reduce((sum, row, i) => sum + d[i] * dot(row, d), 0) / 2;

/** A `Curvature` over an array of rows, by Cholesky's method. */
export function curvatureOf(H) {
  let [free, L] = [[], []];
  function forward(b) {
    const y = [];
    for (const [k, row] of L.entries()) y.push((b[free[k]] - dot(y, row)) / row[k]);
    return y;
  }
  return {
    diagonal: vector(H.map((row, i) => row[i])),
    multiply: (x, out) => out.set(H.map((row) => dot(row, x))),
    factor(held, added) {
      [free, L] = [[], []];
      for (const i of H.keys()) {
        if (held[i]) continue;
        const row = forward(H[i]);
        const pivot = H[i][i] + added[i] - dot(row, row);
        if (!(pivot > 0)) return i;
        free.push(i);
        L.push([...row, Math.sqrt(pivot)]);
      }
      return -1;
    },
    solve(b, factor, out) {
      const y = forward(b);
      out.fill(0);
      for (let k = L.length - 1; k >= 0; k--) {
        const entry = y[k] / L[k][k];
        for (let j = 0; j < k; j++) y[j] -= L[k][j] * entry;
        out[free[k]] = factor * entry;
      }
    },
  };
}

/** A `Context` at x, reached from x0, with scales of 1. `objective.calls` lists where f has been asked. */
export function contextAt({ f, gradient, H, lower, upper, differences, x: at, x0 = at, moves = 1 }) {
  const x = vector(at);
  const box = new Box(lower, upper, x.length);
  const scales = new Scales(box, vector(x0), new Float64Array(x.length).fill(1));
  const point = { x, f: f(x), g: vector(gradient(x)) };
  const history = Object.assign(new History(vector(x0)), { f0: f(x0), moves, lastMove: 1 });
  const curvature = curvatureOf(H ?? diagonalMatrix(at.map(() => 2)));
  const objective = {
    differences,
    isDifferenced: !!differences?.setNoise,
    calls: [],
    noise: 0,
    statedNoise: 0,
    value(where) {
      this.calls.push(Array.from(where));
      return done(f(where));
    },
    gradient: (where, _f, out) => done(out.set(gradient(where))),
    error: () => Math.max(Number.EPSILON * Math.abs(point.f), objective.noise),
    setNoise(noise) {
      this.noise = noise;
      return !!differences?.setNoise?.(noise);
    },
  };
  return {
    objective,
    box,
    scales,
    point,
    history,
    axes: scales.axes,
    curvature: () => done(curvature),
    newSystem: () => new ShiftedSystem(curvature, x.length),
    prepareDerivatives() {},
    bestValue: () => point.f,
    range: () => Math.max(Math.abs(point.f), history.f0 - point.f),
    negligible: () => 0,
    canSee: (decrease) => decrease > 4 * objective.error(),
  };
}

/** What a model says of a minimum, and of a point where it promises much and no step works. */
const STATIONARY = { isStuck: false, isGradientSmall: true, isStepShort: true, isReductionSmall: true, predicted: 0 };
export const STUCK = {
  isStuck: true,
  isGradientSmall: false,
  isStepShort: false,
  isReductionSmall: false,
  predicted: 1,
};

/** An `Inquiry`. Its model believes in H, and has Newton's step `d`, whatever f does. `valley` minimises over the unpinned variables. */
export function inquiryAt({ progress = STATIONARY, model, d, valley = (x) => x, ...problem }) {
  const context = contextAt(problem);
  const { predicted } = progress;
  return {
    context,
    model: { H: runSync(context.curvature()), knowsCurvature: () => true, ...model },
    progress: { ...progress, error: context.objective.error() },
    newton: { d: vector(d ?? problem.x.map(() => 0)), decrease: predicted, predicted },
    negligibleGain: 0,
    trial: new Trial(context),
    minimizeOthers(from) {
      const x = vector(valley(from));
      return done({ x, f: problem.f(x), error: context.objective.error(), excess: 0, isSettled: true });
    },
  };
}

/** Runs a probe, and holds it to what all of them promise: to stay in the box, and to leave the point as it is. */
export function ask(probe, inquiry) {
  const { point, box, objective } = inquiry.context;
  const before = { x: vector(point.x), f: point.f, g: vector(point.g) };
  const result = runSync(probe(inquiry));
  expect(point).toEqual(before);
  expect(objective.calls.filter((x) => x.some((value, i) => box.clip(i, value) !== value))).toEqual([]);
  if (result?.kind === 'lower') expect(result.trial.f).toBeLessThanOrEqual(point.f);
  if (result?.kind === 'improved') expect([result.point.x, result.point.f]).toEqual([before.x, before.f]);
  return result;
}

/** At the minimum of 1 + x² + y². */
export const BOWL = { f: ([x, y]) => 1 + x * x + y * y, gradient: ([x, y]) => [2 * x, 2 * y], x: [0, 0] };

/** Far down 1 + e⁻ˣ, where it is level to the last digit. */
export const TAIL = { f: ([x]) => 1 + Math.exp(-x), gradient: ([x]) => [-Math.exp(-x)], x: [37], x0: [1], H: [[0]] };
