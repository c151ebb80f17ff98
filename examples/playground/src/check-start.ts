// Finds out which field is to blame when a run cannot start.
import { minimize } from '../../../src/index.js';
import { FieldError } from './field-error.js';
import type { Formula } from './formula.js';
import { optionsOf, type Scene } from './scene.js';
import { formatPoint } from './wording.js';

const SLICES = 20;
/** Tried beside the slices of the box, whose sides may be open or far away. */
const ROUND_VALUES = [0.01, 0.3, 1.1, 3, 11, 101, 1e4].flatMap((value) => [value, -value]);

/** A run of no iterations still refuses a start where a function or its gradient is not finite. */
function canStart(scene: Scene): boolean {
  try {
    minimize(scene.f, scene.start, { ...optionsOf(scene), maxIterations: 0 });
    return true;
  } catch {
    return false;
  }
}

/** Other starts, which differ from the scene's in one variable. */
function movedAlong(scene: Scene, i: number): Scene[] {
  const [lower, upper] = [scene.lower[i], scene.upper[i]];
  const slices = Array.from({ length: SLICES + 1 }, (_, k) => lower + (k / SLICES) * (upper - lower));
  return [...slices, ...ROUND_VALUES]
    .filter((value) => Number.isFinite(value) && value >= lower && value <= upper)
    .map((value) => ({ ...scene, start: scene.start.with(i, value) }));
}

/** The variables whose start can be moved to mend it: each that `isEnough` alone, or else the two on the map. */
function variablesToMove(scene: Scene): { variables: number[]; isEnough: boolean } {
  const alone = [...scene.names.keys()].filter((i) => movedAlong(scene, i).some(canStart));
  if (alone.length > 0) return { variables: alone, isEnough: true };
  const [across, up] = scene.shown;
  const canBoth = movedAlong(scene, across).some((moved) => movedAlong(moved, up).some(canStart));
  return { variables: canBoth ? [across, up] : [], isEnough: false };
}

function refusal(scene: Scene, f: Formula, subject: string, field: 'formula' | 'constraint'): FieldError {
  const fault = Number.isFinite(f(scene.start)) ? 'has no finite gradient' : 'has no finite value';
  const { variables, isEnough } = variablesToMove(scene);
  if (variables.length === 0) {
    return new FieldError(`${subject} ${fault} at the start, and no other start that was tried in the box works.`, [
      field,
    ]);
  }
  const names = variables.map((i) => scene.names[i]).join(isEnough ? ' or ' : ' and ');
  return new FieldError(
    `${subject} ${fault} at ${formatPoint(scene, scene.start)}. Move the start of ${names}.`,
    variables.map((variable) => ({ column: 'start', variable })),
  );
}

/** Throws a `FieldError` if a run cannot start. */
export function checkStart(scene: Scene): void {
  const unconstrained = { ...scene, constraints: [] };
  if (!canStart(unconstrained)) throw refusal(unconstrained, scene.f, 'f', 'formula');
  for (const constraint of scene.constraints) {
    const alone = { ...scene, constraints: [constraint] };
    if (!canStart(alone)) throw refusal(alone, constraint.f, `“${constraint.text}”`, 'constraint');
  }
}
