export * from './api/fit/index.js';
export * from './api/minimize/index.js';
export * from './api/program/index.js';
export * from './api/roots/index.js';
export {
  type TrustRegionStep,
  type TrustRegionStepOptions,
  trustRegionStep,
} from './api/trust-region/trust-region-step.js';
export type { Matrix } from './input/matrix.js';
export type { SparseMatrix } from './input/sparse-matrix.js';
export type { Vector, VectorLike } from './input/vector.js';
export * from './kernels/index.js';
export * from './linalg/index.js';
export { type SparseEntries, sparse } from './sparse/sparse.js';
export * from './types/index.js';
