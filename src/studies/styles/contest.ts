// Measures one job in both styles, and says by how much each is ahead.
import { type Style, toNetlist } from '../../design/index.ts';
import type { OptimizeGoal } from '../../design/optimize/goal.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { type FeedResult, ramReadCost, type Simulation, type Technology } from '../../sim/index.ts';
import { sum } from '../../support/lists.ts';
import { shapeWithPorts } from '../../technology/ram-cost.ts';
import { LONE_TOKENS, type Rig } from '../blocks/rig.ts';
import { type Candidate, type Form, tryForms } from '../forms.ts';
import type { Entrant } from './entrants.ts';

/** A library's delays are slower to simulate, and a ratio of two circuits on the same tokens needs few. */
const RERUN_TOKENS = 100;

/** A technology and the corner that both styles run at. */
export interface Process {
  technology: Technology;
  corner: string;
}

/** What one memory spends on a token. */
export interface MemoryBill {
  name: string;
  group: string;
  energyPj: number;
  /** The part of that which goes on reads of Null. */
  nullReadsPj: number;
}

/** Times and energy are for one token. */
export interface Figures {
  cyclePs: number;
  /** Of a token that finds the circuit empty. */
  latencyPs: number;
  loadedLatencyPs: number;
  /** What the times shrink to, as a share, when a clock has no margin. It is 1 in NCL. */
  matchedShare: number;
  energyPj: number;
  leakagePj: number;
  memories: MemoryBill[];
  areaUm2: number;
}

export type Entry = Form<Figures, Entrant & Candidate<Figures>>;

/** The quantities that the styles are compared in. Less is better in each. */
export const QUANTITIES = {
  energy: { label: 'Energy', of: ({ energyPj }) => energyPj },
  cycle: { label: 'Cycle time, with margin', of: ({ cyclePs }) => cyclePs },
  matchedCycle: { label: 'Cycle time, matched', of: ({ cyclePs, matchedShare }) => cyclePs * matchedShare },
  latency: { label: 'Latency, with margin', of: ({ latencyPs }) => latencyPs },
  matchedLatency: { label: 'Latency, matched', of: ({ latencyPs, matchedShare }) => latencyPs * matchedShare },
  loadedLatency: {
    label: 'Latency under load, matched',
    of: ({ loadedLatencyPs, matchedShare }) => loadedLatencyPs * matchedShare,
  },
} satisfies Record<string, { label: string; of(figures: Figures): number }>;

export type Quantity = keyof typeof QUANTITIES;
export const QUANTITY_NAMES = Object.keys(QUANTITIES) as Quantity[];

function billsOf({ netlist, conditions }: Simulation, { energy }: FeedResult, count: number): MemoryBill[] {
  const memories = new Set(netlist.macros.flatMap((macro) => (macro.kind === 'mutex' ? [] : macro.memory)));
  return [...memories].map((memory) => {
    const { energyPj = 0, nullReads = 0 } = energy.ramByMemory[memory.name] ?? {};
    const shape = shapeWithPorts(memory, netlist.macros);
    const nullReadPj = ramReadCost(conditions.technology, conditions.corner, shape, true).energyPj;
    return {
      name: memory.name,
      group: memory.group,
      energyPj: energyPj / count,
      nullReadsPj: (nullReads * nullReadPj) / count,
    };
  });
}

/** Floods the circuit with `count` tokens, and then sends a few one at a time. */
export async function measure(
  rig: Rig,
  entrant: Entrant,
  netlist: Netlist,
  conditions: Process & Pick<Rig['conditions'], 'kernel'>,
  count = rig.tokens,
): Promise<Figures> {
  const simulation = rig.simulate(netlist, conditions);
  const feed = await entrant.run(simulation, count, { energySamples: false });
  const alone = await entrant.run(simulation, Math.min(LONE_TOKENS, Math.ceil(count / LONE_TOKENS)), {
    maxInFlight: 1,
    energySamples: false,
  });
  return {
    cyclePs: feed.cycleTime.meanPs,
    latencyPs: alone.latency.meanPs,
    loadedLatencyPs: feed.latency.meanPs,
    matchedShare: simulation.timing && feed.clockPeriodPs ? simulation.timing.periodPs / feed.clockPeriodPs : 1,
    energyPj: feed.energy.totalPj / count,
    leakagePj: feed.energy.leakagePj / count,
    memories: billsOf(simulation, feed, count),
    areaUm2: simulation.area().areaUm2,
  };
}

/** Every form of one style that was tried. */
export function enter(
  rig: Rig,
  entrants: readonly Entrant[],
  style: Style,
  process: Process,
  optimize: OptimizeGoal,
): Promise<Entry[]> {
  const candidates = entrants
    .filter(({ onlyIn = style }) => onlyIn === style)
    .map((entrant) => ({ ...entrant, measure: (netlist: Netlist) => measure(rig, entrant, netlist, process) }));
  const { clockCorner } = rig.conditions;
  return tryForms<Figures, Entry['candidate']>(candidates, {
    ...rig.styled(style),
    ...process,
    style,
    clockCorner,
    optimize,
  });
}

/** The forms of a style, from the one that has the least of a quantity. */
export function ranked(entries: readonly Entry[], style: Style, quantity: Quantity): Entry[] {
  const { of } = QUANTITIES[quantity];
  return entries.filter((entry) => entry.style === style).sort((a, b) => of(a.figures) - of(b.figures));
}

export const bestOf = (entries: readonly Entry[], style: Style, quantity: Quantity): Entry =>
  ranked(entries, style, quantity)[0];

/** NCL's best over the clocked best. Below 1, NCL is ahead. */
export function ratioOf(entries: readonly Entry[], quantity: Quantity): number {
  const [ncl, clocked] = (['ncl', 'sync'] as const).map((style) => bestOf(entries, style, quantity).figures);
  return QUANTITIES[quantity].of(ncl) / QUANTITIES[quantity].of(clocked);
}

/** The forms that are best at something, measured again in another technology or at another corner. */
export async function rerun(rig: Rig, entries: readonly Entry[], process: Process): Promise<Entry[]> {
  const winners = (['ncl', 'sync'] as const).flatMap((style) =>
    QUANTITY_NAMES.map((name) => bestOf(entries, style, name)),
  );
  const again: Entry[] = [];
  for (const entry of new Set(winners)) {
    const options = { ...entry.options, ...process };
    const netlist = process.technology === entry.options.technology ? entry.netlist : toNetlist(entry.design, options);
    again.push({
      ...entry,
      options,
      netlist,
      figures: await measure(rig, entry.candidate, netlist, process, Math.min(RERUN_TOKENS, rig.tokens)),
    });
  }
  return again;
}

export const spentIn = (memories: readonly MemoryBill[]): number => sum(memories.map(({ energyPj }) => energyPj));
