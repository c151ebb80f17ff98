import type { Advice } from '../../input/options.js';

/** For options that people bring from SciPy and ml-levenberg-marquardt. */
export const FIT_ADVICE: Advice = [
  ['bounds lb ub minvalues maxvalues', "give the bounds as 'lower' and 'upper'"],
  ['p0 x0 initialvalues', 'the start is the argument before the options'],
  ['weights', "curveFit takes 'sigma', the error of each point, which is larger where a point counts less"],
  ['ftol gtol xtol errortolerance', "there is one 'tolerance'"],
  ['maxfev max_nfev', "limit the calls with 'maxEvaluations'"],
  ['f_scale', "give the scale of a robust loss as 'lossScale'"],
  ['nan_policy', "curveFit takes missing: 'omit'"],
  ['damping gradientdifference diff_step', 'leave it out, since a fit chooses its own steps'],
  ['x_scale', "give the parameters' sizes as 'scale', or leave it out"],
];
