// Turns what was typed into a scene, or says which field is wrong.
import { thesisProblems } from '../../thesis/problems.js';
import { checkStart } from './check-start.js';
import { parseConstraints } from './constraints.js';
import { FieldError } from './field-error.js';
import { parseFormula } from './formula.js';
import type { Scene } from './scene.js';
import type { Column, Setup } from './setup.js';

/** A formula is evaluated at every cell of the map, and a link could hold one of any length. */
const LONGEST_TEXT = 500;
/** The map's width, and some multiples of it, must be finite. */
const LARGEST_NUMBER = 1e100;

function parseField<T>(setup: Setup, field: 'formula' | 'constraint', parse: (text: string) => T): T {
  if (setup[field].length > LONGEST_TEXT) throw new FieldError(`Use at most ${LONGEST_TEXT} characters.`, [field]);
  try {
    return parse(setup[field]);
  } catch (error) {
    // The parser is recursive, and its stack can overflow.
    const message = error instanceof RangeError ? 'This is nested too deeply.' : (error as Error).message;
    throw new FieldError(message, [field]);
  }
}

function readFunctions(setup: Setup): Pick<Scene, 'f' | 'constraints' | 'derivatives'> {
  const builtIn = thesisProblems.find(({ name }) => name === setup.problem);
  if (builtIn) {
    const { f, gradient, hessian } = builtIn;
    return { f, constraints: [], derivatives: { gradient, hessian } };
  }
  const f = parseField(setup, 'formula', parseFormula);
  return { f, constraints: parseField(setup, 'constraint', parseConstraints), derivatives: {} };
}

function readNumber(setup: Setup, column: Column, variable: number): number {
  const text = setup[column][variable].trim().replaceAll('−', '-');
  const refuse = (why: string): never => {
    const subject = column === 'start' ? 'start' : `${column} bound`;
    throw new FieldError(`The ${subject} of ${setup.names[variable]} ${why}.`, [{ column, variable }]);
  };
  const value = text === '' ? Number.NaN : Number(text);
  if (column !== 'start') {
    const none = column === 'lower' ? -Infinity : Infinity;
    if (/^(none)?$/i.test(text) || value * Math.sign(none) > LARGEST_NUMBER) return none;
    if (/^[+-]?(inf|infinity|∞)$/i.test(text)) {
      if (text.startsWith('-') === none < 0) return none;
      refuse(`cannot be ${none < 0 ? '+∞' : '−∞'}. For no bound, leave it empty`);
    }
  }
  if (Number.isNaN(value)) refuse('must be a number, such as -1.5');
  if (Math.abs(value) > LARGEST_NUMBER) refuse('is too large to draw. Keep it within ±1e100');
  return value;
}

function readVariable(setup: Setup, variable: number): Record<Column, number> {
  const read = (column: Column): number => readNumber(setup, column, variable);
  const [lower, upper, start] = [read('lower'), read('upper'), read('start')];
  if (lower <= upper) return { lower, upper, start };
  throw new FieldError(`The lower bound of ${setup.names[variable]} is above its upper bound.`, [
    { column: 'lower', variable },
    { column: 'upper', variable },
  ]);
}

/** Throws a `FieldError`. One that does not stop the run is returned as the `warning`. */
export function readScene(setup: Setup): { scene: Scene; warning: FieldError | undefined } {
  const { names } = setup;
  const functions = readFunctions(setup);
  const variables = names.map((_, i) => readVariable(setup, i));
  const scene: Scene = {
    ...functions,
    names,
    lower: variables.map(({ lower }) => lower),
    upper: variables.map(({ upper }) => upper),
    start: variables.map(({ lower, upper, start }) => Math.min(Math.max(start, lower), upper)),
    shown: [...setup.shown],
  };
  checkStart(scene);
  const moved = [...names.keys()].filter((i) => scene.start[i] !== variables[i].start);
  if (moved.length === 0) return { scene, warning: undefined };
  const values = moved.map((i) => `${names[i]} = ${scene.start[i]}`).join(', ');
  const fields = moved.map((variable) => ({ column: 'start' as const, variable }));
  return { scene, warning: new FieldError(`The start is outside the box, so the run starts at ${values}.`, fields) };
}
