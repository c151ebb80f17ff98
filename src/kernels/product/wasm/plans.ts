import { padded } from '../../runtime/layout.js';
import { type Plans, read, updated, written } from '../../runtime/plan.js';
import { FRESH, type ProductKernels, SYMMETRIC } from './kernels.js';

export const PRODUCT_PLANS: Plans<ProductKernels> = {
  multiplyPanels: {
    flops: (_C, _A, _B, rows, columns, depth, _padding, flags) => (flags & SYMMETRIC ? 1 : 2) * rows * columns * depth,
    operands: (_threads, C, A, B, rows, columns, depth, padding, flags) => [
      (flags & FRESH ? written : updated)(C, padded(columns) * (padded(rows) + padding)),
      read(A, padded(rows) * (depth + padding)),
      read(B, padded(columns) * (depth + padding)),
      rows,
      columns,
      depth,
      padding,
      flags,
    ],
  },
};
