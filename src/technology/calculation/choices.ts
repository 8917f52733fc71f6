// Works out, once for each cell, which of a library's arcs and energies apply in each row of the cell's table.
import { type CellArcs, NEEDED } from '../../netlist/arcs.ts';
import { headingOf } from '../../netlist/cell.ts';
import { sum } from '../../support/lists.ts';
import { type Expression, evaluate, type Levels } from '../liberty/expression.ts';
import type { Power } from '../liberty/model.ts';
import type { Table } from '../liberty/table.ts';
import { type Binding, RARE } from './binding.ts';

/** An energy that goes by the slew of one edge of one pin. */
export interface PinEnergy {
  readonly pin: number;
  readonly pinLevel: number;
  readonly terms: readonly { table: Table; weight: number }[];
  /** Its part in the mean energy of a transition, were all rows as likely. */
  share: number;
}

/** A turn of the gate that one edge of one pin brings about. */
export interface Turn extends PinEnergy {
  readonly level: number;
  /** Indices into the binding's arcs, of which the slowest counts, or else the fastest. */
  readonly arcs: readonly number[];
  readonly takesSlowest: boolean;
}

/** A gate's values are a zero, the ticks and the energy of each turn, and then the energy of each edge. */
export interface Choices extends CellArcs {
  readonly turns: readonly Turn[];
  readonly edges: readonly PinEnergy[];
  /** The edges of pins that have no `when`. They are no values: their mean is part of each transition of the net. */
  readonly steadyEdges: readonly PinEnergy[];
}

/** What a `when` sees: the inputs, the output, and the nodes and other outputs that follow from those. */
function levelsIn({ source, output, pins, cell }: Binding, inputs: number, outputLevel: number): Levels {
  const known = new Map(pins.map((pin, index) => [pin?.name, (inputs >> index) & 1]));
  if (cell.liberty?.role !== 'enable') known.set(output.name, outputLevel);
  const own = output.function;
  const node = typeof own === 'object' && own.operator === '!' ? own.of : own;
  const storage = source.storage.find(({ nodes }) => typeof node === 'string' && nodes.includes(node));
  for (const name of storage?.nodes ?? []) {
    if (name === node || storage?.kind !== 'statetable') {
      known.set(name, outputLevel ^ Number(node !== own) ^ Number(name !== node));
    }
  }
  for (const { name, function: logic } of source.outputs) {
    const level = logic === undefined || known.has(name) ? undefined : evaluate(logic, (each) => known.get(each));
    if (level !== undefined) known.set(name, level);
  }
  return (name) => known.get(name);
}

/** Those whose `when` may hold, or else those that have none. */
function applying<T>(items: readonly T[], whenOf: (item: T) => Expression | undefined, levels: Levels): T[] {
  const holding = items.filter((item) => {
    const when = whenOf(item);
    return when !== undefined && evaluate(when, levels) !== 0;
  });
  return holding.length > 0 ? holding : items.filter((item) => whenOf(item) === undefined);
}

/** For each supply, the mean of the groups that apply. With `orAny`, all of a supply's count when none applies. */
function energyTerms(powers: readonly Power[], edge: number, levels: Levels, orAny: boolean): PinEnergy['terms'] {
  const given = powers.filter(({ energyFj }) => energyFj[edge]);
  return [...new Set(given.map(({ supply }) => supply))].flatMap((supply) => {
    const all = given.filter((power) => power.supply === supply);
    const some = applying(all, ({ when }) => when, levels);
    const counted = some.length === 0 && orAny ? all : some;
    return counted.map(({ energyFj }) => ({ table: energyFj[edge] as Table, weight: 1 / counted.length }));
  });
}

/** Whether the output would stay as it is if this pin had not moved. */
function isNeeded({ logic, cell }: Binding, inputs: number, state: number, pin: number): boolean {
  if (!logic || pin >= logic.pins.length) return false;
  const without = (inputs ^ (1 << pin)) % 2 ** logic.pins.length;
  if (cell.liberty?.role !== 'follower') return (cell.table[(without << cell.stateBits) | state] & 1) === (state & 1);
  return logic.stateBits === 1 && headingOf(logic, without, state & 1) === (state & 1);
}

/** Keeps each distinct item once. */
class Distinct<T extends PinEnergy> {
  readonly items: T[] = [];
  private readonly indices = new Map<string, number>();
  private readonly tables = new Map<Table, number>();

