import { formatTime } from '../support/time.ts';
import type { CriticalCycle } from './cycle.ts';

/** How far the loop's pace may differ from the whole run's before the output gives both. */
const ALIKE = 0.03;

const percent = (share: number) => `${Math.round(100 * share)}%`;

/** Lines with the first columns padded to one width: to the right for `r` in `align`, else to the left. */
export function columns(rows: readonly (readonly string[])[], align: string): string[] {
  const widths = [...align].map((_, i) => rows.reduce((most, row) => Math.max(most, row[i]?.length ?? 0), 0));
  const pad = (text: string, i: number) => (align[i] === 'r' ? text.padStart(widths[i]) : text.padEnd(widths[i] ?? 0));
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

/** A change and its driver, such as ["rises", "TH22 g4 driving z_1 (and.v:3:3)"]. */
export function changeColumns({ name, level, driver }: { name: string; level: number; driver: string }): string[] {
  return [level ? 'rises' : 'falls', driver.includes(` driving ${name}`) ? driver : `${name}, from ${driver}`];
}

export function formatCycle(cycle: CriticalCycle | undefined): string[] {
  if (!cycle) return ['No critical cycle: the run never went round a loop.'];
  const { periodPs, share, cycleTimePs, through, steps, stages } = cycle;
  const where = through.length > 0 ? `, through ${through.join(', ')}` : '';
  const indent = (lines: string[]) => lines.map((line) => `  ${line}`);
  const waits = stages.map(({ name, starved, stalled }) => [name, percent(starved), percent(stalled)]);
  return [
    `Critical cycle: ${formatTime(periodPs)} a token${where}. It set the pace for ${percent(share)} of the run.`,
    ...(cycleTimePs !== undefined && Math.abs(periodPs / cycleTimePs - 1) > ALIKE
      ? [`Over the whole run, a token left the busiest output every ${formatTime(cycleTimePs)}.`]
      : []),
    ...(cycle.hasStandInDelays
      ? ["As written the circuit takes no time, so each gate with no delay was given the technology's."]
      : []),
    ...indent(
      columns(
        steps.map((step) => [`+${formatTime(step.delayPs)}`, ...changeColumns(step)]),
        'rl',
      ),
    ),
    ...(stages.length > 0 ? ['', ...indent(columns([['register', 'starved', 'stalled'], ...waits], 'lrr'))] : []),
  ];
}
