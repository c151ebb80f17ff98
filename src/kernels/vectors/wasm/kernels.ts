// The kernels of assembly/vectors/, which documents them.
import { VECTORS_BYTES } from '../../runtime/bytes.generated.js';
import { bindVectors, type VectorsSignatures } from '../../runtime/calls.generated.js';
import type { Family } from '../../runtime/declaration.js';

export const VECTORS: Family<VectorsSignatures> = {
  bytes: VECTORS_BYTES,
  bind: bindVectors,
  plans: {},
};
