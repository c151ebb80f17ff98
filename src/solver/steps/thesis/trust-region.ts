import { solveTrustRegion } from '../../../matrix/curvature/more-sorensen.js';
import type { Task } from '../../../task.js';
import { norm } from '../../../vectors.js';
import { LARGEST_RADIUS, type Outcome, RETREAT, type Stepper } from '../stepper.js';
import { ModelStepper, outcomeOf, sphereAxes } from './model-step.js';

/** The model's exact minimiser in a ball of radius h (thesis, II.1). */
export class TrustRegion extends ModelStepper implements Stepper {
  private radius = 0;
  private nextRadius = 1;

  *next(): Task<Outcome> {
    yield* this.updateModel();
    this.radius = this.nextRadius;
    this.shift = solveTrustRegion(this.system, this.context.point.g, this.radius, this.d);
    const grade = yield* this.tryStep();
    if (grade === 'poor') this.nextRadius = this.radius / RETREAT;
    if (grade === 'good') this.nextRadius = Math.min(2 * this.radius, LARGEST_RADIUS);
    return outcomeOf(grade);
  }

  reset(): void {
    this.nextRadius = norm(this.context.scales.of);
  }

  axes(): Float64Array {
    return sphereAxes(this.d.length, this.radius);
  }
}
