import type { SdfReport } from '../../hdl/load.ts';
import { formatPlace, printable } from '../../support/diagnostic.ts';
import { formatCount } from './terminal.ts';

const SHOWN_REASONS = 10;

/** What was and was not annotated from one SDF file. */
export function formatSdfReport({ file, paths, wires, negative, notAnnotated, cellsWithoutDelays }: SdfReport): string {
  const missed = notAnnotated.reduce((sum, { count }) => sum + count, 0);
  const done = `annotated ${formatCount(paths, 'path')} and ${formatCount(wires, 'wire')}`;
  const lines = [
    `${file}: ${done}${missed > 0 ? `, and left out ${formatCount(missed, 'entry', 'entries')}` : ''}`,
    ...notAnnotated
      .slice(0, SHOWN_REASONS)
      .map(
        ({ reason, count, place }) => `  ${formatPlace(place)}${count > 1 ? ` and ${count - 1} more` : ''}: ${reason}`,
      ),
  ];
  if (notAnnotated.length > SHOWN_REASONS) {
    lines.push(`  and ${formatCount(notAnnotated.length - SHOWN_REASONS, 'more reason')}; run --json lists all`);
  }
  if (negative > 0) lines.push(`  ${formatCount(negative, 'negative delay')} taken as 0`);
  const { count, first } = cellsWithoutDelays;
  if (count > 0) {
    lines.push(
      `  no delay for ${formatCount(count, 'cell')}: ${first.join(', ')}${count > first.length ? ', ...' : ''}`,
    );
  }
  return printable(lines.join('\n'));
}
