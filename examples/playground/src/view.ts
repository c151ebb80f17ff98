import type { Run } from './runs.js';
import type { Scene } from './scene.js';

export type Range = [low: number, high: number];

/** The part of the plane on the map: across, then upwards. */
export type View = [Range, Range];

/** A run that has left for infinity would shrink everything else to a dot. */
const FARTHEST = 1e6;

function around(values: number[], margin: number): Range {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const width = high - low > 1e-9 * Math.abs(high) ? high - low : Math.max(Math.abs(high), 1);
  return [low - margin * width, high + margin * width];
}

function visited({ start }: Scene, runs: Run[], i: number): number[] {
  const values = runs.flatMap(({ points }) => points.map(({ x }) => x[i]));
  return values.filter((value, k) => k === 0 || Math.abs(value) <= FARTHEST * Math.max(Math.abs(start[i]), 1));
}

/** The box, whose open sides are closed some way beyond the default method's path. */
export function boxView(scene: Scene, reference: Run): View {
  return scene.shown.map((i): Range => {
    const bounds = [scene.lower[i], scene.upper[i]].map((bound) => (Math.abs(bound) < 1e20 ? bound : Number.NaN));
    const open = around([...visited(scene, [reference], i), ...bounds.filter(Number.isFinite)], 0.4);
    return around(
      bounds.map((bound, side) => (Number.isNaN(bound) ? open[side] : bound)),
      0.06,
    );
  }) as View;
}

export function pathView(scene: Scene, runs: Run[]): View {
  return scene.shown.map((i) => around(visited(scene, runs, i), 0.25)) as View;
}
