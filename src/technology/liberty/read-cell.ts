import { sum } from '../../support/lists.ts';
import { excerpt, type SourceFile } from '../source-file.ts';
import { type Expression, expressionOf, namesIn } from './expression.ts';
import type { ByEdge, Check, LibraryCell, LibraryPin, Power, Register, Sense, StateTable, Timing } from './model.ts';
import { attributeOf, type Group, groupsOf, numberOf, numbersOf, textOf } from './parse.ts';
import { readTable, type Table, type TableContext } from './table.ts';

/** The units and defaults of the library that a cell is in. */
export interface CellContext extends TableContext {
  energyFj: number;
  leakageNw: number;
  defaultInputFf: number;
  defaultLeakageNw: number;
}

const SENSES: readonly string[] = ['positive_unate', 'negative_unate', 'non_unate'] satisfies Sense[];
const DIRECTIONS = ['input', 'output', 'inout', 'internal'];
const DELAY_TYPE = /^(combinational(_rise|_fall)?|(rising|falling)_edge|clear|preset|three_state_\w+)$/;
const OTHER_TYPE = /^(setup|hold|recovery|removal|skew|non_seq|nochange|min|max|minimum)_/;
/** The spread of a delay is held to the range of a technology file's. */
const MOST_SPREAD = 0.3;

const wordsOf = (text = '') => text.split(/[\s,]+/).filter(Boolean);

function choiceOf(file: SourceFile, group: Group, name: string, isKnown: (text: string) => boolean) {
  const text = textOf(group, name);
  if (text === undefined || isKnown(text)) return text;
  throw file.error(attributeOf(group, name)?.at ?? group.at, `cannot use ${excerpt(text)} as a ${name}`);
}

function tablesOf(context: CellContext, parent: Group, names: ByEdge<string>, unit: number): ByEdge<Table | undefined> {
  const [fall, rise] = names.map((name) => {
    const group = parent.groups.find((each) => each.name === name);
    return group && readTable(context, group, unit);
  });
  return [fall, rise];
}

/** The pins that a group's `related_pin` lists. */
function relatedPins({ file }: CellContext, group: Group, known: ReadonlySet<string> | undefined): string[] {
  const names = wordsOf(textOf(group, 'related_pin'));
  const stray = known && names.find((name) => !known.has(name));
  if (stray === undefined) return names;
  throw file.error(attributeOf(group, 'related_pin')?.at ?? group.at, `cannot find pin ${excerpt(stray)} in this cell`);
}

function readTimings(context: CellContext, pin: Group, known: ReadonlySet<string> | undefined) {
  const { file, timePs } = context;
  const timings: Timing[] = [];
  const checks: Check[] = [];
  for (const group of groupsOf(pin, 'timing')) {
    const isType = (text: string) => DELAY_TYPE.test(text) || OTHER_TYPE.test(text);
    const type = choiceOf(file, group, 'timing_type', isType) ?? 'combinational';
    const related = relatedPins(context, group, known);
    const [, kind, edge] = /^(setup|hold)_(rising|falling)$/.exec(type) ?? [];
    if (kind === 'setup' || kind === 'hold') {
      const tables = tablesOf(context, group, ['fall_constraint', 'rise_constraint'], timePs);
      for (const clock of related) checks.push({ kind, clock, clockLevel: Number(edge === 'rising'), timePs: tables });
    } else if (DELAY_TYPE.test(type)) {
      const sense = choiceOf(file, group, 'timing_sense', (text) => SENSES.includes(text)) as Sense | undefined;
      const when = expressionOf(file, group, 'when');
      const delayPs = tablesOf(context, group, ['cell_fall', 'cell_rise'], timePs);
      const slewPs = tablesOf(context, group, ['fall_transition', 'rise_transition'], timePs);
      if (related.length === 0 && delayPs.some(Boolean)) {
        throw file.error(group.at, 'cannot use this timing because it has no related_pin');
      }
      const sdfCondition = textOf(group, 'sdf_cond');
      for (const from of related) timings.push({ from, type, sense, when, sdfCondition, delayPs, slewPs });
    }
  }
  return { timings, checks };
}

