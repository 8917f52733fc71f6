import { InputError, type Warn } from '../../support/diagnostic.ts';
import { excerpt, type SourceFile } from '../source-file.ts';
import type { EdgeShape, Library } from './model.ts';
import { attributeOf, type Group, groupsOf, numberOf, numbersOf, parseLiberty, textOf } from './parse.ts';
import { readCell } from './read-cell.ts';

const READ_GROUPS = new Set(
  `library lu_table_template power_lut_template operating_conditions wire_load wire_load_selection cell pin pg_pin ff
  latch statetable leakage_power timing internal_power cell_rise cell_fall rise_transition fall_transition
  rise_constraint fall_constraint rise_power fall_power power`.split(/\s+/),
);

const PREFIXES: Record<string, number> = { f: 1e-15, p: 1e-12, n: 1e-9, u: 1e-6, m: 1e-3, '': 1 };

/** A unit such as `10ps` or `(1, pf)`, in seconds, farads, volts or watts. */
function unitOf(file: SourceFile, library: Group, name: string, symbol: string): number | undefined {
  const attribute = attributeOf(library, name);
  if (!attribute) return undefined;
  const text = attribute.values.join('');
  const [, count, prefix] = new RegExp(`^\\s*([\\d.]+)\\s*([fpnum]?)${symbol}\\s*$`).exec(text.toLowerCase()) ?? [];
  const unit = Number(count) * PREFIXES[prefix];
  if (unit > 0 && unit < Infinity) return unit;
  throw file.error(attribute.at, `cannot read ${excerpt(text)} as a ${name}`);
}

/** The wire's capacitance by fan-out: straight between the points given, and at `slope` beyond them. */
function readWireLoad(file: SourceFile, group: Group, capacitanceFf: number): (fanOut: number) => number {
  const perLengthFf = numberOf(file, group, 'capacitance', capacitanceFf) ?? 0;
  const slope = numberOf(file, group, 'slope') ?? 0;
  const points = group.attributes
    .filter(({ name }) => name === 'fanout_length')
    .map((attribute) => {
      const point = numbersOf(file, attribute);
      if (point.length < 2) throw file.error(attribute.at, 'cannot use a fanout_length without a fan-out and a length');
      return point;
    })
    .sort((a, b) => a[0] - b[0]);
  return (fanOut) => {
    const above = points.find(([count]) => count >= fanOut);
    const below = points.findLast(([count]) => count < fanOut);
    const [count, length] = below ?? above ?? [0, 0];
    const rate = above && below ? (above[1] - length) / (above[0] - count) : slope;
    return Math.max(0, length + rate * (fanOut - count)) * perLengthFf;
  };
}

function wireLoadOf(file: SourceFile, library: Group, capacitanceFf: number): Library['wireLoadFf'] {
  const named = (name: string | undefined, at: number) => {
    const group = groupsOf(library, 'wire_load').find(({ values }) => values[0] === name);
    if (!group) throw file.error(at, `cannot find the wire_load ${name}`);
    return readWireLoad(file, group, capacitanceFf);
  };
  const chosen = attributeOf(library, 'default_wire_load');
  if (chosen?.values[0]) {
    const model = named(chosen.values[0], chosen.at);
    return () => model;
  }
  const selections = groupsOf(library, 'wire_load_selection');
  const wanted = textOf(library, 'default_wire_load_selection');
  const ranges = (selections.find(({ values }) => values[0] === wanted) ?? selections[0])?.attributes
    .filter(({ name }) => name === 'wire_load_from_area')
    .map(({ values, at }) => ({ mostUm2: Number(values[1]), model: named(values[2], at) }));
  if (!ranges?.length) return undefined;
  return (areaUm2) => (ranges.find(({ mostUm2 }) => areaUm2 <= mostUm2) ?? ranges[ranges.length - 1]).model;
}

function shapeOf(file: SourceFile, library: Group): EdgeShape {
  const [lower = 0.2, upper = 0.8] = ['lower', 'upper'].map((end) =>
    numberOf(file, library, `slew_${end}_threshold_pct_rise`, 0.01),
  );
  const derate = numberOf(file, library, 'slew_derate_from_library') || 1;
  if (lower >= upper || upper > 1)
    throw file.error(library.at, 'cannot use the slew thresholds of this library', 'the lower must be below the upper');
  // An exponential never reaches the rail.
  const constants = Math.log((1 - lower) / Math.max(1 - upper, 0.01));
  return { rampPerSlew: derate / (upper - lower), slewPerConstant: constants / derate };
}

