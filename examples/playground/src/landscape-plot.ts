// The map's background: contours, what the constraints rule out, the box and the axes.
import * as Plot from '@observablehq/plot';
import type { Constraint } from './constraints.js';
import type { Scene } from './scene.js';
import type { View } from './view.js';

const GRID = 150;
const LEVELS = 16;
const CONSTRAINT_COLOUR = '#5b3a8e';

/** What both layers of the map share, so that they line up. */
export function mapFrame([across, up]: View, width: number): Plot.PlotOptions {
  return {
    width,
    height: Math.min(Math.round(0.92 * width), 620),
    marginLeft: 40,
    marginRight: 8,
    marginTop: 24,
    marginBottom: 36,
    style: { fontSize: '12px' },
    x: { domain: across, axis: null },
    y: { domain: up, axis: null },
  };
}

/** f at the centres of the grid's cells, with the variables that are not shown as they are in `through`. */
function sample({ f, shown }: Pick<Scene, 'f' | 'shown'>, through: ArrayLike<number>, view: View): number[] {
  const point = Array.from(through);
  return Array.from({ length: GRID * GRID }, (_, k) => {
    [k % GRID, Math.floor(k / GRID)].forEach((index, axis) => {
      const [low, high] = view[axis];
      point[shown[axis]] = low + ((index + 0.5) / GRID) * (high - low);
    });
    const value = f(point);
    return Number.isFinite(value) ? value : Number.NaN;
  });
}

function gridOf([[x1, x2], [y1, y2]]: View): Plot.ContourOptions {
  return { width: GRID, height: GRID, x1, x2, y1, y2, interpolate: 'none', clip: true };
}

/** Its boundary, and for an inequality the side that it rules out, which includes where it is undefined. */
function constraintMark(
  constraint: Constraint,
  { shown }: Scene,
  through: ArrayLike<number>,
  view: View,
): Plot.Markish {
  // A contour closes along the edge of its grid, which is therefore out of sight.
  const wider = view.map(([low, high]) => [low - (high - low) / 50, high + (high - low) / 50]) as View;
  const margins = sample({ f: constraint.f, shown }, through, wider);
  const violations = margins.map((margin) => (Number.isNaN(margin) ? 1 : -margin));
  const style = constraint.isEquality ? { className: 'equality' } : { fill: CONSTRAINT_COLOUR, className: 'ruled-out' };
  const outline = { stroke: CONSTRAINT_COLOUR, strokeWidth: 1.5, fillOpacity: 0.22 };
  return Plot.contour(violations, { ...gridOf(wider), value: Plot.identity, thresholds: [0], ...outline, ...style });
}

/** Quantiles, closer together at the bottom, show a valley whatever the scale of f. */
function levels(values: number[]): number[] {
  const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
  if (sorted.length === 0) return [0];
  return [...new Set(Array.from({ length: LEVELS }, (_, k) => sorted[Math.floor((k / LEVELS) ** 2 * sorted.length)]))];
}

function boxMarks({ lower, upper, shown }: Scene, view: View): Plot.Markish {
  const [[x1, x2], [y1, y2]] = shown.map((i, axis) => {
    const [low, high] = view[axis];
    // An open side is drawn out of sight.
    return [Math.max(lower[i], 2 * low - high), Math.min(upper[i], 2 * high - low)];
  });
  const [[left, right], [bottom, top]] = view;
  const outside = [
    [left, x1, bottom, top],
    [x2, right, bottom, top],
    [x1, x2, bottom, y1],
    [x1, x2, y2, top],
  ];
  const sides = { x1: '0', x2: '1', y1: '2', y2: '3', clip: true };
  return [
    Plot.rect(outside, { ...sides, fill: 'white', fillOpacity: 0.62 }),
    Plot.rect([[x1, x2, y1, y2]], { ...sides, stroke: 'currentColor', strokeWidth: 1.5, className: 'box' }),
  ];
}

export function landscapePlot(scene: Scene, through: ArrayLike<number>, view: View, width: number): Element {
  const values = sample(scene, through, view);
  const thresholds = levels(values);
  const shades = thresholds.map((_, k) => `hsl(214 32% ${99 - (22 * k) / LEVELS}%)`);
  const [across, up] = scene.shown.map((i) => scene.names[i]);
  return Plot.plot({
    ...mapFrame(view, width),
    color: { type: 'ordinal', domain: thresholds, range: shades },
    marks: [
      Plot.contour(values, { ...gridOf(view), thresholds, fill: Plot.identity, stroke: '#8fa0b6', strokeWidth: 0.5 }),
      scene.constraints.map((constraint) => constraintMark(constraint, scene, through, view)),
      boxMarks(scene, view),
      Plot.axisX({ label: across, ticks: width / 80 }),
      Plot.axisY({ label: up, ticks: width / 80 }),
    ],
  });
}
