import type { Advice } from '../../input/options.js';

/** For options that people bring from other solvers. */
export const ADVICE: Advice = [
  ['maximize maximise max sense direction', 'to find a maximum, minimize −f and negate its derivatives too'],
  ['bounds lb ub min', "give the bounds as 'lower' and 'upper'"],
  ['jac jacobian fprime', "give the first derivatives as 'gradient'"],
  ['callback verbose disp history trace', "watch the run with 'onIteration'"],
  ['ftol gtol xtol pgtol', "there is one 'tolerance'"],
  ['maxfev maxfun maxeval', "limit the calls of f with 'maxEvaluations'"],
  ['timeout maxtime', 'give minimizeAsync signal: AbortSignal.timeout(ms)'],
  ['args', 'let f close over its other arguments'],
];