  /** Returns its index. */
  place(item: T, more = ''): number {
    for (const { table } of item.terms) if (!this.tables.has(table)) this.tables.set(table, this.tables.size);
    const key = `${item.pin} ${item.pinLevel} ${item.terms.map(({ table }) => this.tables.get(table))} ${more}`;
    const index = this.indices.get(key) ?? this.items.push({ ...item, share: 0 }) - 1;
    this.indices.set(key, index);
    this.items[index].share += item.share;
    return index;
  }
}

function tabulate(binding: Binding): Choices {
  const { cell, pins, output, arcs, isPrimary } = binding;
  const arcAt = new Uint16Array(cell.table.length * pins.length);
  const edgeAt = new Uint16Array(arcAt.length);
  const [turns, edges] = [new Distinct<Turn>(), new Distinct<PinEnergy>()];
  const steadyEdges = new Distinct<PinEnergy>();
  const indices = [...arcs.keys()];
  for (let row = 0; row < cell.table.length; row++) {
    const [inputs, state] = [row >> cell.stateBits, row % 2 ** cell.stateBits];
    const levels = levelsIn(binding, inputs, state & 1);
    const level = cell.table[row] & 1;
    for (const [pin, source] of pins.entries()) {
      if (!source) continue;
      const pinLevel = (inputs >> pin) & 1;
      const own = isPrimary ? energyTerms(source.powers, pinLevel, levels, false) : [];
      const edge = { pin, pinLevel, terms: own, share: 1 / cell.table.length };
      if (own.length > 0 && source.powers.every(({ when }) => when === undefined)) steadyEdges.place(edge);
      else if (own.length > 0) edgeAt[row * pins.length + pin] = 1 + edges.place(edge);
      if (level === (state & 1)) continue;

      const needed = isNeeded(binding, inputs, state, pin);
      const towards = indices.filter((arc) => arcs[arc].level === level);
      const fitting = towards.filter((arc) => arcs[arc].pin === pin && arcs[arc].pinLevel === pinLevel);
      const holding = applying(fitting, (arc) => arcs[arc].timing.when, levels);
      // A pin that turns the gate although the library has no arc for that takes the slowest that it has.
      const chosen = [holding, fitting, ...(needed ? [towards, indices] : [])].find((list) => list.length > 0);
      if (!chosen) continue;
      const powers = output.powers.filter(({ from }) => from === undefined || from === source.name);
      const terms = energyTerms(powers, arcs[chosen[0]].edge, levels, true);
      const takesSlowest = needed || holding.length > 0;
      const share = (needed ? 1 : RARE) * (fitting.length > 0 && !arcs[fitting[0]].isReset ? 1 : RARE);
      const turn = { pin, pinLevel, level, terms, arcs: chosen, takesSlowest, share };
      const offset = 1 + 2 * turns.place(turn, `${level} ${chosen} ${takesSlowest}`);
      arcAt[row * pins.length + pin] = 2 * offset + (needed && fitting.length > 0 ? NEEDED : 0);
    }
  }
  for (const level of [0, 1]) {
    const towards = turns.items.filter((turn) => turn.level === level);
    const total = sum(towards.map(({ share }) => share));
    for (const turn of towards) turn.share /= 2 * total;
  }
  const arcsEnd = 1 + 2 * turns.items.length;
  if (2 * arcsEnd + edges.items.length >= 2 ** 16) {
    throw binding.source.error(`cannot use ${binding.source.name} because it has too many different conditions`);
  }
  // The usual turns come first, so that a gate's values take few lines of the cache.
  const sorted = turns.items.toSorted((a, b) => b.share - a.share);
  const offsets = turns.items.map((turn) => 1 + 2 * sorted.indexOf(turn));
  return {
    arcAt: arcAt.map((arc) => arc && 2 * offsets[arc >> 2] + (arc & NEEDED)),
    edgeAt: edgeAt.map((edge) => edge && arcsEnd + edge - 1),
    arcsEnd,
    turns: sorted,
    edges: edges.items,
    steadyEdges: steadyEdges.items,
  };
}

const made = new WeakMap<Binding, Choices>();

export function choicesOf(binding: Binding): Choices {
  const choices = made.get(binding) ?? tabulate(binding);
  made.set(binding, choices);
  return choices;
}
