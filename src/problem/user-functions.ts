import { describe } from '../input/describe.js';
import { copyMatrix } from '../input/matrix.js';
import type { SparseMatrix } from '../input/sparse-matrix.js';
import { spreadEntries } from '../input/sparse-matrix.js';
import { mirror, type Triangle } from '../input/symmetry.js';
import { copyNumbers, isList, readList } from '../input/vector.js';
import { solvingOf } from '../matrix/sparse-solving.js';
import { andThen, done, type Task } from '../task.js';
import { copy } from '../vectors.js';
import type { Caller } from './caller.js';

export type Derivative = (x: Float64Array, out: Float64Array) => unknown;

function readGradient(option: unknown): Derivative | true | undefined {
  if (option === undefined || option === null || option === false) return undefined;
  if (option === true || typeof option === 'function') return option as Derivative | true;
  throw new TypeError(`gradient must be a function, or true if f gives the gradient too, got ${describe(option)}`);
}

/** Calls a user's f, gradient and Hessian, and reads each form that their answers may take. */
export class UserFunctions {
  readonly hasGradient: boolean;
  /** Whether f gives the gradient too. */
  readonly isCombined: boolean;
  /** Whether f declares arguments that it will not get. */
  readonly takesSeveral: boolean;
  private readonly given: Derivative | true | undefined;

  constructor(
    readonly caller: Caller,
    private readonly f: Derivative,
    gradient: unknown,
    readonly triangle?: Triangle,
    readonly sparsity?: SparseMatrix,
  ) {
    this.given = readGradient(gradient);
    this.hasGradient = this.given !== undefined;
    this.isCombined = this.given === true;
    this.takesSeveral = f.length > 1 && !this.isCombined;
  }

  /** A combined f writes its gradient to g. */
  value(x: Float64Array, g?: Float64Array): Task<number> {
    return this.isCombined ? this.both(x, g) : this.valueAlone(x);
  }

  /** Writes the gradient at x, unless it came with the value. */
  complete(x: Float64Array, g: Float64Array): Task<void> {
    return this.isCombined ? done(undefined) : this.gradient(x, g);
  }

  /** `value` in the form that differences take. */
  sample(x: Float64Array, out: Float64Array): Task<void> {
    return andThen(this.value(x), (value) => {
      out[0] = value;
    });
  }

  gradient(x: Float64Array, g: Float64Array): Task<void> {
    const { caller, given } = this;
    if (typeof given !== 'function') return andThen(this.both(x, g), () => undefined);
    const out = caller.lend(x.length);
    return andThen(caller.answer(given(caller.begin('gradient', x), out)), (result) => {
      if (caller.returnedAnswer(result, out, 'gradient'))
        copyNumbers(readList(result, 'gradient(x)', x.length), 'gradient(x)', g);
      else copy(g, out);
    });
  }

  /** H, which starts as zeros, is handed to the callback as it is: a copy would cost n² at every iteration. */
  *hessian(hessian: Derivative, x: Float64Array, H: Float64Array): Task<void> {
    const { caller, sparsity } = this;
    if (caller.evaluations.hessian > 0) H.fill(0);
    if (sparsity) {
      spreadEntries(sparsity, yield* this.sparseHessian(hessian, x, sparsity), H);
    } else {
      const result = yield* caller.answer(hessian(caller.begin('hessian', x), H));
      if (caller.returnedAnswer(result, H, 'hessian')) copyMatrix(result, 'hessian(x)', x.length, x.length, H);
    }
    if (this.triangle) mirror(H, x.length, this.triangle);
  }

  /** Its entries in the order of `sparsity`. */
  *sparseHessian(hessian: Derivative, x: Float64Array, sparsity: SparseMatrix): Task<Float64Array> {
    const { caller } = this;
    const out = caller.lend(sparsity.value.length);
    const result = yield* caller.answer(hessian(caller.begin('hessian', x), out));
    if (!caller.returnedAnswer(result, out, 'hessian')) return out;
    const values = new Float64Array(sparsity.value.length);
    solvingOf(sparsity).readWithin(sparsity, result, 'hessian(x)', values);
    return values;
  }

  private valueAlone(x: Float64Array): Task<number> {
    const { caller } = this;
    const f = this.f as (x: Float64Array) => unknown;
    return andThen(caller.answer(f(caller.begin('f', x))), (result) => {
      if (typeof result === 'number') return result;
      const advice = isList(result) ? '; if that is [value, gradient], pass gradient: true' : '';
      return caller.refuse(result, 'f', 'a number', advice);
    });
  }

  private both(x: Float64Array, g: Float64Array | undefined): Task<number> {
    const { caller, f } = this;
    const out = caller.lend(x.length);
    return andThen(caller.answer(f(caller.begin('f', x), out)), (result) => this.readBoth(result, out, g));
  }

  private readBoth(result: unknown, out: Float64Array, g: Float64Array | undefined): number {
    const isPair = Array.isArray(result) && result.length === 2;
    const value: unknown = isPair ? result[0] : result;
    if (typeof value !== 'number') return this.caller.refuse(result, 'f', 'a number or [value, gradient]');
    if (!g) return value;
    // Where f is undefined, it need not come with a gradient.
    if (!Number.isFinite(value)) g.fill(Number.NaN);
    else if (isPair) copyNumbers(readList(result[1], 'f(x)[1]', g.length), 'f(x)[1]', g);
    else copy(g, out);
    return value;
  }
}
