import { diagonalWeight } from '../matrix/curvature/curvature.js';
import { copyOf, mapOf } from '../pool.js';
import { Box } from '../problem/box.js';
import type { Objective, Point } from '../problem/objective.js';
import type { Task } from '../task.js';
import { done, Halt } from '../task.js';
import type { Control, Monitor, Start } from './control.js';
import { DEFAULT_TOLERANCE } from './control.js';
import { Loop } from './loop.js';
import type { Model } from './models/model.js';
import { State } from './state.js';
import type { StepperFactory } from './steps/stepper.js';
import { FIRST_PROBES } from './verdict/criteria.js';
import type { Ending } from './verdict/endings.js';
import { statusOf } from './verdict/endings.js';
import { BoxExaminer, STEP_TOLERANCES } from './verdict/examiner.js';
import type { Criteria, Sample } from './verdict/probe.js';

/** What sets a kind of problem apart. */
export interface Parts {
  readonly objective: Objective;
  readonly model: Model;
  readonly criteria: Criteria;
}

/** Makes the parts for a run from a start. */
export type Formulation<Own extends Parts = Parts> = (start: Start) => Own;

export interface Solution<Own extends Parts = Parts> {
  readonly ending: Ending;
  readonly point: Point;
  readonly parts: Own;
}

/** Minimises within a box. It may be entered again from within a run. Without a method, the model chooses the steps. */
export function* solve<Own extends Parts>(
  formulation: Formulation<Own>,
  start: Start,
  control: Control,
  method?: StepperFactory,
): Task<Solution<Own>> {
  const parts = formulation(start);
  const { objective, model, criteria } = parts;
  const { tolerance, engine } = control;
  const problem = { objective, box: start.box, scales: start.scales };
  const state = new State(problem, model, start, tolerance > criteria.ignoredTolerance ? tolerance : 0, engine);
  const stepper = model.stepper(state);
  const examiner = new BoxExaminer(
    state,
    model,
    stepper,
    criteria,
    tolerance,
    start.isBrief ? undefined : (x, i, goesOn) => minimizeOthers(formulation, state, control, x, i, goesOn),
  );
  try {
    const ending = yield* new Loop(state, method?.(state) ?? stepper, stepper, examiner, control).run(start);
    return { ending, point: state.point, parts };
  } finally {
    model.release?.();
  }
}

/** Minimises over all variables but the pinned one. Only the value matters, so the costly probes are left out. */
function* minimizeOthers(
  formulation: Formulation,
  { box, history, scales: outer }: State,
  control: Control,
  x: Float64Array,
  pinned: number,
  goesOn: (f: number) => boolean,
): Task<Sample> {
  const [lower, upper] = [copyOf(box.lower), copyOf(box.upper)];
  lower[pinned] = upper[pinned] = x[pinned];
  const within = new Box(lower, upper, box.n);
  const scales = outer.within(within, x);
  const monitor: Monitor = { isSpent: () => false, report: ({ f }) => done(!goesOn(f)) };
  const brief: Formulation = (start) => {
    const { objective, model, criteria } = formulation(start);
    const { ignoredTolerance, negligibleReduction } = criteria;
    return { objective, model, criteria: { ignoredTolerance, negligibleReduction, probes: FIRST_PROBES } };
  };
  const { ending, point, parts } = yield* solve(
    brief,
    { x, box: within, scales, isRequired: false, isBrief: true },
    { ...control, monitor },
  );
  if (ending.kind === 'max-evaluations' || ending.kind === 'aborted') throw new Halt(ending.kind);
  const way = mapOf(x, (value, i) => (i === pinned ? 0 : Math.min(Math.abs(value), Math.abs(value - history.x0[i]))));
  const excess = parts.model.knowsCurvature(box.n - 1)
    ? (STEP_TOLERANCES * DEFAULT_TOLERANCE) ** 2 * diagonalWeight(parts.model.H, way) || 0
    : 0;
  return {
    x,
    excess,
    f: point.f,
    error: parts.objective.error(point),
    isSettled: statusOf(ending) === 'converged',
  };
}
