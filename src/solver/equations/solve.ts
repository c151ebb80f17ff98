import { findNonFinite } from '../../input/vector.js';
import type { Backend } from '../../kernels/backend.js';
import { copyOf, mapOf, zeros } from '../../pool.js';
import type { Jacobian } from '../../problem/jacobian/jacobian.js';
import { Loss } from '../../problem/loss.js';
import type { Point } from '../../problem/objective.js';
import { Residuals } from '../../problem/residuals.js';
import { COARSEST_ROUNDING } from '../../roots/verdict.js';
import { asHalt, runSync } from '../../task.js';
import { dot, isSame, lengthIn, norm } from '../../vectors.js';
import type { Control, Monitor, Start } from '../control.js';
import { FitCriteria } from '../fit/criteria.js';
import { GaussNewton } from '../fit/gauss-newton.js';
import { Linearization } from '../fit/linearization.js';
import { StepMetric } from '../fit/normal-matrix.js';
import { isWide, makeNormal } from '../fit/storage.js';
import { type Parts, type Solution, solve } from '../solve.js';
import { RUNAWAY } from '../verdict/drift.js';
import { RootCriteria } from './criteria.js';
import { type Equations, Margins } from './margins.js';
import { RootObjective } from './objective.js';
import { balanceEquations } from './weights.js';
import { withoutTiny } from './zeros.js';

/**
 * Weights from a far start can make some equations negligible, so a run that finds no root is reweighted and restarted.
 * That is repeated for as long as it lowers f by this factor.
 */
const CLEAR_GAIN = 100;
/** Each restart gains many digits, so this many cross the range of a float64. */
const MOST_RESTARTS = 20;

interface RootParts extends Parts {
  readonly linear: Linearization;
  readonly objective: RootObjective;
  readonly criteria: RootCriteria;
}

/** What stays the same for all runs from one start. */
type Shared = Pick<Equations, 'margins' | 'first'>;

/** The fit's model and stepper, with the ending of a system of equations. */
function rootParts(residuals: Residuals, start: Start, { margins, first }: Shared, backend: Backend): RootParts {
  const { box, scales } = start;
  const metric = new StepMetric(box.n, margins.scale);
  const linear = new Linearization(residuals, new Loss({}), start, backend, (J) => makeNormal(backend, J, box, metric));
  const objective = new RootObjective(linear, start, { residuals, box, margins, first });
  // With many roots the step must have the least norm in `scale`, even when the trust region limits it.
  const axes = isWide(linear.J, box) ? margins.scale : scales.given;
  const model = new GaussNewton(linear, { objective, box, scales }, backend, axes);
  return { linear, objective, model, criteria: new RootCriteria(linear, objective, new FitCriteria(linear, model)) };
}

/**
 * The run weighs the equations, and the user sees them as they were given. The gradient is found only if it is read.
 */
function unweighted({ J, residuals }: Linearization, point: Point): Point {
  const { weights } = residuals;
  const r = residuals.plainAt(point.x);
  return {
    x: point.x,
    f: dot(r, r) / 2,
    get g() {
      const g = copyOf(point.g);
      if (weights && findNonFinite(g) < 0)
        J.multiplyTransposed(
          mapOf(r, (value, k) => value / weights[k]),
          g,
        );
      return g;
    },
  };
}

function runOnce(
  residuals: Residuals,
  start: Start,
  shared: Shared,
  control: Control,
  /** Of the variables, for weighing the equations. Without them there are no weights. */
  units?: Float64Array,
): Solution<RootParts> {
  const { caller, monitor } = control;
  const { backend } = control.engine;
  let known: Jacobian | undefined;
  try {
    residuals.weigh(undefined, start.x);
    if (units) known = balanceEquations(residuals, start, units);
  } catch (error) {
    // The loop meets the same limit at its first call, and ends the run.
    if (!asHalt(error, caller.signal)) throw error;
  }
  const parts = rootParts(residuals, start, shared, backend);
  parts.linear.known = known;
  const formulation = (from: Start): RootParts => {
    if (from === start) return parts;
    // A probe's run must not displace the residuals that this one keeps.
    const own = new Residuals(residuals.source, caller, from.x);
    own.weigh(residuals.weights, from.x);
    return rootParts(own, from, shared, backend);
  };
  const report: Monitor['report'] = (point, ...rest) => monitor.report(unweighted(parts.linear, point), ...rest);
  const { ending, point } = runSync(
    solve(formulation, start, { ...control, monitor: { isSpent: () => monitor.isSpent(), report } }),
  );
  if (ending.kind === 'root') start.x.set(parts.objective.rootAt ?? start.x);
  return { ending, point: unweighted(parts.linear, point), parts };
}

/** Looks for a root of the residuals, and moves the start's x there. The solution's point is unweighted. */
export function solveForRoot(
  residuals: Residuals,
  start: Start,
  tolerance: number,
  control: Control,
): Solution<RootParts> {
  const { x, box, scales } = start;
  const margins = new Margins(tolerance, scales.given ?? zeros(box.n).fill(1), copyOf(x));
  const { caller } = control;
  if (!caller.signal?.aborted) residuals.keep(x);
  const shared = { margins, first: copyOf(residuals.plainAt(x)) };
  let solution = runOnce(residuals, start, shared, control, margins.scale);
  const mayGoOn = (): boolean => solution.ending.kind === 'no-root' && !caller.isSpent() && !caller.signal?.aborted;
  const restart = (from: Float64Array, units?: Float64Array): void => {
    x.set(from);
    solution = runOnce(residuals, { x, box, scales, isRequired: false }, shared, control, units);
  };

  for (let count = 0; count < MOST_RESTARTS && mayGoOn(); count++) {
    const hasGained = CLEAR_GAIN * norm(residuals.final(x)) ** 2 < residuals.firstNorm ** 2;
    const hasRunAway = lengthIn(x, margins.scale) > RUNAWAY * Math.max(lengthIn(margins.x0, margins.scale), 1);
    if (isSame(x, solution.parts.linear.J.start) || (count > 0 && !hasGained) || hasRunAway) break;
    // By now a tiny variable is likely to have a tiny unit.
    restart(
      x,
      mapOf(margins.sizesAt(x), (size, i) => (count > 0 && size) || margins.scale[i]),
    );
  }
  if (!mayGoOn()) return solution;
  const [end, zeroed] = [copyOf(x), withoutTiny(margins, box, x, COARSEST_ROUNDING)];
  const isStartLower = norm(shared.first) < norm(residuals.plainAt(x));
  // Rounding hides the last of the way to a multiple root at 0, so the others are solved for with such variables there.
  if (!isSame(zeroed, end)) restart(zeroed, margins.scale);
  // Without a root, the best answer is the least square of f as it was given. Among many, it is the one near the start.
  if (mayGoOn()) restart(isWide(solution.parts.linear.J, box) || isStartLower ? margins.x0 : end);
  return solution;
}
