// Many small matrices at once, one in each lane. No product is fused, and src/kernels/small/ts/ does the same
// arithmetic and explains its limits, so every backend gives the same bits.
export { solveMany } from './elimination';
export { diagonalizeMany } from './jacobi';
