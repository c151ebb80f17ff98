import { copyMatrix } from '../../input/matrix.js';
import { readOptionalFunction } from '../../input/options.js';
import { readSparsity, type SparseMatrix, spreadEntries } from '../../input/sparse-matrix.js';
import { copyNumbers, MAX_ORDER, readList } from '../../input/vector.js';
import { solvingOf } from '../../matrix/sparse-solving.js';
import { zeros } from '../../pool.js';
import { checkJacobianSize, type ResidualSource } from '../../problem/residuals.js';
import type { Filler } from '../../types/minimize.js';
import { countVariables, MAX_VARIABLES, type Run } from '../run/run.js';

type Fill = NonNullable<ResidualSource['jacobian']>;

/** What a call takes beside its function, once the options have been checked for their names. */
interface Request {
  /** Of the function, for errors. */
  readonly name: string;
  readonly jacobian: unknown;
  readonly sparsity: SparseMatrix | undefined;
  /** Whether a sparse Jacobian is to be stored densely all the same. */
  readonly isDense: boolean;
}

/** The number of variables and the Jacobian's pattern. A pattern raises the limit on that number. */
export function readShape(x0: unknown, option: unknown): { n: number; sparsity: SparseMatrix | undefined } {
  const n = countVariables(x0, 'x0', option ? MAX_VARIABLES : MAX_ORDER, option ? '' : ' without sparsity');
  return { n, sparsity: readSparsity(option, undefined, n) };
}

function denseFill(jacobian: Filler<unknown>, { caller, box: { n } }: Run): Fill {
  return (params, out) => {
    const result = jacobian(params, out);
    if (caller.returnedAnswer(result, out, 'jacobian')) copyMatrix(result, 'jacobian(x)', out.length / n, n, out);
  };
}

function sparseFill(jacobian: Filler<unknown>, sparsity: SparseMatrix, { caller }: Run): Fill {
  return (params, out) => {
    const result = jacobian(params, out);
    if (caller.returnedAnswer(result, out, 'jacobian'))
      solvingOf(sparsity).readWithin(sparsity, result, 'jacobian(x)', out.fill(0));
  };
}

function spreadFill(fill: Fill, sparsity: SparseMatrix): Fill {
  return (params, out) => {
    const values = new Float64Array(sparsity.value.length);
    fill(params, values);
    spreadEntries(sparsity, values, out);
  };
}

/** The user's function of x, which returns a vector, and its Jacobian. */
export function residualSource(
  residuals: (x: Float64Array) => unknown,
  run: Run,
  { name, jacobian: option, sparsity, isDense }: Request,
): ResidualSource {
  const { caller, box } = run;
  const given = readOptionalFunction(option as Filler<unknown> | undefined, 'jacobian');
  const jacobian = given && (sparsity ? sparseFill(given, sparsity, run) : denseFill(given, run));
  const called = `${name}(x)`;
  const checkCount = (count: number): void => {
    if (count === 0) throw new RangeError(`${called} must have at least one entry, got length 0`);
    if (sparsity && sparsity.rows !== count)
      throw new RangeError(`sparsity has ${sparsity.rows} rows, but ${called} has ${count} entries`);
    if (!sparsity || isDense)
      checkJacobianSize(count, box.n, sparsity ? ', which constraints keep dense' : ': give its sparsity');
  };
  return {
    evaluate(params, out) {
      const result = residuals(params);
      caller.refusePromise(result, name);
      const list = readList(result, called, out?.length);
      if (!out) checkCount(list.length);
      const target = out ?? zeros(list.length);
      copyNumbers(list, called, target);
      return target;
    },
    sparsity: isDense ? undefined : sparsity,
    jacobian: jacobian && sparsity && isDense ? spreadFill(jacobian, sparsity) : jacobian,
    dataNorm: 0,
    describe: (k) => `${called}[${k}]`,
  };
}
