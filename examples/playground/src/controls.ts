// The form: shows a setup in its fields, and keeps each problem's setup up to date with them.
import { byId, element, swatch } from './dom.js';
import type { Field, FieldError } from './field-error.js';
import type { Link } from './link.js';
import { defaultMethod, METHODS, type Method, SQP } from './runs.js';
import { hasBounds, type Scene } from './scene.js';
import { COLUMNS, type Column, defaultSetup, FORMULA, PROBLEM_TITLES, type Setup, showVariable } from './setup.js';

const ROWS = [0, 1] as const;
const TEXTS = ['formula', 'constraint'] as const;

const input = (id: string): HTMLInputElement => byId(id);
const cell = (column: Column, row: number): HTMLInputElement => input(`${column}-${row}`);
const variableChoice = (row: number): HTMLSelectElement => byId(`variable-${row}`);

/** Whether an edit has changed the problem, or only how it is shown. */
export type Change = 'problem' | 'display';

export class Controls {
  private readonly problem = byId<HTMLSelectElement>('problem');
  private readonly setups = new Map<string, Setup>();
  private readonly boxes = METHODS.map(() => element('input', { type: 'checkbox' }));

  constructor(onChange: (change: Change) => void) {
    this.problem.append(...Array.from(PROBLEM_TITLES, ([id, title]) => new Option(title, id)));
    METHODS.forEach(({ label, colour, takesBounds }, k) => {
      const group = byId(takesBounds ? 'bounded-methods' : 'unbounded-methods');
      group.append(element('label', {}, this.boxes[k], swatch(colour), label));
    });

    const form = byId('controls');
    form.addEventListener('submit', (event) => event.preventDefault());
    form.addEventListener('input', ({ target }) => onChange(this.take(target)));
    input('zoom').addEventListener('input', () => onChange('display'));
    byId('reset').addEventListener('click', () => {
      const { formula, constraint } = this.setup;
      this.setups.set(this.problem.value, { ...defaultSetup(this.problem.value), formula, constraint });
      this.write();
      onChange('problem');
    });
  }

  get setup(): Setup {
    const { value } = this.problem;
    const setup = this.setups.get(value) ?? defaultSetup(value);
    this.setups.set(value, setup);
    return setup;
  }

  get link(): Link {
    return { setup: this.setup, methods: METHODS.filter((_, k) => this.boxes[k].checked), zoom: input('zoom').checked };
  }

  open({ setup, methods, zoom }: Link): void {
    this.problem.value = setup.problem;
    this.setups.set(setup.problem, setup);
    for (const [k, box] of this.boxes.entries()) box.checked = methods.includes(METHODS[k]);
    input('zoom').checked = zoom;
    this.write();
  }

  setStart(variables: readonly number[], texts: string[]): void {
    for (const [k, variable] of variables.entries()) this.setup.start[variable] = texts[k];
    this.write();
  }

  clearMessages(): void {
    for (const field of document.querySelectorAll('[aria-invalid]')) field.removeAttribute('aria-invalid');
    for (const message of document.querySelectorAll('.error')) message.textContent = '';
  }

  /** Marks its fields, and puts its message beside them. */
  report({ message, fields }: FieldError): void {
    const marked = fields.flatMap((field) => this.inputOf(field) ?? []);
    for (const field of marked) field.setAttribute('aria-invalid', 'true');
    byId(marked[0]?.getAttribute('aria-describedby') ?? 'variables-error').textContent = message;
  }

  /** Offers the methods that can solve this scene, and returns those of them that are ticked. */
  offerMethods(scene: Scene): Method[] {
    const isConstrained = defaultMethod(scene) === SQP;
    byId('methods').hidden = isConstrained;
    byId<HTMLFieldSetElement>('unbounded-methods').disabled = hasBounds(scene);
    byId('constraint-note').hidden = !isConstrained;
    return isConstrained ? [SQP] : this.link.methods.filter(({ takesBounds }) => takesBounds || !hasBounds(scene));
  }

  /** Undefined for a field that is not on show. */
  private inputOf(field: Field): HTMLInputElement | undefined {
    if (typeof field === 'string') return this.setup.problem === FORMULA ? input(field) : undefined;
    const row = this.setup.shown.indexOf(field.variable);
    return row < 0 ? undefined : cell(field.column, row);
  }

  private take(target: EventTarget | null): Change {
    const { setup } = this;
    for (const key of TEXTS) if (target === input(key)) setup[key] = input(key).value;
    for (const row of ROWS) {
      if (target === variableChoice(row)) showVariable(setup, row, variableChoice(row).selectedIndex);
      for (const column of COLUMNS)
        if (target === cell(column, row)) setup[column][setup.shown[row]] = cell(column, row).value;
    }
    if (target instanceof HTMLSelectElement) this.write();
    const isDisplay = [...this.boxes, ...ROWS.map(variableChoice)].some((control) => control === target);
    return isDisplay ? 'display' : 'problem';
  }

  private write(): void {
    const { setup } = this;
    byId('formula-group').hidden = setup.problem !== FORMULA;
    for (const key of TEXTS) input(key).value = setup[key];
    for (const row of ROWS) {
      const variable = setup.shown[row];
      variableChoice(row).replaceChildren(
        ...setup.names.map((name, i) => new Option(name, name, false, i === variable)),
      );
      for (const column of COLUMNS) cell(column, row).value = setup[column][variable];
    }
  }
}