function readPowers(context: CellContext, pin: Group, known: ReadonlySet<string> | undefined): Power[] {
  return groupsOf(pin, 'internal_power').flatMap((group) => {
    const [fall, rise] = tablesOf(context, group, ['fall_power', 'rise_power'], context.energyFj);
    const [either] = tablesOf(context, group, ['power', ''], context.energyFj);
    const when = expressionOf(context.file, group, 'when');
    const power: Power = { when, supply: textOf(group, 'related_pg_pin'), energyFj: [fall ?? either, rise ?? either] };
    const related = relatedPins(context, group, known);
    return related.length > 0 ? related.map((from) => ({ ...power, from })) : [power];
  });
}

function readPin(context: CellContext, group: Group, known: ReadonlySet<string> | undefined): Omit<LibraryPin, 'name'> {
  const { file } = context;
  const capacitance = (name: string) => numberOf(file, group, name, context.capacitanceFf);
  const either = capacitance('capacitance') ?? (textOf(group, 'direction') === 'input' ? context.defaultInputFf : 0);
  const [fall, rise] = ['fall', 'rise'].map((edge) => {
    const usual = capacitance(`${edge}_capacitance`) ?? either;
    const range = attributeOf(group, `${edge}_capacitance_range`);
    const [best = usual, worst = usual] = range ? numbersOf(file, range, context.capacitanceFf) : [];
    return { usual, best, worst };
  });
  return {
    capacitanceFf: [fall.usual, rise.usual],
    bestFf: [fall.best, rise.best],
    worstFf: [fall.worst, rise.worst],
    function:
      expressionOf(file, group, 'function') ??
      expressionOf(file, group, 'state_function') ??
      textOf(group, 'internal_node'),
    threeState: expressionOf(file, group, 'three_state'),
    ...readTimings(context, group, known),
    powers: readPowers(context, group, known),
  };
}

function readRegister(file: SourceFile, group: Group): Register {
  const kind = group.name === 'ff' ? 'ff' : 'latch';
  const [clockName, dataName] = kind === 'ff' ? ['clocked_on', 'next_state'] : ['enable', 'data_in'];
  const [clock, data, clear, preset] = [clockName, dataName, 'clear', 'preset'].map((name) =>
    expressionOf(file, group, name),
  );
  const nodes = group.values.flatMap((value) => wordsOf(value));
  if (nodes.length === 0) throw file.error(group.at, `cannot use this ${kind} because it names no state`);
  if ((clock === undefined) !== (data === undefined)) {
    throw file.error(group.at, `cannot use this ${kind} because it has only one of ${clockName} and ${dataName}`);
  }
  const underBoth = [textOf(group, 'clear_preset_var1'), textOf(group, 'clear_preset_var2')];
  return { kind, nodes, clock, data, clear, preset, underBoth };
}

const SYMBOLS = [/^(L|H|-|L\/H|H\/L|~?[RF])$/, /^(L|H|-|L\/H|H\/L)$/, /^(L|H|-|L\/H|H\/L|X|N)$/];

function readStateTable(file: SourceFile, group: Group): StateTable {
  const [inputs, nodes] = [wordsOf(group.values[0]), wordsOf(group.values[1])];
  const table = attributeOf(group, 'table');
  if (!table || nodes.length === 0) throw file.error(group.at, 'cannot use a statetable without nodes and a table');
  const lines = table.values.flatMap((value) => value.replaceAll('\\', ' ').split(',')).filter((line) => line.trim());
  const rows = lines.flatMap((line) => {
    const parts = line.split(':').map((part) => wordsOf(part));
    const fits = (part: string[], i: number) =>
      part.length === (i === 0 ? inputs : nodes).length && part.every((symbol) => SYMBOLS[i].test(symbol));
    if (parts.length !== 3 || !parts.every(fits)) {
      const remedy = `a row has ${inputs.length} inputs, a colon, ${nodes.length} present states, a colon and the next`;
      throw file.error(table.at, `cannot read the row "${excerpt(line.trim())}" of this statetable`, remedy);
    }
    return (line.includes('/') ? [0, 2] : [0]).map((side) => {
      const [inputs, present, next] = parts.map((part) => part.map((word) => (word[1] === '/' ? word[side] : word)));
      return { inputs, present, next };
    });
  });
  return { kind: 'statetable', inputs, nodes, rows };
}

