import { PRODUCT_BYTES } from '../../runtime/bytes.generated.js';
import type { Family } from '../../runtime/family.js';

export const PRODUCT: Family<ProductKernels> = PRODUCT_BYTES;

// The flags of a product. The kernels use the same values.
export const FRESH = 1;
export const SYMMETRIC = 2;

type Shape = [lanes: number, depth: number, laneStep: number, depthStep: number];

/** The exports of assembly/product/, which documents them. Pointers are in bytes. */
export type ProductKernels = {
  packPanels(M: number, stride: number, plain: number, ...rest: [...Shape, factor: number]): void;
  unpackPanels(M: number, stride: number, plain: number, ...shape: Shape): number;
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
