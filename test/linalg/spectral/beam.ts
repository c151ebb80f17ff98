// Euler-Bernoulli beams of cubic elements. Each node has a deflection and a rotation.

const STIFFNESS = [12, 6, -12, 6, 6, 4, -6, 2, -12, -6, 12, -6, 6, 2, -6, 4];
const CONSISTENT = [156, 22, 54, -13, 22, 4, 13, -3, 54, 13, 156, -22, -13, -3, -22, 4].map((entry) => entry / 420);

/** Half of an element's mass at each end, with this share of it, times h², as rotary inertia. */
export const lumped = (rotary) =>
  [1, rotary, 1, rotary].flatMap((entry, i) => [0, 1, 2, 3].map((j) => (i === j ? entry / 2 : 0)));

/** `clamped` drops the first node. An eigenvalue is `unit` times the fourth power of a root of the frequency equation. */
export function beam(elements, { length = 1, EI = 1, density = 1, clamped = true, element = CONSISTENT } = {}) {
  const h = length / elements;
  const dropped = clamped ? 2 : 0;
  const n = 2 * elements + 2 - dropped;
  const [K, M] = [new Float64Array(n * n), new Float64Array(n * n)];
  for (let first = -dropped; first + 4 <= n; first += 2) {
    for (let at = 0; at < 16; at++) {
      const [i, j] = [first + (at >> 2), first + (at & 3)];
      if (i < 0 || j < 0) continue;
      const lever = h ** ((i % 2) + (j % 2));
      K[i * n + j] += (EI / h ** 3) * (STIFFNESS[at] * lever);
      M[i * n + j] += density * h * (element[at] * lever);
    }
  }
  return { K, M, n, unit: EI / (density * length ** 4) };
}

/** The first roots of cos β · cosh β = −1, and of cos β · cosh β = 1. */
export const CANTILEVER = [1.875104068711961, 4.694091132974175, 7.854757438237613];
export const FREE = [4.730040744862704, 7.853204624095838, 10.99560783800167];