/** The cell's own figure, or else for each supply its unconditional group or the mean of its states. */
function leakageOf(context: CellContext, cell: Group): number {
  const read = (group: Group, name: string) => numberOf(context.file, group, name, context.leakageNw, -Infinity);
  const own = read(cell, 'cell_leakage_power');
  const groups = groupsOf(cell, 'leakage_power');
  if (own !== undefined || groups.length === 0) return own ?? context.defaultLeakageNw;
  const supplies = [...new Set(groups.map((group) => textOf(group, 'related_pg_pin')))];
  const means = supplies.map((supply) => {
    const all = groups.filter((group) => textOf(group, 'related_pg_pin') === supply);
    const general = all.filter((group) => !attributeOf(group, 'when'));
    const counted = general.length > 0 ? general : all;
    return sum(counted.map((group) => read(group, 'value') ?? 0)) / counted.length;
  });
  return sum(means);
}

/** Reads a `cell` group. */
export function readCell(context: CellContext, group: Group): LibraryCell {
  const { file } = context;
  const { at, values } = group;
  if (values.length !== 1 || !/^\S+$/.test(values[0])) throw file.error(at, 'cannot read the name of this cell');
  const hasBuses = group.groups.some(({ name }) => /^(bus|bundle|ff_bank|latch_bank)$/.test(name));
  const ports = group.groups.filter(({ name }) => name === 'pin' || name === 'pg_pin');
  const known = new Set<string>();
  for (const port of ports) {
    for (const name of port.values) {
      if (!/^\S+$/.test(name)) throw file.error(port.at, 'cannot read the name of this pin');
      if (known.has(name)) throw file.error(port.at, `cannot define pin ${name} twice`);
      known.add(name);
    }
  }
  const inputs: LibraryPin[] = [];
  const outputs: LibraryPin[] = [];
  const aliases = new Map<string, Expression>();
  const internal = new Set<string>();
  for (const pinGroup of groupsOf(group, 'pin')) {
    const direction = choiceOf(file, pinGroup, 'direction', (text) => DIRECTIONS.includes(text));
    if (!direction) throw file.error(pinGroup.at, 'cannot use this pin because it has no direction');
    const pin = readPin(context, pinGroup, hasBuses ? undefined : known);
    for (const name of pinGroup.values) {
      if (direction === 'internal') {
        internal.add(name);
        if (pin.function !== undefined && pin.function !== name) aliases.set(name, pin.function);
      } else if (direction === 'input') inputs.push({ ...pin, name });
      // Older libraries write supplies as inout pins that do nothing.
      else if (direction === 'output' || pin.function !== undefined) outputs.push({ ...pin, name });
    }
  }
  const storage = group.groups.flatMap((each): (Register | StateTable)[] => {
    if (each.name === 'statetable') return [readStateTable(file, each)];
    return each.name === 'ff' || each.name === 'latch' ? [readRegister(file, each)] : [];
  });
  const names = new Set([...known, ...storage.flatMap(({ nodes }) => nodes)]);
  for (const { name, timings, powers } of hasBuses ? [] : [...inputs, ...outputs]) {
    const stray = namesIn(...[...timings, ...powers].map(({ when }) => when)).find((each) => !names.has(each));
    const pinAt = ports.find((port) => port.values.includes(name))?.at ?? at;
    if (stray) throw file.error(pinAt, `cannot find ${excerpt(stray)}, which a when of pin ${name} names`);
  }
  const spread = numberOf(file, group, 'delay_spread');
  return {
    name: values[0],
    areaUm2: numberOf(file, group, 'area') ?? 0,
    leakageNw: leakageOf(context, group),
    transistors: numberOf(file, group, 'transistors') ?? 0,
    spread: spread === undefined ? undefined : Math.min(spread, MOST_SPREAD),
    dontUse: textOf(group, 'dont_use') === 'true' || textOf(group, 'pad_cell') === 'true',
    inputs,
    outputs,
    portNames: [...known].filter((name) => !internal.has(name)),
    storage,
    aliases,
    hasBuses,
    error: errorAt(file, at),
  };
}

/** Made apart from `readCell`, so that it keeps none of the cell's syntax alive. */
function errorAt(file: SourceFile, at: number): LibraryCell['error'] {
  return (message, remedy) => file.error(at, message, remedy);
}
