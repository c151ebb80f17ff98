// The map's foreground: each run up to one iteration.
import * as Plot from '@observablehq/plot';
import { mapFrame } from './landscape-plot.js';
import { pointAt, type Run } from './runs.js';
import type { Scene } from './scene.js';
import type { View } from './view.js';

type Point = [number, number];

const ELLIPSE_SIDES = 72;
/** In multiples of the view. A run that leaves for infinity has coordinates that SVG cannot hold. */
const FARTHEST_DRAWN = 1e4;
/** Older regions fade out, or they would hide the paths. */
const REGIONS_SHOWN = 5;

function ellipse([x, y]: Point, [a, b]: Point): Point[] {
  return Array.from({ length: ELLIPSE_SIDES + 1 }, (_, k) => {
    const angle = (2 * Math.PI * k) / ELLIPSE_SIDES;
    return [x + a * Math.cos(angle), y + b * Math.sin(angle)];
  });
}

function regionMarks(
  { method, iterations, points }: Run,
  k: number,
  flatten: (x: ArrayLike<number>) => Point,
): Plot.Markish {
  const last = Math.min(k, iterations.length);
  return iterations.slice(Math.max(last - REGIONS_SHOWN, 0), last).map(({ axes, iteration }) => {
    if (!axes) return null;
    const age = last - iteration;
    const style = { fillOpacity: iteration === k ? 0.1 : 0, strokeWidth: 1.25, strokeOpacity: 0.9 / (1 + age) };
    const outline = ellipse(flatten(points[iteration - 1].x), flatten(axes));
    return Plot.line(outline, { ...style, stroke: method.colour, fill: method.colour, className: 'region' });
  });
}

function pathMarks(run: Run, k: number, flatten: (x: ArrayLike<number>) => Point): Plot.Markish {
  const { colour } = run.method;
  const path = run.points.slice(0, k + 1).map(({ x }) => flatten(x));
  const last = run.iterations[k - 1];
  const refused = last?.accepted === false ? [last.x, last.x.map((value, i) => value + last.step[i])].map(flatten) : [];
  return [
    Plot.line(path, { stroke: colour, strokeWidth: 2, className: 'path' }),
    Plot.dot(path, { fill: colour, r: 2.5 }),
    Plot.line(refused, { stroke: colour, strokeDasharray: '3 4' }),
    Plot.dot(refused.slice(1), { stroke: colour, symbol: 'times', r: 5 }),
    Plot.dot([flatten(pointAt(run, k).x)], { fill: colour, stroke: 'white', r: 5 }),
  ];
}

export function pathsPlot(
  scene: Scene,
  runs: Run[],
  k: number,
  view: View,
  width: number,
): ReturnType<typeof Plot.plot> {
  const limit = FARTHEST_DRAWN * Math.max(...view.flat().map(Math.abs));
  const flatten = (x: ArrayLike<number>): Point => {
    const [across, up] = scene.shown.map((i) => x[i]);
    const shrink = Math.min(1, limit / Math.hypot(across, up));
    return [shrink * across, shrink * up];
  };
  const start = [flatten(scene.start)];
  // The default method is drawn last, on top.
  const stacked = runs.toReversed();
  return Plot.plot({
    ...mapFrame(view, width),
    clip: true,
    marks: [
      stacked.map((run) => regionMarks(run, k, flatten)),
      stacked.map((run) => pathMarks(run, k, flatten)),
      Plot.dot(start, { fill: 'white', stroke: 'currentColor', r: 5.5 }),
      Plot.text(start, { text: () => 'start', dy: -14, fill: 'currentColor', stroke: 'white' }),
    ],
  });
}
