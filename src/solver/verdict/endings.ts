import type { Status } from '../../types/minimize.js';

/** A variable, and the value that it is on its way to. */
export interface Heading {
  readonly variable: number;
  readonly towards: number;
}

/** Every way that a run can end. `explain` fills in the names in braces. */
const ENDINGS = {
  tolerance: ['converged', 'Converged: x is a minimum to the tolerance.'],
  precision: ['converged', 'Converged: x is a minimum to the precision that f allows{noise}.'],
  unused: ['converged', 'Converged, but not to a single point: f is flat along a line in which {x} changes.'],
  root: ['converged', 'Converged: the equations hold at x.'],
  'no-root': ['no-root', 'No root: f comes no closer to 0 from here.'],
  'max-iterations': ['max-iterations', 'Reached maxIterations. Raise it, or start again from x.{check}'],
  drifting: [
    'max-iterations',
    'Ran out of iterations while {x} was heading for {towards}, so f may have no minimum there. ' +
      'Add a bound, or start elsewhere.{check}',
  ],
  'max-evaluations': ['max-evaluations', 'Reached maxEvaluations. Raise it, or start again from x.{supply}'],
  'no-descent': [
    'stalled',
    'Stalled: no step lowers f as its gradient predicts{noise}. f may be noisy or not smooth.{check}',
  ],
  noisy: [
    'stalled',
    'Stalled: no lower f was found{noise}, but the noise leaves x uncertain by several per cent or more. ' +
      'Compute f more accurately.',
  ],
  undefined: ['stalled', 'Stalled at the edge of a region where f is undefined. A bound there would help.'],
  'wrong-gradient': [
    'stalled',
    'Stalled: the derivative for {x} disagrees with the slope of f. Confirm it with checkDerivatives.',
  ],
  'wrong-pattern': [
    'stalled',
    'Stalled: residual {residual} depends on {x}, but sparsity has no entry there. Add every such entry.',
  ],
  kink: [
    'stalled',
    'Stalled at what seems a kink or a jump of f, which may or may not be a minimum. ' +
      'Smooth it, or rewrite it with bounds: |t| is u + v for t = u − v and u, v ≥ 0.',
  ],
  flat: [
    'stalled',
    'Stalled on a plateau: f is flat around x, and does not respond to any move that was tried. Start elsewhere.',
  ],
  asymptote: [
    'stalled',
    'Stalled: f levels off as {x} goes to {towards}, so it may have no minimum there. Add a bound, or start elsewhere.',
  ],
  'ill-conditioned': [
    'stalled',
    'Stalled: the parameters are so nearly redundant that rounding hides the minimum. ' +
      'Measure x from the middle of the data, drop a term, or start closer.',
  ],
  'sparse-rounding': [
    'stalled',
    'Stalled: the Jacobian is too ill-conditioned for sparse factors, so rounding hides the answer. Use a coarser grid, or measure x from the middle of the data.',
  ],
  plateau: [
    'stalled',
    'Stalled on a plateau: {x} has no effect here, though it has one further away. ' +
      'Start where the model reaches the data.',
  ],
  blurred: [
    'stalled',
    'Stalled: the errors of the active constraints hide the minimum. They may be nearly dependent, or meet in a cusp.',
  ],
  receding: [
    'stalled',
    'Stalled: the constraints are not met, and their violation levels off as {x} goes to {towards}. ' +
      'Start elsewhere, or relax a limit.',
  ],
  infeasible: ['infeasible', 'Infeasible.'],
  unbounded: ['unbounded', 'f seems to fall without limit as {x} goes to {towards}. Check its sign, or add bounds.'],
  callback: ['stopped', 'Stopped by onIteration. To go on, start again from x.'],
  aborted: ['stopped', 'Stopped by the signal. To go on, start again from x.'],
} as const satisfies Record<string, readonly [Status, string]>;

export interface Ending extends Partial<Heading> {
  readonly kind: keyof typeof ENDINGS;
  readonly residual?: number;
  /** For `'infeasible'`: the multipliers of the least violation in natural units, the bounds' first. */
  readonly conflict?: Float64Array;
}

export function statusOf({ kind }: Ending): Status {
  return ENDINGS[kind][0];
}

/** Of a value in a message. */
const DIGITS = 6;

function formatLimit(value: number): string {
  return Math.abs(value) < Infinity ? String(Number(value.toPrecision(DIGITS))) : `${value < 0 ? '-' : '+'}infinity`;
}

/** `noise` is f's error where that is more than rounding, and else 0. */
export function explain(
  { kind, variable, residual, towards = 0 }: Ending,
  hasDerivatives: boolean,
  noise: number,
): [Status, string] {
  const [status, text] = ENDINGS[kind];
  if (!text.includes('{')) return [status, text];
  const part = (_: string, name: string): string => {
    if (name === 'x') return `x[${variable}]`;
    if (name === 'residual') return String(residual);
    if (name === 'towards') return formatLimit(towards);
    if (name === 'noise') return noise > 0 ? `, given its noise of about ${noise.toExponential(0)}` : '';
    if (name === 'check') return hasDerivatives ? ' Test the derivatives with checkDerivatives.' : '';
    return hasDerivatives ? '' : ' Derivatives would save most evaluations.';
  };
  return [status, text.replace(/{(\w+)}/g, part)];
}
