// Scaling by a maximum-product matching (Olschowka and Neumaier, 1996): no scaled entry exceeds 1,
// and one in each row and column equals it. Merely equalising each row's largest entry is not
// enough: [[εH, Bᵀ], [B, 0]] passes that test for every ε, and looks singular.

/** Logarithms are rounded to this fraction of a binary digit, so that all engines choose alike. */
const STEPS_PER_BIT = 256;

/** The dual variables of the assignment problem: cost(i, j) ≥ row[i] + column[j] throughout. */
interface Duals {
  readonly row: Float64Array;
  readonly column: Float64Array;
}

/** `row` and `column` are duals, or the scalings that come from them. */
interface Matching extends Duals {
  /** The row matched with each column, or −1. */
  readonly rowOf: Int32Array;
}

function initialDuals(cost: Float32Array, n: number): Duals {
  const row = new Float64Array(n).fill(Infinity);
  const column = new Float64Array(n).fill(Infinity);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) row[i] = Math.min(row[i], cost[i * n + j]);
    // Half is left to the columns, which keeps the scaling of a symmetric matrix nearly symmetric.
    row[i] = row[i] === Infinity ? 0 : Math.floor(row[i] / 2);
    for (let j = 0; j < n; j++) column[j] = Math.min(column[j], cost[i * n + j] - row[i]);
  }
  return { row, column: column.map((dual) => (dual === Infinity ? 0 : dual)) };
}

/** The Hungarian method, by shortest augmenting paths. Rows that cannot be matched are left out. */
function solveAssignment(cost: Float32Array, n: number): Matching {
  const { row, column } = initialDuals(cost, n);
  const rowOf = new Int32Array(n).fill(-1);
  const distance = new Float64Array(n);
  const previous = new Int32Array(n);
  const settled = new Uint8Array(n);

  /** Dijkstra's search from a row. Returns the nearest unmatched column, or −1. */
  function search(start: number): number {
    distance.fill(Infinity);
    settled.fill(0);
    for (let i = start, via = -1, reached = 0; ; ) {
      let nearest = -1;
      let least = Infinity;
      for (let j = 0; j < n; j++) {
        if (settled[j]) continue;
        const through = reached + cost[i * n + j] - row[i] - column[j];
        if (through < distance[j]) {
          distance[j] = through;
          previous[j] = via;
        }
        if (distance[j] < least || (distance[j] === least && least < Infinity && rowOf[j] < 0)) {
          least = distance[j];
          nearest = j;
        }
      }
      if (nearest < 0 || rowOf[nearest] < 0) return nearest;
      settled[nearest] = 1;
      i = rowOf[nearest];
      via = nearest;
      reached = least;
    }
  }

  for (let start = 0; start < n; start++) {
    const end = search(start);
    if (end < 0) continue;
    row[start] += distance[end];
    for (let j = 0; j < n; j++) {
      if (!settled[j]) continue;
      row[rowOf[j]] += distance[end] - distance[j];
      column[j] -= distance[end] - distance[j];
    }
    for (let j = end; j >= 0; j = previous[j]) rowOf[j] = previous[j] < 0 ? start : rowOf[previous[j]];
  }
  return { row, column, rowOf };
}

function matchingDuals(A: Float64Array, n: number): Matching {
  const cost = new Float32Array(n * n);
  for (let k = 0; k < n * n; k++) cost[k] = -Math.round(STEPS_PER_BIT * Math.log2(Math.abs(A[k])));
  return solveAssignment(cost, n);
}

/** Scaling by a power of two is exact. */
function toPowerOfTwo(dual: number): number {
  return 2 ** Math.max(-1000, Math.min(1000, Math.round(dual / STEPS_PER_BIT)));
}

export function balance(A: Float64Array, n: number): Matching {
  const { row, column, rowOf } = matchingDuals(A, n);
  return { row: row.map(toPowerOfTwo), column: column.map(toPowerOfTwo), rowOf };
}

/** The geometric mean of the two scalings keeps the symmetry and the bound (Duff and Pralet, 2005). */
export function balanceSymmetric(A: Float64Array, n: number): Float64Array {
  const { row, column } = matchingDuals(A, n);
  return row.map((dual, i) => toPowerOfTwo((dual + column[i]) / 2));
}
