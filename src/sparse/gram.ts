import type { Backend } from '../kernels/backend.js';
import { selectInverseDiagonal } from '../kernels/sparse/inverse-diagonal.js';
import type { SparseFactors } from '../kernels/sparse/structure.js';
import { addSparseProduct, multiplySparseTransposed } from '../matrix/sparse-products.js';
import type { SparseGram } from '../matrix/sparse-solving.js';
import { isSame, norm } from '../vectors.js';
import { colourNeighbours } from './colouring.js';
import { SparseCurvature } from './curvature.js';
import { MOST_ENTRIES, type Pattern, transposePattern } from './pattern.js';

/** What follows from the pattern of J alone. */
interface Structure {
  readonly byRows: ReturnType<typeof transposePattern>;
  /** The pattern of JᵀJ. */
  readonly product: Pattern;
  colours?: Int32Array;
}

const structures = /* @__PURE__ */ new WeakMap<Pattern, Structure>();

/** A row with k entries makes k² in JᵀJ. */
function checkRowLengths({ columns: rows, columnStarts: starts }: Pattern): void {
  const longest = Math.floor(Math.sqrt(MOST_ENTRIES));
  for (let k = 0; k < rows; k++) {
    if (starts[k + 1] - starts[k] <= longest) continue;
    throw new RangeError(
      `row ${k} of sparsity has ${starts[k + 1] - starts[k]} entries, and the limit is ${longest}, ` +
        'since a long row makes JᵀJ dense',
    );
  }
}

/** The pattern of JᵀJ, with a full diagonal. */
function gramPattern({ columns, columnStarts, row }: Pattern, byRows: Pattern): Pattern {
  const starts = new Int32Array(columns + 1);
  const lastColumn = new Int32Array(columns);
  // The first pass only counts, so that a product that is too large is never allocated.
  const pass = (found?: Int32Array): void => {
    lastColumn.fill(-1);
    for (let j = 0, count = 0; j < columns; j++) {
      if (found) found[count] = j;
      lastColumn[j] = j;
      count++;
      for (let at = columnStarts[j]; at < columnStarts[j + 1]; at++) {
        for (let other = byRows.columnStarts[row[at]], end = byRows.columnStarts[row[at] + 1]; other < end; other++) {
          const i = byRows.row[other];
          if (lastColumn[i] === j) continue;
          lastColumn[i] = j;
          if (found) found[count] = i;
          count++;
        }
      }
      if (count > MOST_ENTRIES)
        throw new RangeError(`sparsity gives JᵀJ more entries than the limit of ${MOST_ENTRIES}`);
      starts[j + 1] = count;
    }
  };
  pass();
  const unsorted = new Int32Array(starts[columns]);
  pass(unsorted);
  // Transposing sorts the rows.
  return transposePattern({ rows: columns, columns, columnStarts: starts, row: unsorted }).pattern;
}

function structureOf(pattern: Pattern): Structure {
  let structure = structures.get(pattern);
  if (!structure) {
    const byRows = transposePattern(pattern);
    checkRowLengths(byRows.pattern);
    structure = { byRows, product: gramPattern(pattern, byRows.pattern) };
    structures.set(pattern, structure);
  }
  return structure;
}

/** Two columns share a row where JᵀJ has an entry. */
export function coloursOf(pattern: Pattern): Int32Array {
  const structure = structureOf(pattern);
  structure.colours ??= colourNeighbours(structure.product);
  return structure.colours;
}

export class Gram extends SparseCurvature implements SparseGram {
  private readonly structure: Structure;
  /** J·x */
  private readonly image: Float64Array;
  private readonly entriesByRows: Float64Array;
  private hasFactors = false;

  constructor(
    backend: Backend,
    private readonly pattern: Pattern,
  ) {
    super(backend, structureOf(pattern).product, undefined);
    this.structure = structureOf(pattern);
    this.entriesByRows = new Float64Array(pattern.row.length);
    this.image = new Float64Array(pattern.rows);
  }

  loadRows(entries: Float64Array): void {
    const { pattern, entriesByRows, value, form } = this;
    const { source, pattern: byRows } = this.structure.byRows;
    const { columnStarts, row } = form.pattern;
    for (let at = 0; at < source.length; at++) entriesByRows[at] = entries[source[at]];
    // Each row of J is read from column j on, which gives the lower half of that column of JᵀJ.
    const next = byRows.columnStarts.slice();
    const sums = new Float64Array(pattern.columns);
    for (let j = 0; j < pattern.columns; j++) {
      for (let at = pattern.columnStarts[j]; at < pattern.columnStarts[j + 1]; at++) {
        const k = pattern.row[at];
        const entry = entries[at];
        for (let other = next[k]++, end = byRows.columnStarts[k + 1]; other < end; other++)
          sums[byRows.row[other]] += entry * entriesByRows[other];
      }
      for (let at = form.diagonal[j]; at < columnStarts[j + 1]; at++) {
        value[at] = sums[row[at]];
        sums[row[at]] = 0;
      }
    }
    this.mirrorLowerHalf();
    this.hasFactors = false;
    this.take(value);
  }

  lengthOf(z: Float64Array): number {
    multiplySparseTransposed(this.structure.byRows.pattern, this.entriesByRows, z, this.image);
    return norm(this.image);
  }

  override multiply(x: Float64Array, out: Float64Array): void {
    const { pattern } = this.structure.byRows;
    multiplySparseTransposed(pattern, this.entriesByRows, x, this.image);
    addSparseProduct(pattern, this.entriesByRows, 1, this.image, out.fill(0));
  }

  isFactored(held: Float64Array, added: Float64Array): boolean {
    return this.hasFactors && !!this.factors?.isIntact() && isSame(held, this.held) && isSame(added, this.added);
  }

  override factor(held: Float64Array, added: Float64Array): number {
    if (this.isFactored(held, added)) return -1;
    const failed = super.factor(held, added);
    this.hasFactors = failed < 0;
    return failed;
  }

  inverseDiagonal(): Float64Array {
    return selectInverseDiagonal(this.backend, this.analysis, (this.factors as SparseFactors).keep());
  }

  private mirrorLowerHalf(): void {
    const { value } = this;
    const { pattern, diagonal, facing } = this.form;
    for (let j = 0; j < pattern.columns; j++)
      for (let at = pattern.columnStarts[j]; at < diagonal[j]; at++) value[at] = value[facing[at]];
  }
}
