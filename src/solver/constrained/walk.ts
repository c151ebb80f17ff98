import { findNonFinite } from '../../input/vector.js';
import type { Iterate } from '../../problem/constraints/evaluator.js';
import type { Task } from '../../task.js';
import { lengthIn } from '../../vectors.js';
import type { Subproblem } from './subproblem.js';

/** Moves grow by this factor, from this many axes to this many magnitudes. */
const WALK_GROWTH = 8;
const SHORTEST_WALK = 1e-5;
const LONGEST_WALK = 4;
/** A rise that does not grow by this factor with the move may be noise. */
const STEADY_RISE = WALK_GROWTH / 2;
const MOST_WALK_CORRECTIONS = 8;
/** A limit blocks a direction if it leaves less than this share of a move. */
const BLOCKED = 1e-3;

/** What the goal does along a direction: it shows a lower point, or else it rises, sinks a little, or stays level. */
export type Walk = Iterate | 'rises' | 'sinks' | 'level';

/** The feasible point for a move, on the held limits. */
function* follow(local: Subproblem, wanted: Float64Array, held: Float64Array): Task<Iterate | undefined> {
  const { evaluator } = local;
  const { scales } = evaluator;
  let d = local.correct(wanted, local.predict(wanted), held);
  for (
    let count = 0;
    d && count < MOST_WALK_CORRECTIONS && scales.lengthOf(d) > BLOCKED * scales.lengthOf(wanted);
    count++
  ) {
    const x = local.reach(d);
    const c = yield* evaluator.functions.values(x);
    if (findNonFinite(c) >= 0) return undefined;
    // Even a violation within the tolerance would blur so small a change.
    const isCorrected = count > 0 || evaluator.functions.curved.length === 0;
    if (isCorrected && local.isFeasible(c)) return yield* evaluator.at(x, c);
    d = local.correct(d, c, held);
  }
  return undefined;
}

/** Follows the constraints in a direction, ever further, until the goal has changed by more than `least`. */
export function* walk(
  local: Subproblem,
  direction: Float64Array,
  held: Float64Array,
  y: Float64Array,
  least: number,
): Task<Walk> {
  const { goal, point, units } = local;
  const [inAxes, inMagnitudes] = [units, local.magnitudes()].map((sizes) => lengthIn(direction, sizes));
  let lowest: Iterate | undefined;
  let [fall, found] = [0, 0];
  for (let multiple = SHORTEST_WALK / inAxes; multiple * inMagnitudes < LONGEST_WALK; multiple *= WALK_GROWTH) {
    const wanted = direction.map((move) => move * multiple);
    const trial = yield* follow(local, wanted, held);
    if (!trial || !Number.isFinite(trial.f)) return lowest ?? 'rises';
    // What is left of the violation buys nothing.
    const bought = y.reduce(
      (sum, pull, k) => sum + Math.abs(pull) * (local.excess(trial.c, k) - local.excess(point.c, k)),
      0,
    );
    const last = found;
    found = goal.value(point) - goal.value(trial) - bought;
    if (found < fall - least && (lowest || (last < 0 && found < STEADY_RISE * last))) return lowest ?? 'rises';
    if (found > Math.max(fall, least)) [lowest, fall] = [trial, found];
  }
  return lowest ?? (found > 0 ? 'sinks' : found < -least ? 'rises' : 'level');
}