function readLibrary(file: SourceFile, library: Group): Library {
  const refused = attributeOf(library, 'include_file');
  if (refused) throw file.error(refused.at, 'cannot follow include_file', "put that file's text in its place");
  const model = attributeOf(library, 'delay_model');
  if (model && model.values[0] !== 'table_lookup') {
    throw file.error(model.at, `cannot use the delay_model ${excerpt(model.values[0])}`, 'only table_lookup is read');
  }
  const volts = unitOf(file, library, 'voltage_unit', 'v') ?? 1;
  const capacitanceFf = (unitOf(file, library, 'capacitive_load_unit', 'f') ?? 1e-12) * 1e15;
  const leakageNw = (unitOf(file, library, 'leakage_power_unit', 'w') ?? 1e-9) * 1e9;
  const templates = library.groups.filter(({ name }) => name === 'lu_table_template' || name === 'power_lut_template');
  const context = {
    file,
    templates: new Map(templates.map((group) => [`${group.name} ${group.values[0]}`, group])),
    indices: new Map(),
    timePs: (unitOf(file, library, 'time_unit', 's') ?? 1e-9) * 1e12,
    capacitanceFf,
    energyFj: capacitanceFf * volts ** 2,
    leakageNw,
    defaultInputFf: numberOf(file, library, 'default_input_pin_cap', capacitanceFf) ?? 0,
    defaultLeakageNw: numberOf(file, library, 'default_cell_leakage_power', leakageNw) ?? 0,
  };
  const conditions = textOf(library, 'default_operating_conditions');
  const operating = groupsOf(library, 'operating_conditions').find(({ values }) => values[0] === conditions);
  const condition = (name: string, unit: number, least: number) =>
    (operating && numberOf(file, operating, name, unit, least)) ?? numberOf(file, library, `nom_${name}`, unit, least);
  const names = new Set<string>();
  const cells = groupsOf(library, 'cell').map((group) => {
    const cell = readCell(context, group);
    if (names.has(cell.name)) throw cell.error(`cannot define cell ${cell.name} twice`);
    names.add(cell.name);
    return cell;
  });
  if (cells.length === 0) throw file.error(library.at, 'cannot use this library because it has no cell');
  return {
    name: library.values[0] ?? file.name,
    file: file.name,
    supplyV: condition('voltage', volts, 0) || 1,
    temperatureC: condition('temperature', 1, -Infinity) ?? 25,
    conditions,
    shape: shapeOf(file, library),
    cells,
    wireLoadFf: wireLoadOf(file, library, capacitanceFf),
  };
}

/** A cell inside another is the mark of a lost brace, and would vanish in silence. */
function countPassedOver(file: SourceFile, parent: Group, counts: Map<string, number>): void {
  for (const group of parent.groups) {
    const isMisplaced =
      group.name === 'cell' ? parent.name !== 'library' : group.name === 'pin' && parent.name !== 'cell';
    if (isMisplaced) {
      throw file.error(group.at, `cannot have a ${group.name} inside a ${parent.name}`, 'look above for a lost { or }');
    }
    if (READ_GROUPS.has(group.name)) countPassedOver(file, group, counts);
    else counts.set(group.name, (counts.get(group.name) ?? 0) + 1);
  }
}

/** The libraries in a Liberty file. It warns once, of all the groups that it passes over. */
export function readLiberty(file: SourceFile, warn?: Warn): Library[] {
  const groups = parseLiberty(file, (name) => READ_GROUPS.has(name));
  if (groups.length === 0) throw new InputError(`cannot find a library in ${file.name}`);
  const passed = new Map<string, number>();
  const libraries = groups.map((group) => {
    if (group.name !== 'library') {
      throw file.error(group.at, `cannot use ${excerpt(group.name)} outside a library`, 'look above for a } too many');
    }
    countPassedOver(file, group, passed);
    return readLibrary(file, group);
  });
  if (passed.size > 0) {
    const listed = [...passed].slice(0, 12).map(([name, count]) => `${excerpt(name)} (${count})`);
    const message = `passing over the groups ${listed.join(', ')}${passed.size > listed.length ? ' and others' : ''}`;
    warn?.({ severity: 'warning', message, place: { file: file.name } });
  }
  return libraries;
}
