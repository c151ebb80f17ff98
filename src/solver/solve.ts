import type { Objective, Point } from '../problem/objective.js';
import type { Task } from '../task.js';
import type { Control, Start } from './control.js';
import { Loop } from './loop.js';
import type { Model } from './models/model.js';
import { State } from './state.js';
import type { StepperFactory } from './steps/stepper.js';
import type { Ending } from './verdict/endings.js';
import { BoxExaminer } from './verdict/examiner.js';
import type { Criteria } from './verdict/probe.js';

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
  const examiner = new BoxExaminer(state, model, stepper, criteria, tolerance);
  try {
    const ending = yield* new Loop(state, method?.(state) ?? stepper, stepper, examiner, control).run(start);
    return { ending, point: state.point, parts };
  } finally {
    model.release?.();
  }
}
