import { defineCell, type FourStateRule } from '../../../netlist/cell.ts';
import { isEdge, valueAt, X, Z } from '../../../netlist/values.ts';
import { type Bit, type Data, NO_BIT, wordShape } from '../../processes/expressions/data.ts';
import { Formula } from '../elaborate/logic/formula.ts';
import { MOST_LEAVES, type Term, TRUE, truthTables } from '../elaborate/logic/logic.ts';
import { Wiring } from '../elaborate/logic/wiring.ts';
import type { Block, Body, Gate } from '../elaborate/model/body.ts';
import { holdsAt } from '../elaborate/model/cells.ts';
import { bitName } from '../elaborate/modules/paths.ts';
import { NEEDS_INTERPRETER, nameOf } from '../elaborate/names/bind.ts';
import type { EventTerm, Expression, Process, Statement } from '../syntax.ts';
import { Execution, giveUp, type Write } from './execution.ts';

interface Edge {
  bit: Bit;
  level: number;
}

/** What a block does to one bit in four states. `wakes` says whether a change of the pins starts it. */
function ruleOf(
  writes: readonly Write[],
  pins: readonly Term[],
  own: Term,
  wakes: (inputs: number, before: number) => boolean,
): FourStateRule {
  const readsOwn = !pins.includes(own);
  const formula = new Formula(
    readsOwn ? [...pins, own] : pins,
    writes.flatMap(({ when, value }) => [when, value]),
  );
  const next = (inputs: number, before: number, output: number) => {
    if (!wakes(inputs, before)) return output;
    const values = formula.evaluate(readsOwn ? inputs | (output << (2 * pins.length)) : inputs);
    const last = writes.findLastIndex((_, i) => values[2 * i] === 1);
    return last < 0 ? output : values[2 * last + 1];
  };
  return { next, remembers: true, makesUnknowns: formula.makesUnknowns() };
}

/** The gate for one bit that a block writes. Above its output, its state holds the last level of each clock. */
function gateFor(
  execution: Execution,
  bit: Bit,
  edges: Edge[],
  sensed: Set<Bit> | undefined,
  start: number | undefined,
  startsAnyway: boolean,
) {
  const { logic, writes, wiring } = execution;
  const { data, list } = writes.get(bit) ?? giveUp();
  const own = logic.wire(bit);
  const read = new Set(list.flatMap(({ when, value }) => [...when.leaves, ...value.leaves]));
  const clocks = edges.map((edge) => logic.wire(edge.bit));
  // Without a clock, the bit's own value is the table's state, and it may depend on no other bit of the block.
  const pins = [...new Set([...read, ...clocks])].filter((leaf) => edges.length > 0 || leaf !== own);
  pins.sort((a, b) => (a.bit ?? 0) - (b.bit ?? 0));
  const inputs = pins.map((leaf) => leaf.bit ?? giveUp());
  if (pins.length > MOST_LEAVES || edges.length > 3) giveUp();
  const tableOf = truthTables(edges.length > 0 ? pins : [...pins, own]);
  const tables = list.map(({ when, value, ticks }) => ({ when: tableOf(when), value: tableOf(value), ticks }));
  if (edges.length === 0 && inputs.some((input) => writes.has(input) || sensed?.has(input) === false)) giveUp();
  const delays: (number | undefined)[] = [];
  const next = (levels: number, state: number) => {
    const now = clocks.map((clock) => (levels >> pins.indexOf(clock)) & 1);
    const remembered = now.reduce((word, level, i) => word | (level << (i + 1)), 0);
    const fires =
      edges.length === 0 || edges.some(({ level }, i) => now[i] === level && ((state >> (i + 1)) & 1) !== level);
    const row = edges.length === 0 ? levels | ((state & 1) << pins.length) : levels;
    const done = fires ? tables.filter(({ when }) => holdsAt(when, row)) : [];
    const last = done.at(-1);
    if (!last) return remembered | (state & 1);
    const level = Number(holdsAt(last.value, row));
    if (done.some(({ ticks }) => ticks !== last.ticks)) giveUp();
    if (level !== (state & 1)) {
      const earlier = delays[level] ?? last.ticks;
      if (earlier !== last.ticks && !wiring.body.elaboration.options.gatesOnly) giveUp();
      delays[level] = Math.max(earlier, last.ticks);
    }
    return remembered | level;
  };
  const clock = clocks.find((leaf) => !read.has(leaf));
  const options = { stateBits: 1 + edges.length, clockPin: clock && pins.indexOf(clock) };
  const names = inputs.map((input, i) => pinName(wiring.block, input) ?? `I${i}`);
  let cell = defineCell('always', names, next, options);
  // With transport delays, a value that comes and goes is the whole point of a delay line.
  if (!cell.holdsState && pins.length === 1 && cell.table[2] > cell.table[0] && (delays[0] || delays[1])) giveUp();
  if (logic.fourStates) {
    const clockPins = clocks.map((leaf) => pins.indexOf(leaf));
    // What wakes it may be no pin of this gate. It is then taken to have woken at power-up.
    const isAlwaysAwake = sensed ? sensed.size > pins.length : writes.size > 1 || startsAnyway;
    const wakes = (now: number, before: number) =>
      edges.length === 0
        ? isAlwaysAwake || now !== before
        : edges.some(({ level }, i) => isEdge(valueAt(before, clockPins[i]), valueAt(now, clockPins[i]), level));
    cell = { ...cell, fourStates: ruleOf(list, pins, own, wakes) };
  }
  const initial = start ?? (wordShape(data.shape).twoState ? 0 : undefined);
  // A clock starts at its idle level, so that one that is active from the start acts, as it does on leaving x.
  const state = edges.reduce((word, { level }, i) => word | ((level ^ 1) << (i + 1)), initial ?? 0);
  // An edge that it never makes from a level can still come from x, or lead there.
  const unused = logic.fourStates ? Math.max(...list.map(({ ticks }) => ticks)) : 0;
  const [fall = unused, rise = unused] = delays;
  return {
    cell,
    output: bit - data.firstBit + data.drivenBit,
    inputs,
    rise,
    fall,
    initial: state,
    starts: initial === undefined ? undefined : ('at-once' as const),
  };
}

