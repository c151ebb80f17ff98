// Passes over the variables of a large run. Vectors have a `length` that is a multiple of four numbers, with zeros as
// padding. No product is fused, and src/kernels/vectors/ts/twin.ts adds in the same order, so every backend gives the
// same bits.
export { findFree, keepFree, propose } from './box';
export { addColumns, dotColumns } from './columns';
export { divideFree, learnDiagonal, scaleVector, takeSecant } from './secant';
