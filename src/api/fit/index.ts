export type {
  Band,
  Column,
  CurveFitOptions,
  CurveFitResult,
  FitResult,
  IntervalOptions,
  LeastSquaresOptions,
  LossName,
  ParameterStatus,
  Prediction,
  PredictOptions,
  SparseFitResult,
  SparseLeastSquaresOptions,
} from '../../types/fit.js';
export { curveFit } from './curve-fit.js';
export { confidenceIntervals } from './intervals.js';
export { leastSquares } from './least-squares.js';
export { predict } from './predict.js';
