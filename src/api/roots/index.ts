export type { EquationOptions, EquationResult } from '../../types/equations.js';
export { findRoot, type RootOptions } from './find-root.js';
export type { RootResult } from './root-result.js';
export { solveEquations } from './solve-equations.js';
