import type { Task } from '../../task.js';
import { done } from '../../task.js';
import type { Context } from '../context.js';
import type { Model } from '../models/model.js';
import type { DefaultStepper, NewtonStep } from '../steps/stepper.js';
import { Trial } from '../steps/trial.js';
import { DRIFTED, findDrift } from './drift.js';
import { type Criteria, type Improved, type Inquiry, type Lower, latestProgress, type Probe } from './probe.js';
import { extrapolate } from './probes/extrapolate.js';
import { improveDifferences } from './probes/improve.js';
import { FIRM } from './probes/look-around.js';
import { lookOutward } from './probes/outward.js';
import type { Drift, Evidence } from './verdict.js';
import { type Examination, isStationary, type Progress } from './verdict.js';

/** A step is short if it is within this many times the tolerance. */
export const STEP_TOLERANCES = 10;

/** For a run that is slow, but neither stationary nor stuck. */
const PROBES_UNDER_WAY: readonly Probe[] = [lookOutward, extrapolate];

/** Gathers the evidence about a point, from which `decide` makes the verdict: whether the run ends, and how. */
export interface Examiner {
  readonly criteria: Pick<Criteria, 'ignoredTolerance' | 'endAt' | 'review'>;
  /** The same point with a more accurate gradient, if there is one. */
  improveGradient(): Task<Improved | undefined>;
  /** What the model says of the point. */
  progress(isStuck: boolean): Task<Progress>;
  /** Must follow `progress`. */
  examine(progress: Progress): Task<Evidence | Lower | Improved>;
  /** Gives the evidence for a drift that `findRunaway` has found. */
  explainRunaway(drift: Drift): Task<Evidence | Improved>;
}

/** Examines a point of a problem with only bounds, by running the probes. */
export class BoxExaminer implements Examiner {
  /** As of the last `progress`. */
  private newton: NewtonStep | undefined;
  private trial: Trial | undefined;

  constructor(
    private readonly context: Context,
    private readonly model: Model,
    private readonly stepper: DefaultStepper,
    readonly criteria: Criteria,
    private readonly tolerance: number,
    private readonly minimizeOthers: Inquiry['minimizeOthers'],
  ) {}

  improveGradient(): Task<Improved | undefined> {
    return improveDifferences({ context: this.context });
  }

  explainRunaway(drift: Drift): Task<Evidence> {
    return done({ cause: 'runaway', drift });
  }

  *progress(isStuck: boolean): Task<Progress> {
    const { context, tolerance } = this;
    const { box, point, scales } = context;
    const { x, f, g } = point;
    const H = yield* context.curvature();
    scales.follow(x, H.diagonal, context.range());
    const newton = yield* this.stepper.newtonStep();
    const { predicted } = newton;
    this.newton = newton;
    const isGradientSmall = box.isOptimal(x, g, tolerance) && !(predicted > this.criteria.negligibleReduction(f));
    // A large start does not loosen the tolerance, and a step that predicts a large decrease is never short.
    const isShort = (move: number, i: number): boolean =>
      Math.abs(move) <= STEP_TOLERANCES * tolerance * Math.min(scales.of[i], Math.max(Math.abs(x[i]), 1));
    return {
      isStuck,
      isGradientSmall,
      isStepShort: predicted < (isGradientSmall ? Infinity : FIRM * context.range()) && newton.d.every(isShort),
      isReductionSmall: predicted <= tolerance * Math.abs(f),
      predicted,
      error: context.objective.error(point),
    };
  }

  *examine(progress: Progress): Task<Examination | Lower | Improved> {
    this.trial ??= new Trial(this.context);
    const { context, model, trial, minimizeOthers } = this;
    const newton = this.newton as NewtonStep;
    const negligibleGain = Math.max(
      progress.isGradientSmall && progress.isStepShort ? progress.predicted : 0,
      context.negligible(),
    );
    const inquiry: Inquiry = { context, model, progress, newton, negligibleGain, trial, minimizeOthers };
    let finding: Examination['finding'];
    for (const probe of progress.isStuck || isStationary(progress) ? this.criteria.probes : PROBES_UNDER_WAY) {
      const result = yield* probe(inquiry);
      if (result?.kind === 'lower' || result?.kind === 'improved') return result;
      finding = result;
      if (finding) break;
    }
    return { progress: latestProgress(inquiry), finding, drift: findDrift(context, DRIFTED) };
  }
}
