// Formula numbers are those of Abramowitz and Stegun (1964).

/** From here on, the expansion in 1/ν is as accurate as the finite sum, and much shorter. */
const MANY_DEGREES = 1000;
/** The normal law has less than ε beyond this. */
const LARGEST_NORMAL = 9;

/** The point of [0, high] where an increasing function reaches `level`. */
function bisect(increasing: (value: number) => number, level: number, high: number): number {
  let low = 0;
  for (let middle = high / 2; middle > low && middle < high; middle = (low + high) / 2) {
    if (increasing(middle) < level) low = middle;
    else high = middle;
  }
  return high;
}

/** P(|Z| < z), by 26.2.11. */
function normalWithin(z: number): number {
  let sum = 0;
  for (let term = z, k = 3; sum + term > sum; term *= (z * z) / k, k += 2) sum += term;
  return Math.sqrt(2 / Math.PI) * Math.exp((-z * z) / 2) * sum;
}

/** P(|T| < √ν·tan θ), by 26.7.3 and 26.7.4. */
function studentWithin(theta: number, degrees: number): number {
  const isOdd = degrees % 2 === 1;
  const cosine = Math.cos(theta);
  let sum = 0;
  for (let term = isOdd ? cosine : 1, k = isOdd ? 3 : 2; k <= degrees; term *= (cosine ** 2 * (k - 1)) / k, k += 2)
    sum += term;
  return isOdd ? (2 / Math.PI) * (theta + Math.sin(theta) * sum) : Math.sin(theta) * sum;
}

/**
 * The t with P(|T| < t) = level, for Student's law with a whole number of degrees of freedom, or Infinity for the
 * normal law.
 */
export function twoSidedQuantile(level: number, degrees: number): number {
  if (degrees < 1) return Infinity;
  if (degrees < MANY_DEGREES)
    return Math.sqrt(degrees) * Math.tan(bisect((theta) => studentWithin(theta, degrees), level, Math.PI / 2));
  // 26.7.5
  const z = bisect(normalWithin, level, LARGEST_NORMAL);
  const s = z * z;
  const g1 = (s + 1) / 4;
  const g2 = ((5 * s + 16) * s + 3) / 96;
  const g3 = (((3 * s + 19) * s + 17) * s - 15) / 384;
  const g4 = ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160;
  return z * (1 + (g1 + (g2 + (g3 + g4 / degrees) / degrees) / degrees) / degrees);
}
