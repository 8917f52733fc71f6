import type { Result } from './measure.ts';

export function misses({ value, atLeast, atMost }: Result): boolean {
  return (atLeast !== undefined && !(value >= atLeast)) || (atMost !== undefined && !(value <= atMost));
}

function cells(result: Result): string[] {
  const { name, value, unit, atLeast, atMost, note = '' } = result;
  const bounds = [
    atLeast === undefined ? '' : `>= ${atLeast}`,
    atMost === undefined ? '' : `<= ${Number(atMost.toPrecision(4))}`,
  ];
  const target = bounds.join(' ').trim();
  const figure = value.toLocaleString(
    'en-US',
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
  return [name, `${figure} ${unit}`, target, target && (misses(result) ? 'MISS' : 'pass'), note];
}

export function formatTable(results: readonly Result[]): string {
  const rows = [['', 'measured', 'target', '', ''], ...results.map(cells)];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows
    .map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join('  ')}`.trimEnd())
    .join('\n');
}
