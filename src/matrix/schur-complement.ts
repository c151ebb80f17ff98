// Eliminates a diagonal block of a KKT matrix by one product, so that a much smaller matrix is left to factor.
import type { Backend, PackedTriangle } from '../kernels/backend.js';
import { zeros } from '../pool.js';

/** A pivot of at least this size, among entries of size 1, costs no more than four digits. */
const STABLE_PIVOT = 1e-4;
/** Below this order the product saves nothing. */
const SMALLEST_ORDER = 24;
/**
 * Smaller pivots are not eliminated, up to this many for each index of the other block. Few more than that can be
 * independent.
 */
const MOST_KEPT = 2;

function chooseAmong(indices: number[], others: number, diagonal: (k: number) => number): number[] {
  const sizes = Float64Array.from(indices, (k) => Math.abs(diagonal(k))).sort();
  const least = Math.min(STABLE_PIVOT, sizes[MOST_KEPT * others + SMALLEST_ORDER] || Infinity);
  return indices.filter((k) => Math.abs(diagonal(k)) >= least);
}

/** The rows to eliminate, or the separable variables if that leaves less work. */
export function chooseEliminated(
  variables: number[],
  rows: number[],
  separable: number[],
  diagonal: (k: number) => number,
): number[] {
  const order = variables.length + rows.length;
  if (order < SMALLEST_ORDER) return [];
  const flops = (count: number, others: number): number => (order - count) ** 3 / 3 + count * others ** 2;
  const ofRows = chooseAmong(rows, variables.length, diagonal);
  const ofVariables = chooseAmong(separable, rows.length, diagonal);
  return flops(ofVariables.length, rows.length) < flops(ofRows.length, variables.length) ? ofVariables : ofRows;
}

/** For a diagonal block E of one sign and its couplings B to other indices, the term B·E⁻¹·Bᵀ = sign·JᵀJ. */
export class SchurComplement {
  private readonly sign: number;
  /** 1 / √|E| */
  private readonly roots: Float64Array;
  private readonly gram: Float64Array;

  /** `J` comes as B, with a row for each of `others`, and is scaled in place. */
  constructor(
    backend: Backend,
    private readonly eliminated: number[],
    private readonly others: number[],
    private readonly J: Float64Array,
    diagonal: (k: number) => number,
  ) {
    const count = eliminated.length;
    const roots = Float64Array.from(eliminated, (k) => 1 / Math.sqrt(Math.abs(diagonal(k))));
    for (let at = 0; at < J.length; at += count) for (let e = 0; e < count; e++) J[at + e] *= roots[e];
    this.roots = roots;
    this.sign = Math.sign(diagonal(eliminated[0]));
    this.gram = zeros(others.length ** 2);
    if (others.length > 0) backend.gram(J, count, others.length, this.gram);
  }

  without(indices: number[]): number[] {
    const eliminated = new Set(this.eliminated);
    return indices.filter((k) => !eliminated.has(k));
  }

  /** Subtracts the term from the triangle of these indices. */
  subtractFrom({ entries, step, rowStart }: PackedTriangle, kept: number[]): void {
    const { others, gram, sign } = this;
    const places = new Map(kept.map((k, place) => [k, place]));
    const placeOf = others.map((k) => places.get(k) ?? -1);
    placeOf.forEach((place, i) => {
      if (place < 0) return;
      const start = rowStart(place);
      for (let j = 0; j <= i; j++)
        if (placeOf[j] >= 0) entries[start + placeOf[j] * step] -= sign * gram[i * others.length + j];
    });
  }

  /** Eliminates from a right side, and returns what `backward` needs of it. */
  forward(rhs: Float64Array): Float64Array {
    const { eliminated, others, J, roots, sign } = this;
    const parts = roots.map((root, e) => root * rhs[eliminated[e]]);
    for (let i = 0, at = 0; i < others.length; i++) {
      let sum = 0;
      for (let e = 0; e < parts.length; e++) sum += J[at++] * parts[e];
      rhs[others[i]] -= sign * sum;
    }
    return parts;
  }

  /** Completes a solution whose other entries are known. */
  backward(parts: Float64Array, solution: Float64Array): void {
    const { eliminated, others, J, roots, sign } = this;
    for (let i = 0, at = 0; i < others.length; i++) {
      const known = solution[others[i]];
      for (let e = 0; e < parts.length; e++) parts[e] -= J[at++] * known;
    }
    for (let e = 0; e < parts.length; e++) solution[eliminated[e]] = sign * roots[e] * parts[e];
  }
}
