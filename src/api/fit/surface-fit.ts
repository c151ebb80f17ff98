import type { Backend } from '../../backend/backend.js';
import { times } from '../../matrix/products.js';
import { zeros } from '../../pool.js';
import type { Point } from '../../problem/objective.js';
import { type ResidualSource, Residuals } from '../../problem/residuals.js';
import { rowOf } from '../../solver/constrained/face.js';
import type { Surface } from '../../solver/constrained/surface.js';
import { Linearization } from '../../solver/fit/linearization.js';
import type { Inverse } from '../../solver/fit/normal-matrix.js';
import type { Iteration, MinimizeResult } from '../../types/minimize.js';
import { Run } from '../run/run.js';
import { fitInBox } from './solve.js';

/** An ordinary fit in a surface's coordinates. Its differences know their errors there, and so what is determined. */
export class SurfaceFit {
  /** None if the constraints leave nothing to fit. */
  readonly result: MinimizeResult | undefined;
  /** For all parameters, if it is known. */
  readonly inverse: Inverse | null = null;
  /** Whether it has met a limit that is not active, and how many steps have failed at one. */
  isBlocked = false;
  private blockedSteps = 0;
  private isOutside = false;

  constructor(
    private readonly surface: Surface,
    whole: Linearization,
    { caller, limits }: Run,
    backend: Backend,
    /** The blocked steps after which it stops. */
    patience: number,
    /** Gets each point that the fit moves to, and returns whether to stop. */
    visit: (point: Point) => boolean,
  ) {
    const { box, start, coordinates } = surface;
    if (box.n === 0) {
      this.inverse = surface.expand({ columns: [], isDetermined: [], root: [] });
      return;
    }
    const onIteration = ({ accepted, x: t, f, gradient }: Iteration): boolean => {
      if (!accepted && this.isOutside && ++this.blockedSteps >= patience) return true;
      const x = accepted && surface.pointAt(t);
      return !!x && visit({ x, f, g: surface.gradientOf(gradient) });
    };
    const options = { tolerance: limits.tolerance, maxIterations: Infinity, onIteration };
    const run = new Run(start.slice(), options, false, '', { box, caller });
    const linear = new Linearization(new Residuals(this.sourceOf(whole), caller, start), whole.loss, run, backend);
    const { result, hasFlaw } = fitInBox(linear, run, backend);
    result.message = result.message.replace(/x\[(\d+)]/g, (_, j) => `x[${coordinates[j]}]`);
    this.result = result;
    if (!hasFlaw && linear.isAt(run.x))
      this.inverse = surface.expand(linear.normal.invert(linear.held), linear.normal.nullVectors);
  }

  private sourceOf({ residuals: { source }, J: { m, n } }: Linearization): ResidualSource {
    const { surface } = this;
    const evaluate = (t: Float64Array, out: Float64Array = zeros(m)): Float64Array => {
      const x = surface.pointAt(t);
      this.isOutside = !x;
      this.isBlocked ||= !x;
      return x ? source.evaluate(x, out) : out.fill(Number.NaN);
    };
    const jacobian = (t: Float64Array, out: Float64Array): void => {
      const [x, J] = [surface.pointAt(t), new Float64Array(m * n)];
      if (x) source.jacobian?.(x, J);
      // A parameter that does not move may have no derivative.
      for (let at = 0; at < J.length; at++) if (!surface.canMove[at % n]) J[at] = 0;
      for (let k = 0; k < m; k++) times(surface.moves, rowOf(J, n, k), rowOf(out, t.length, k));
    };
    return { ...source, evaluate, jacobian: source.jacobian && !surface.isCurved ? jacobian : undefined };
  }
}
