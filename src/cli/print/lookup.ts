import { type LookupJob, type LookupResult, type LookupSummary, UNANSWERED } from '../../lookup/index.ts';
import type { Spread } from '../../lookup/summary.ts';
import { formatAddress, hopLabel, NO_ROUTE } from '../../routes/index.ts';
import { formatNumber, formatPercent, formatQuantity, formatTable, type TableCell } from './terminal.ts';

type Row = TableCell[];
const SHOWN_MISMATCHES = 5;

const dim = (text: string): TableCell => ({ text, colour: 'dim' });
const row = (label: string, value: TableCell, unit = '', note = ''): Row => [label, value, unit, dim(note)];
const words = (key: string) => key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replace(/\bram\b/, 'RAM');

function structureRows({ compiled }: LookupJob, { nodes, stages, memoryBits, prefixes }: LookupSummary): Row[] {
  const perPrefix = prefixes > 0 ? `${formatNumber(memoryBits / prefixes, 1)} a prefix` : '';
  const figures = Object.values(compiled.figures()).map(({ label, value, unit }) =>
    unit === 'share' ? row(label, formatNumber(100 * value, 1), '%') : row(label, value, unit),
  );
  return [row('nodes', nodes), row('stages', stages), row('memory', memoryBits, 'bits', perPrefix), ...figures];
}

function timeRow(label: string, { mean, sd, min, max }: Spread): Row {
  const [lowest, highest] = [min, max].map((ps) => formatQuantity(ps / 1000));
  const note = max > min ? `sd ${formatQuantity(sd / 1000)}, from ${lowest} to ${highest}` : '';
  return row(label, formatQuantity(mean / 1000), 'ns', note);
}

function speedRows({ lookupsPerSecond, cycleTimePs, latencyPs, clockPeriodPs }: LookupSummary): Row[] {
  if (!cycleTimePs || !latencyPs || !(latencyPs.mean >= 0)) return [];
  const clock = clockPeriodPs
    ? [row('clock period', formatQuantity(clockPeriodPs / 1000), 'ns', 'from static timing')]
    : [];
  const throughput = row('throughput', formatQuantity((lookupsPerSecond ?? Number.NaN) / 1e6), 'M/s');
  return [throughput, ...clock, timeRow('cycle time', cycleTimePs), timeRow('latency', latencyPs)];
}

function energyRows({ energyPj, lookups }: LookupSummary): Row[] {
  if (!energyPj || lookups === 0) return [];
  const { total, ram: _, ...parts } = energyPj;
  const spent = Object.entries(parts).filter(([, pj]) => pj > 0);
  return [
    row('whole circuit', formatQuantity(total), 'pJ'),
    ...spent.map(([part, pj]) => row(`  ${words(part)}`, formatQuantity(pj), 'pJ', formatPercent(pj / total, 0))),
  ];
}

function sizeRows({ gates, transistors, areaUm2 }: LookupSummary): Row[] {
  if (!areaUm2) return [];
  const area = (label: string, um2: number) => row(label, formatNumber(um2 / 1e6, 4), 'mm²');
  const counts = row('gates', gates, '', `${formatNumber(transistors ?? 0)} transistors`);
  return [counts, area('area', areaUm2.total), area('  logic', areaUm2.logic), area('  RAM', areaUm2.ram)];
}

/** The figures of a run as one aligned table in sections. */
export function formatLookupFigures(job: LookupJob, summary: LookupSummary): string {
  const sections: [string, Row[]][] = [
    ['Structure', structureRows(job, summary)],
    ['Speed', speedRows(summary)],
    [summary.writeTokens > 0 ? 'Energy a lookup, updates included' : 'Energy a lookup', energyRows(summary)],
    ['Size', sizeRows(summary)],
  ];
  const rows = sections.flatMap(([title, body]): Row[] =>
    body.length > 0
      ? [[], [{ text: title, colour: 'bold' }], ...body.map(([label, ...rest]) => [`  ${label}`, ...rest])]
      : [],
  );
  return formatTable(rows, { align: 'lrll' });
}

export function formatMismatches(
  { table, addresses, script }: LookupJob,
  { answers, mismatches }: LookupResult,
): string {
  const shown = (hop: number) => {
    if (hop === UNANSWERED) return 'no answer';
    return hop === NO_ROUTE ? 'no route' : hop < table.hops.length ? hopLabel(table, hop) : `unknown hop ${hop}`;
  };
  const rows = mismatches
    .slice(0, SHOWN_MISMATCHES)
    .map((i) => [i + 1, formatAddress(addresses[i], table.width), shown(answers[i]), shown(script.expected[i])]);
  return formatTable(rows, {
    title: 'First mismatches',
    header: ['Lookup', 'Address', 'Got', 'Oracle'],
    align: 'rlll',
  });
}
