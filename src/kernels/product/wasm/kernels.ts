import { PRODUCT_BYTES } from '../../runtime/bytes.generated.js';
import type { Family } from '../../runtime/family.js';

export const PRODUCT: Family<ProductKernels> = PRODUCT_BYTES;

// The flags of a product. The kernels use the same values.
export const FRESH = 1;
export const SYMMETRIC = 2;

/** The exports of assembly/product/, which documents them. Pointers are in bytes. */
export type ProductKernels = {
  multiplyPanels(
    C: number,
    A: number,
    B: number,
    rows: number,
    columns: number,
    depth: number,
    padding: number,
    flags: number,
  ): void;
};
