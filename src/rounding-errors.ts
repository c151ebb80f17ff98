// The exact errors of a sum and a product. Adding them up doubles the precision (Ogita, Rump and Oishi, 2005).

/** 2²⁷ + 1 splits a number into halves whose products are exact. */
const SPLITTER = 134217729;

/** a + b − sum, where sum is the rounded a + b. */
export function sumError(a: number, b: number, sum: number): number {
  const added = sum - a;
  return a - (sum - added) + (b - added);
}

function highHalf(value: number): number {
  const scaled = SPLITTER * value;
  return scaled - (scaled - value);
}

/** a·b − product, where product is the rounded a·b. */
export function productError(a: number, b: number, product: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
