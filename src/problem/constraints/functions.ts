import { numberError } from '../../input/describe.js';
import { copyMatrix } from '../../input/matrix.js';
import { copyNumbers, findNonFinite, isList, readList } from '../../input/vector.js';
import { times } from '../../matrix/products.js';
import { zeros } from '../../pool.js';
import { asHalt, type Task } from '../../task.js';
import type { Caller } from '../caller.js';
import { type Entry, Rows } from './entries.js';

function* call({ f, name }: Entry, caller: Caller, x: Float64Array): Task<ArrayLike<unknown>> {
  const result = yield* caller.answer(f?.(caller.begin('constraint', x)));
  if (typeof result === 'number') return [result];
  return isList(result) ? result : caller.refuse(result, `${name}.f`, 'a number or an array');
}

/** Calls each function once, to learn its number of rows. */
export function* readFunctions(entries: readonly Entry[], caller: Caller, x: Float64Array): Task<ConstraintFunctions> {
  const functionsOf = (list: readonly Entry[]) => new ConstraintFunctions(new Rows(list, x.length), caller);
  try {
    for (const entry of entries) if (entry.f) entry.rows = (yield* call(entry, caller, x)).length;
  } catch (error) {
    if (!asHalt(error, caller.signal)) throw error;
    // The run meets the same halt at its start, and makes a result of it.
    const f = (): never => {
      throw error;
    };
    return functionsOf(entries.map(({ name }) => ({ name, f, rows: 1, equal: 0 })));
  }
  return functionsOf(entries);
}

/** The values of all rows, and the derivatives that the user gives. */
export class ConstraintFunctions {
  readonly linear: number[] = [];
  /** The rows that are functions, and those of them that have no Jacobian. */
  readonly curved: number[] = [];
  readonly differenced: number[] = [];

  constructor(
    readonly rows: Rows,
    private readonly caller: Caller,
  ) {
    rows.entries.forEach(({ f, jacobian, rows: count }, e) => {
      for (let k = rows.firsts[e]; k < rows.firsts[e] + count; k++) {
        (f ? this.curved : this.linear).push(k);
        if (f && !jacobian) this.differenced.push(k);
      }
    });
  }

  *values(x: Float64Array): Task<Float64Array> {
    const { A, m } = this.rows;
    const c = zeros(m);
    if (this.linear.length > 0) times(A, x, c);
    yield* this.sample(x, c, true);
    return c;
  }

  /** Writes the rows that are differenced, or all that are functions. */
  *sample(x: Float64Array, c: Float64Array, isAll = false): Task<void> {
    const { entries, firsts } = this.rows;
    for (let e = 0; e < entries.length; e++) {
      const { f, jacobian, rows, name } = entries[e];
      if (!f || (jacobian && !isAll)) continue;
      const label = `${name}.f(x)`;
      copyNumbers(readList(yield* call(entries[e], this.caller, x), label, rows), label, c, firsts[e]);
    }
  }

  /** Writes the rows of J that the user gives. */
  *jacobian(x: Float64Array, J: Float64Array): Task<void> {
    const { caller } = this;
    const { entries, firsts, n } = this.rows;
    for (const [e, { jacobian, rows, name }] of entries.entries()) {
      if (!jacobian) continue;
      const out = caller.lend(rows * n);
      const result = yield* caller.answer(jacobian(caller.begin('constraint', x), out));
      if (caller.returnedAnswer(result, out, `${name}.jacobian`))
        copyMatrix(result, `${name}.jacobian(x)`, rows, n, out);
      J.set(out, firsts[e] * n);
    }
  }

  /** Throws if a value or a derivative is not finite at the start. */
  checkStart(c: Float64Array, J: Float64Array): void {
    const { rows } = this;
    const [k, entry] = [findNonFinite(c), findNonFinite(J)];
    if (k >= 0) throw numberError(rows.nameOf(k), 'finite at the start', c[k]);
    if (entry < 0) return;
    const name = `the slope of ${rows.nameOf(Math.floor(entry / rows.n))} along x[${entry % rows.n}]`;
    throw numberError(name, 'finite at the start', J[entry]);
  }
}
