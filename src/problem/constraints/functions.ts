import { numberError } from '../../input/describe.js';
import { copyMatrix } from '../../input/matrix.js';
import { copyNumbers, findNonFinite, isVector, readLength, readList } from '../../input/vector.js';
import { times } from '../../matrix/products.js';
import { zeros } from '../../pool.js';
import { andThen, asHalt, type Task } from '../../task.js';
import type { Caller } from '../caller.js';
import { type Entry, Rows } from './entries.js';

function call({ f, name }: Entry, caller: Caller, x: Float64Array): Task<unknown> {
  return andThen(caller.answer(f?.(caller.begin('constraint', x))), (result) =>
    typeof result === 'number' || isVector(result)
      ? result
      : caller.refuse(result, `${name}.f`, 'a number or an array'),
  );
}

/** Calls each function once, to learn its number of rows. */
export function* readFunctions(entries: readonly Entry[], caller: Caller, x: Float64Array): Task<ConstraintFunctions> {
  const functionsOf = (list: readonly Entry[]) => new ConstraintFunctions(new Rows(list, x.length), caller);
  try {
    for (const entry of entries) {
      if (!entry.f) continue;
      const values = yield* call(entry, caller, x);
      entry.rows = typeof values === 'number' ? 1 : readLength(values, `${entry.name}.f(x)`);
    }
  } catch (error) {
    if (!asHalt(error, caller.signal)) throw error;
    // The run will hit the same halt at its first call, and turn it into a result.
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
  /** The nonlinear rows, and those among them that have no Jacobian. */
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
    const { A, m, entries, firsts } = this.rows;
    const c = zeros(m);
    if (this.linear.length > 0) times(A, x, c);
    for (let e = 0; e < entries.length; e++) if (entries[e].f) yield* this.sample(e, x, c, firsts[e]);
    return c;
  }

  /** Writes the values of one entry that is a function. */
  sample(e: number, x: Float64Array, out: Float64Array, first = 0): Task<void> {
    const entry = this.rows.entries[e];
    return andThen(call(entry, this.caller, x), (values) => {
      if (typeof values === 'number' && entry.rows === 1) out[first] = values;
      else {
        const label = `${entry.name}.f(x)`;
        copyNumbers(readList(typeof values === 'number' ? [values] : values, label, entry.rows), label, out, first);
      }
    });
  }

  /** The linear rows alone, or none. */
  linearPart(isWanted: boolean): ConstraintFunctions {
    const { entries, firsts, A, n } = this.rows;
    const linear = entries.flatMap((entry, e) =>
      isWanted && entry.matrix ? { ...entry, matrix: A.subarray(firsts[e] * n, (firsts[e] + entry.rows) * n) } : [],
    );
    return new ConstraintFunctions(new Rows(linear, n), this.caller);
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
