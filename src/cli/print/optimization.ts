import type { Addition, Limit, Optimization } from '../../netlist/optimization.ts';
import { printable } from '../../support/diagnostic.ts';
import { sum } from '../../support/lists.ts';
import { formatTime } from '../../support/time.ts';
import { formatCount, formatTable } from './terminal.ts';

const SHOWN_NAMES = 4;

const ADDITIONS: Record<Addition['kind'], (registers: number, places: number) => string> = {
  retimed: (_, places) => `${formatCount(places, 'register')} taken out for cuts to replace:`,
  cut: (registers) => `${formatCount(registers, 'register')} in the logic before`,
  slack: (registers) => `${formatCount(registers, 'register')} for slack, after`,
  queue: (_, places) => `${formatCount(places, 'queue')} to cut ready, at`,
  split: (_, places) => `the completion of ${formatCount(places, 'stage')}, before`,
};

const LIMITS: Record<Limit['kind'], string> = {
  ram: 'RAM',
  loop: 'the way round a loop, or through for the tokens in flight',
  stage: 'a stage that more registers would not pay to shorten',
  order: 'a part that orders the ports of a written RAM, and was left alone',
  trial: "unknown, since too few of the trial's tokens came out; give the design a workload",
};

function listed(names: readonly string[]): string {
  const distinct = [...new Set(names)];
  const more = distinct.length - SHOWN_NAMES;
  return printable(`${distinct.slice(0, SHOWN_NAMES).join(', ')}${more > 0 ? ` and ${more} more` : ''}`);
}

/** What `--optimize` added, what that gained, and what now limits. No lines without it. */
export function optimizationLines(optimization: Optimization | undefined): string[] {
  if (!optimization) return [];
  const { added, before, after, limit, trialTokens } = optimization;
  const rows = Object.entries(ADDITIONS).flatMap(([kind, describe]) => {
    const own = added.filter((addition) => addition.kind === kind);
    const label = kind === 'retimed' || kind === 'split' ? kind : 'added';
    const registers = sum(own.map((addition) => addition.registers));
    return own.length > 0 ? [[label, `${describe(registers, own.length)} ${listed(own.map(({ at }) => at))}`]] : [];
  });
  if (before.cycleTimePs !== undefined && after.cycleTimePs !== undefined && added.length > 0) {
    const times = `from ${formatTime(before.cycleTimePs)} to ${formatTime(after.cycleTimePs)}`;
    const area = `${Math.round(100 * (after.logicUm2 / before.logicUm2 - 1))}% more area of gates`;
    rows.push(['cycle time', `${times} on ${formatCount(trialTokens, 'trial token')}, for ${area}`]);
  } else rows.push(['added', 'nothing']);
  rows.push(['now limited by', `${LIMITS[limit.kind]}${limit.through.length > 0 ? `: ${listed(limit.through)}` : ''}`]);
  return ['Optimized for throughput', formatTable(rows, { align: 'll', indent: 2 })];
}
