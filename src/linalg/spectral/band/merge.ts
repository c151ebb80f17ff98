// Joins two halves that are diagonal already. In the basis of their vectors, a tridiagonal block is D + z·zᵀ, and a
// bidiagonal one is D with z in place of a row of zeros. So its values, or their squares, solve a secular equation.
import type { Band, Basis, Combination } from '../../../kernels/spectral/band.js';
import type { Poles, Roots } from '../../../kernels/spectral/secular.js';
import { zeros } from '../../../pool.js';
import { type Block, deflate, LOWER, type Pole, UPPER } from './deflate.js';
import type { TearVector } from './form.js';
import { solveSecular } from './secular.js';

function gather(entries: Float64Array, order: readonly number[]): Float64Array {
  const gathered = zeros(order.length);
  for (let j = 0; j < order.length; j++) gathered[j] = entries[order[j]];
  return gathered;
}

/** Makes the new vectors from the old. The right vector of a root λ has the coefficients zⱼ / (pⱼ − λ). */
function combine(
  { left, right }: Band,
  middle: number,
  kept: Pole[],
  poles: Poles,
  roots: Roots,
  z: Float64Array,
): void {
  const order: number[] = [];
  const append = (halves: number): number => {
    for (let j = 0; j < kept.length; j++) if (kept[j].halves === halves) order.push(j);
    return order.length;
  };
  const lowerCount = kept.length - append(UPPER);
  const upperCount = append(UPPER | LOWER);
  append(LOWER);
  const ordered = ({ values, halves }: Poles): Poles => ({
    values: gather(values, order),
    halves: gather(halves, order),
  });
  const { values, halves } = ordered(roots);
  const combination: Combination = {
    middle,
    columns: order.map((j) => kept[j].column),
    upperCount,
    lowerCount,
    numerators: gather(z, order),
    poles: ordered(poles),
    roots: { values, halves, offsets: gather(roots.offsets, order) },
    fixedRow: undefined,
  };
  right?.combine(combination);
  if (!left) return;
  // A left vector is the block times the right one. In the row of z that is −1, by the secular equation.
  for (let j = 0; j < z.length; j++) combination.numerators[j] *= combination.poles.values[j];
  left.combine({ ...combination, fixedRow: order.indexOf(0) });
}

export function merge(band: Band, right: Basis, block: Block, { upper, lower }: TearVector): void {
  const { first, middle, last } = block;
  const { diagonal: d, left } = band;
  const z = zeros(last - first);
  for (let j = first; j < middle; j++) z[j - first] = upper * right.entry(middle - 1, j);
  for (let j = middle; j < last; j++) z[j - first] = lower * right.entry(middle, j);
  const kept = deflate(band, block, z, Math.sqrt(upper * upper + lower * lower));
  if (kept.length === 0) return;

  const values = zeros(kept.length);
  const squares = zeros(kept.length);
  for (let j = 0; j < kept.length; j++) {
    values[j] = d[kept[j].column];
    squares[j] = kept[j].z * kept[j].z;
  }
  const poles = { values, halves: left ? values : zeros(kept.length).fill(0.5) };
  const { roots, weights } = solveSecular(right, poles, squares);
  const exactZ = zeros(kept.length);
  for (let j = 0; j < kept.length; j++) {
    const origin = roots.values[j];
    d[kept[j].column] = left ? Math.sqrt(origin * origin + roots.offsets[j]) : origin + roots.offsets[j];
    exactZ[j] = (kept[j].z < 0 ? -1 : 1) * Math.sqrt(weights[j]);
  }
  combine(band, middle, kept, poles, roots, exactZ);
}
