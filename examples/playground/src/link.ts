// The page's state as the fragment of its URL. A fragment also works from a file, and is never sent to a server.
import { METHODS, type Method } from './runs.js';
import { COLUMNS, defaultSetup, PROBLEM_TITLES, type Setup, showVariable } from './setup.js';

export interface Link {
  readonly setup: Setup;
  readonly methods: readonly Method[];
  readonly zoom: boolean;
}

const FIRST_PROBLEM = 'P3';
const FIRST_METHODS = 'ellipsoid interior projected-newton';
const AXES = ['across', 'up'];

function fieldsOf({ setup, methods, zoom }: Link): [key: string, text: string][] {
  return [
    ['f', setup.formula],
    ['subject', setup.constraint],
    ...COLUMNS.flatMap((column) => setup[column].map((text, i): [string, string] => [`${column}${i + 1}`, text])),
    ...AXES.map((key, axis): [string, string] => [key, String(setup.shown[axis] + 1)]),
    ['methods', methods.map(({ id }) => id).join(' ')],
    ['zoom', String(Number(zoom))],
  ];
}

/** Whatever is missing or unknown gets its default. Text is checked later, as if it had been typed. */
export function parseLink(fragment: string): Link {
  const given = new URLSearchParams(fragment.replace(/^#/, ''));
  const problem = given.get('problem') ?? '';
  const setup = defaultSetup(PROBLEM_TITLES.has(problem) ? problem : FIRST_PROBLEM);
  // The fields of an unknown problem do not belong to the first one.
  const get = (key: string): string | null => (setup.problem === problem ? given.get(key) : null);
  setup.formula = get('f') ?? setup.formula;
  setup.constraint = get('subject') ?? setup.constraint;
  for (const column of COLUMNS) {
    for (const [i, text] of setup[column].entries()) setup[column][i] = get(`${column}${i + 1}`) ?? text;
  }
  AXES.forEach((key, axis) => {
    const variable = Number(get(key)) - 1;
    if (variable in setup.names) showVariable(setup, axis, variable);
  });
  const ids = (get('methods') ?? FIRST_METHODS).split(' ');
  return { setup, methods: METHODS.filter(({ id }) => ids.includes(id)), zoom: get('zoom') === '1' };
}

/** Only what differs from the defaults, which keeps it short. */
export function formatLink(link: Link): string {
  const { problem } = link.setup;
  const defaults = new Map(fieldsOf(parseLink(`problem=${problem}`)));
  const changed = fieldsOf(link).filter(([key, text]) => text !== defaults.get(key));
  return `#${new URLSearchParams([['problem', problem], ...changed])}`;
}
