import { element, swatch, tableRow } from './dom.js';
import { pointAt, type Run } from './runs.js';
import type { Scene } from './scene.js';
import { explainEnding, explainStep, formatNumber, formatPoint } from './wording.js';

/** A run after k iterations: a row of figures, and a row with its point and what happened. */
export function resultRows(scene: Scene, run: Run, k: number): HTMLElement[] {
  const { method, result, iterations } = run;
  const hasEnded = k >= iterations.length;
  const { x, f } = hasEnded ? result : pointAt(run, k);
  const progress = hasEnded ? [String(result.iterations), result.status] : [`${k} of ${result.iterations}`, 'not yet'];
  const notes = [explainStep(run, k), hasEnded ? explainEnding(scene, run) : ''].filter(Boolean);
  const details = element(
    'td',
    { colSpan: 4 },
    element('p', { className: 'point' }, formatPoint(scene, x)),
    ...notes.map((note) => element('p', { className: 'reason' }, note)),
  );
  return [
    tableRow([swatch(method.colour), method.label], [formatNumber(f), ...progress]),
    element('tr', { className: 'details' }, details),
  ];
}
