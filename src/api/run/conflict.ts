import type { RowLimits } from '../../problem/constraints/entries.js';
import { maxAbs } from '../../vectors.js';

/** A limit is named in a conflict if its multiplier exceeds this fraction of the largest. */
const PART = 1e-6;
const MOST_NAMES = 6;

/** The message of `'infeasible'`. y has the multipliers of the least violation, in natural units, the bounds' first. */
export function describeConflict(rows: RowLimits, y: Float64Array, isLocal: boolean): string {
  const { n } = rows;
  const least = PART * maxAbs(y);
  const parts = (from: number, to: number, name: (k: number) => string): string => {
    const all = [...y.keys()].slice(from, to).filter((k) => Math.abs(y[k]) > least);
    const names = all.slice(0, MOST_NAMES).map(name).join(', ');
    return all.length > MOST_NAMES ? `${names} and ${all.length - MOST_NAMES} more` : names;
  };
  const bounds = parts(0, n, (i) => `x[${i}]`);
  return (
    `Infeasible: no point ${isLocal ? 'near x ' : ''}meets ${parts(n, y.length, (k) => rows.nameOf(k - n))}` +
    `${bounds && ` within the bounds of ${bounds}`}. x has the least violation. ` +
    `Relax a limit${isLocal ? ', or start elsewhere' : ''}.`
  );
}
