export { subtractProduct } from '../core/micro-kernel';
export { factorDefinite, factorSingle } from './factor-definite';
export { factorPivoted } from './factor-pivoted';
export { subtractGram } from './gram';
export { invertFactors } from './inverse';
export { gatherBlock, packSymmetric } from './pack';
export { solveSingle } from './single';
export { sweep } from './sweep';
export { multiply, solve } from './vector';
