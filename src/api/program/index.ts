export type { ProgramLimits } from './program-input.js';
export { minimizeQuadratic, type QuadraticProgram, quadraticProgram } from './quadratic.js';
