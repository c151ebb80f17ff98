import type { Arena, Arenas } from '../../runtime/arena.js';
import { copyOut } from '../../runtime/arena.js';
import type { SparseSignatures } from '../../runtime/calls.generated.js';
import type { Layout } from '../../runtime/declaration.js';
import { layOut } from '../../runtime/declaration.js';
import { FIELDS } from '../portable/front.js';
import type { Analysis, SparseFactors } from '../structure.js';
import { forIntegers, SPARSE } from './kernels.js';

/** The operands of a solve reuse the memory of those that only the factorization needs. */
function layOutSolve(
  { order, fronts, othersLength }: Analysis,
  at: { L: number; fronts: number; values: number },
): Layout<SparseSignatures['solveFronts']> {
  const n = order.length;
  const others = at.values + forIntegers(n);
  const x = others + forIntegers(othersLength);
  return {
    L: at.L,
    fronts: at.fronts,
    order: at.values,
    others,
    x,
    scratch: x + n,
    end: x + 2 * n + 4,
    n,
    count: fronts.length / FIELDS,
  };
}

class WasmSparseFactors implements SparseFactors {
  private readonly arena: Arena;
  private readonly solving: Layout<SparseSignatures['solveFronts']>;
  /** Kept factors in the shared arena have a copy, which is put back if another call has evicted them. */
  private copy: Float64Array | undefined;
  private ticket: number;

  constructor(
    private readonly arenas: Arenas,
    private readonly analysis: Analysis,
    values: Float64Array,
    replacement: number,
  ) {
    const { fronts, relative, entries, ranges, widest, othersLength, factorLength, updatesLength, flops } = analysis;
    const call = layOut(SPARSE.plans.factorFronts, {
      count: fronts.length / FIELDS,
      rangeCount: ranges.length / 2,
      widest,
      replacement,
      stored: values.length,
      othersLength,
      entriesLength: entries.length,
      factorLength,
      updatesLength,
      flops,
    });
    this.solving = layOutSolve(analysis, call);
    const arena = arenas.claim(Math.max(call.end, this.solving.end));
    arena.f64.set(values, call.values);
    arena.integers(call.fronts, fronts.length).set(fronts);
    arena.integers(call.relative, relative.length).set(relative);
    arena.integers(call.entries, entries.length).set(entries);
    arena.integers(call.ranges, ranges.length).set(ranges);
    arena.kernelsOf(SPARSE).factorFronts(call);
    this.arena = arena;
    this.ticket = arena.ticket;
    this.placeLists();
  }

  solve(x: Float64Array): void {
    const { arena, solving, copy } = this;
    if (copy && arena.ticket !== this.ticket) {
      this.ticket = arena.claim(0).ticket;
      arena.f64.set(copy, solving.L);
      this.placeLists();
    }
    arena.f64.set(x, solving.x);
    arena.kernelsOf(SPARSE).solveFronts(solving);
    x.set(arena.f64.subarray(solving.x, solving.x + x.length));
  }

  stored(): Float64Array {
    return this.copy ?? this.arena.f64.subarray(this.solving.L, this.solving.L + this.analysis.factorLength);
  }

  isIntact(): boolean {
    return this.copy !== undefined || this.arena.ticket === this.ticket;
  }

  keep(): this {
    if (this.arena === this.arenas.shared)
      this.copy ??= copyOut(this.arena, this.solving.L, this.analysis.factorLength);
    return this;
  }

  private placeLists(): void {
    const { arena, solving } = this;
    const { fronts, order, others } = this.analysis;
    arena.integers(solving.fronts, fronts.length).set(fronts);
    arena.integers(solving.order, order.length).set(order);
    arena.integers(solving.others, others.length).set(others);
  }
}

export function wasmFactorSparse(
  arenas: Arenas,
  analysis: Analysis,
  values: Float64Array,
  replacement: number,
): SparseFactors {
  return new WasmSparseFactors(arenas, analysis, values, replacement);
}
