export function formatTime(ms: number): string {
  const [value, unit] =
    ms < 1e-3 ? [ms * 1e6, 'ns'] : ms < 1 ? [ms * 1e3, 'µs'] : ms < 1e3 ? [ms, 'ms'] : [ms / 1e3, 's'];
  return `${Number(value.toPrecision(3))} ${unit}`;
}

export function formatCount(count: number): string {
  return count < 10_000 ? String(count) : count.toLocaleString('en');
}

export function formatRatio(ratio: number): string {
  return `${Number(ratio.toPrecision(ratio < 1 ? 2 : 3))}×`;
}

/** A ratio of speeds, in bold where boxmin loses. */
export function formatLead(lead: number): string {
  return lead < 1 ? `**${formatRatio(lead)}**` : formatRatio(lead);
}

export function formatPercent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

type Row = readonly (string | number)[];

function line(row: Row, widths: number[], textColumns: number): string {
  const cells = row.map(String).map((cell, j) => (j < textColumns ? cell.padEnd(widths[j]) : cell.padStart(widths[j])));
  return `| ${cells.join(' | ')} |`;
}

/** A Markdown table, padded so that it also reads well in a terminal. The first `textColumns` are aligned left. */
export function table(header: readonly string[], rows: readonly Row[], textColumns = 1): string {
  const widths = header.map((_, j) => Math.max(3, ...[header, ...rows].map((row) => String(row[j]).length)));
  const rule = widths.map((width, j) => '-'.repeat(width - 1) + (j < textColumns ? '-' : ':'));
  return [header, rule, ...rows].map((row) => line(row, widths, textColumns)).join('\n');
}

/** Prints the head of a table whose columns are as wide as their headings. Returns what prints a row. */
export function startTable(header: readonly string[]): (row: Row) => void {
  const widths = header.map(({ length }) => length);
  console.log(table(header, []));
  return (row) => console.log(line(row, widths, 1));
}
