export * from './api/index.js';
export * from './backend/index.js';
export * from './constrained/index.js';
export * from './fit/index.js';
export type { Matrix } from './input/matrix.js';
export type { Vector } from './input/vector.js';
export * from './linalg/index.js';
export * from './optimize/index.js';
