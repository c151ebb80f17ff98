import { GENERAL_PLANS } from '../general/wasm/plans.js';
import { PRODUCT_PLANS } from '../product/wasm/plans.js';
import type { Plan } from '../runtime/plan.js';
import { SPECTRAL_PLANS } from '../spectral/wasm/plans.js';
import { SYMMETRIC_PLANS } from '../symmetric/wasm/plans.js';

/** The plans of every family that uses threads. */
export const PLANS: readonly Partial<Record<string, Plan>>[] = [
  SYMMETRIC_PLANS,
  GENERAL_PLANS,
  PRODUCT_PLANS,
  SPECTRAL_PLANS,
];
