// The kernels of assembly/product/, which documents them.

import { PRODUCT_BYTES } from '../../runtime/bytes.generated.js';
import { bindProduct, type ProductSignatures } from '../../runtime/calls.generated.js';
import { type Family, read, updated, written } from '../../runtime/declaration.js';
import { padded } from '../../runtime/layout.js';

// The flags of a product. The kernels use the same values.
export const FRESH = 1;
export const IS_SYMMETRIC = 2;

export const PRODUCT: Family<ProductSignatures, 'multiplyPanels'> = {
  bytes: PRODUCT_BYTES,
  bind: bindProduct,
  plans: {
    multiplyPanels: {
      flops: ({ rows, columns, depth, flags }) => (flags & IS_SYMMETRIC ? 1 : 2) * rows * columns * depth,
      operands: ({ rows, columns, depth, padding, flags }) => ({
        C: (flags & FRESH ? written : updated)(padded(columns) * (padded(rows) + padding)),
        A: read(padded(rows) * (depth + padding)),
        B: read(padded(columns) * (depth + padding)),
      }),
    },
  },
};