function pinName({ entries }: Block, bit: Bit): string | undefined {
  for (const data of entries.values.length < 100 ? entries.values : []) {
    if (data.kind === 'data' && data.firstBit >= 0 && bit >= data.firstBit && bit < data.firstBit + data.shape.width) {
      return bitName(data, bit);
    }
  }
  return undefined;
}

function sensitivity(execution: Execution, terms: EventTerm[]): { edges: Edge[]; sensed: Set<Bit> } {
  const bitsOf = (of: Expression) => {
    const typed = execution.wiring.binder.value(of);
    return typed.kind === 'read' ? execution.readable(typed.reference) : giveUp();
  };
  const edges = terms.flatMap(({ edge, of }) =>
    edge ? [{ bit: bitsOf(of)[0], level: Number(edge === 'posedge') }] : [],
  );
  if ((edges.length > 0 && edges.length < terms.length) || edges.some(({ bit }) => bit < 0)) giveUp();
  return { edges, sensed: new Set(terms.flatMap(({ of }) => bitsOf(of))) };
}

/** The levels that declarations and `initial` blocks give, which must be all that those blocks do. */
function initialLevels({ initialisers, processes }: Body): Map<Bit, { data: Data; level?: number }> {
  const levels = new Map<Bit, { data: Data; level?: number }>();
  const take = (block: Block, statement: Statement) => {
    const execution = new Execution(new Wiring(block));
    execution.run(statement, TRUE);
    for (const [bit, { data, list }] of execution.writes) {
      if (list.some(({ when, value, ticks }) => when !== TRUE || value.leaves.length > 0 || ticks > 0)) giveUp();
      const { value } = list[list.length - 1];
      if (value.always === Z || (value.parts && value.always === undefined)) giveUp();
      levels.set(bit, { data, level: value.always === X ? undefined : Number(value === TRUE) });
    }
  };
  for (const {
    data: { at, name },
    value,
    block,
  } of initialisers) {
    take(block, { kind: 'assignment', at, target: { kind: 'name', at, name }, value, blocking: true });
  }
  for (const { syntax, block } of processes) if (syntax.keyword === 'initial') take(block, syntax.body);
  return levels;
}

function gatesOf(body: Body): { gates: Gate[]; written: Map<Bit, Data>; isInstant: boolean } {
  const levels = initialLevels(body);
  const result = { gates: [] as Gate[], written: new Map<Bit, Data>(), isInstant: false };
  const convertProcess = ({ at, keyword, body: statement }: Process, block: Block) => {
    if (statement.kind !== 'timed' || statement.control.kind !== 'event') giveUp();
    const execution = new Execution(new Wiring(block));
    const { terms } = statement.control;
    const { edges, sensed } = terms ? sensitivity(execution, terms) : { edges: [], sensed: undefined };
    execution.run(statement.body, TRUE);
    for (const [bit, { data }] of execution.writes) {
      if (result.written.has(bit)) giveUp();
      const gate = gateFor(execution, bit, edges, sensed, levels.get(bit)?.level, keyword !== 'always');
      result.written.set(bit, data);
      result.gates.push({ ...gate, at, block, name: undefined });
      result.isInstant ||= edges.length > 0 && (gate.rise === 0 || gate.fall === 0);
    }
  };
  for (const { syntax, block } of body.processes) if (syntax.keyword !== 'initial') convertProcess(syntax, block);
  if ([...levels.keys()].some((bit) => !result.written.has(bit))) giveUp();
  return result;
}

/** The nets on whose edges a process starts. */
function clocksOf({ body: first }: Process, block: Block): Bit[] {
  const terms = first.kind === 'timed' && first.control.kind === 'event' ? first.control.terms : undefined;
  return (terms ?? []).flatMap(({ edge, of }) => {
    const data = edge && block.find(nameOf(of));
    return data?.kind === 'data' && data.firstBit !== NO_BIT ? (new Wiring(block).wires(of) ?? []) : [];
  });
}

/** Turns the processes of a cell into tables, if every one of them is simple enough. */
export function tabulate(body: Body): void {
  const { interpret } = body.elaboration.options;
  if (body.processes.length === 0) return;
  for (const { syntax, block } of body.processes) body.clocks.push(...clocksOf(syntax, block));
  const hasTask = body.root.entries.values.some((entry) => entry.kind === 'routine' && !entry.syntax.result);
  if (interpret === 'all' || body.module.ports.length === 0 || hasTask) return;
  try {
    const { gates, written, isInstant } = gatesOf(body);
    if (isInstant && interpret === 'instant-flip-flops') return;
    for (const gate of gates) body.gates.push(gate);
    for (const data of written.values()) body.tabulated.add(data);
    body.elaboration.hasInstantFlipFlop ||= isInstant;
    [body.processes, body.initialisers] = [[], []];
  } catch (error) {
    // A table whose state would never settle is refused with a RangeError.
    if (error !== NEEDS_INTERPRETER && !(error instanceof RangeError)) throw error;
  }
}
