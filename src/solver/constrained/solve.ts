import { Evaluator } from '../../problem/constraints/evaluator.js';
import type { ConstraintFunctions } from '../../problem/constraints/functions.js';
import { LocalRows } from '../../problem/constraints/local-rows.js';
import type { Task } from '../../task.js';
import type { Control, Start } from '../control.js';
import { Loop } from '../loop.js';
import type { Parts } from '../solve.js';
import type { ConstrainedPoint } from '../sqp/position.js';
import { ConstrainedPosition } from '../sqp/position.js';
import { Sqp } from '../sqp/sqp.js';
import type { Ending } from '../verdict/endings.js';
import { statusOf } from '../verdict/endings.js';
import type { ChartRun } from './chart-run.js';
import { ConstrainedExaminer } from './examiner.js';
import type { Goal } from './goal.js';

export interface ConstrainedSolution<Own extends Parts = Parts> {
  readonly ending: Ending;
  readonly point: ConstrainedPoint;
  readonly isFeasible: boolean;
  /** The run on a chart that has given the ending, if one has. */
  readonly last: ChartRun<Own> | undefined;
}

/** Minimises within a box and constraints: the one loop, with SQP as its stepper. */
export function* solveConstrained<Own extends Parts>(
  goal: Goal<Own>,
  functions: ConstraintFunctions,
  start: Start,
  control: Control,
): Task<ConstrainedSolution<Own>> {
  const { tolerance, engine } = control;
  const evaluator = new Evaluator(goal.objective, start.box, start.scales, functions);
  const position = new ConstrainedPosition(evaluator, start.x, tolerance, goal.keep?.bind(goal));
  const sqp = new Sqp(position, engine, goal.known, tolerance);
  const examiner = new ConstrainedExaminer(position, sqp, goal, control, solveConstrained);
  const ending = yield* new Loop(position, sqp, sqp, examiner, control).run(start);
  const { current } = position;
  const isFeasible = statusOf(ending) === 'converged' || new LocalRows(evaluator, current.iterate).isFeasible();
  return { ending, point: { ...current, f: position.point.f }, isFeasible, last: examiner.last };
}
