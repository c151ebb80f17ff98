export { findRoot, type RootOptions } from './find-root.js';
export type { RootResult } from './root-result.js';
