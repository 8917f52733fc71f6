// Measured cells as a Liberty library.
import { type Arc, edgeOf, groupBy, outputEdge } from '../measure/arcs.ts';
import { bit, type Move } from '../measure/behaviour.ts';
import { SLEW_THRESHOLDS } from '../measure/experiment.ts';
import { mean, type Table } from '../measure/grid.ts';
import type { MeasuredCell } from '../measure/measure-cell.ts';
import { describe, literalText } from './functions.ts';
import { attribute, group, keyword, type Lines, numbers, quoted, table } from './syntax.ts';

export interface LibraryHeading {
  readonly name: string;
  readonly comment: string;
  readonly supplyV: number;
  readonly temperatureC: number;
}

const EDGES = ['fall', 'rise'] as const;
const DELAY_AXES = ['input_net_transition', 'total_output_net_capacitance'];
const POWER_AXES = ['input_transition_time', 'total_output_net_capacitance'];
const CHECK_AXES = ['related_pin_transition', 'constrained_pin_transition'];

/** The templates that tables have asked for. */
class Templates {
  private readonly names = new Map<string, string>();
  readonly lines: string[] = [];

  nameFor(variables: readonly string[], ...indices: (readonly number[])[]): string {
    const key = JSON.stringify([variables, indices]);
    const known = this.names.get(key);
    if (known) return known;
    const name = `table_${this.names.size + 1}`;
    this.names.set(key, name);
    const type = variables === POWER_AXES ? 'power_lut_template' : 'lu_table_template';
    const axes = variables.map((variable, i) => keyword(`variable_${i + 1}`, variable));
    this.lines.push(
      ...group(
        type,
        name,
        axes,
        indices.map((index, i) => `index_${i + 1} (${numbers(index)});`),
      ),
    );
    return name;
  }
}

const combined = (tables: readonly Table[], combine: (values: number[]) => number): Table =>
  tables[0].map((row, slew) => row.map((_, load) => combine(tables.map((each) => each[slew][load]))));

const levelsText = (names: readonly string[], levels: number, skipped = -1) =>
  names.flatMap((name, pin) => (pin === skipped ? [] : literalText(name, bit(levels, pin))));

/**
 * What an edge of a pin is charged where no state is named: the mean over those in which it switches nothing. It is
 * charged beside an arc too, so arcs' energies are less it.
 */
function usualFj({ quiet }: MeasuredCell, pin: number, edge: number): number {
  const own = quiet.filter(({ move }) => move.pin === pin && edgeOf(move) === edge);
  return own.length > 0 ? mean(own.map(({ energyFj }) => energyFj)) : 0;
}

function pinPower(cell: MeasuredCell, pin: number): Lines {
  const { behaviour, kind, quiet } = cell;
  const own = quiet.filter(({ move }) => move.pin === pin);
  const whenOf = ({ from }: Move) =>
    [
      ...levelsText(behaviour.inputs, from.inputs, pin),
      ...(kind.name === 'logic' ? [] : levelsText(behaviour.outputs, from.outputs)),
    ].join('&');
  const power = (edge: number, energyFj: number) => table(`${EDGES[edge]}_power`, 'scalar', [[energyFj]]);
  const states = groupBy(own, ({ move }) => whenOf(move)).map((edges) =>
    group(
      'internal_power',
      '',
      attribute('when', whenOf(edges[0].move) || undefined),
      [1, 0].map((edge) =>
        power(edge, edges.find(({ move }) => edgeOf(move) === edge)?.energyFj ?? usualFj(cell, pin, edge)),
      ),
    ),
  );
  const usual = [1, 0].map((edge) => power(edge, usualFj(cell, pin, edge)));
  return own.length > 0 ? [states, group('internal_power', '', usual)] : [];
}

function checksOn({ behaviour, kind, checks }: MeasuredCell, pin: number, templates: Templates): Lines {
  if (!checks || !('clock' in kind)) return [];
  const own = checks.constraints.filter((constraint) => constraint.pin === pin);
  return groupBy(own, ({ check }) => check).map((edges) =>
    group(
      'timing',
      '',
      attribute('related_pin', behaviour.inputs[kind.clock.pin]),
      keyword('timing_type', `${edges[0].check}_${kind.clock.level ? 'rising' : 'falling'}`),
      edges.map(({ edge, marginPs }) =>
        table(`${EDGES[edge]}_constraint`, templates.nameFor(CHECK_AXES, checks.slewsPs, checks.slewsPs), marginPs),
      ),
    ),
  );
}

function inputPin(cell: MeasuredCell, pin: number, templates: Templates): Lines {
  const { behaviour, kind, pinFf } = cell;
  return group(
    'pin',
    quoted(behaviour.inputs[pin]),
    keyword('direction', 'input'),
    'clock' in kind && kind.clock.pin === pin && keyword('clock', 'true'),
    attribute('capacitance', mean(pinFf[pin])),
    EDGES.map((edge, level) => attribute(`${edge}_capacitance`, pinFf[pin][level])),
    checksOn(cell, pin, templates),
    pinPower(cell, pin),
  );
}

/** Liberty's type for an arc of a clock or of a pin that forces a flip-flop or latch. Other arcs have none of their own. */
function storageType({ kind }: MeasuredCell, arc: Arc): string | undefined {
  if (kind.name !== 'flip-flop' && kind.name !== 'latch') return undefined;
  if (arc.move.pin === kind.clock.pin) return edgeOf(arc.move) ? 'rising_edge' : 'falling_edge';
  if (!kind.forcing.some(({ pin }) => pin === arc.move.pin)) return undefined;
  return outputEdge(arc) ? 'preset' : 'clear';
}

/** The timing and power groups of the arcs to one output. Arcs that Liberty cannot tell apart give their worst delay. */
function arcGroups(cell: MeasuredCell, arcs: readonly Arc[], templates: Templates): Lines {
  const { behaviour, kind, grid } = cell;
  const [delays, powers] = [DELAY_AXES, POWER_AXES].map((axes) => templates.nameFor(axes, grid.slewsPs, grid.loadsFf));
  const whenOf = ({ move, hasAllSiblings }: Arc) =>
    hasAllSiblings && !('clock' in kind) ? levelsText(behaviour.inputs, move.from.inputs, move.pin).join('&') : '';
  const senseOf = (arc: Arc) => {
    if (storageType(cell, arc)?.endsWith('_edge')) return 'non_unate';
    return edgeOf(arc.move) === outputEdge(arc) ? 'positive_unate' : 'negative_unate';
  };
  const worst = (tables: Table[]) => combined(tables, (values) => Math.max(...values));
  return groupBy(arcs, (arc) => `${arc.move.pin} ${senseOf(arc)} ${storageType(cell, arc)} ${whenOf(arc)}`).map(
    (alike) => {
      const [first] = alike;
      const edges = groupBy(alike, (arc) => String(outputEdge(arc))).sort(([a], [b]) => outputEdge(b) - outputEdge(a));
      const nameOf = ([arc]: Arc[]) => EDGES[outputEdge(arc)];
      const related = [
        attribute('related_pin', behaviour.inputs[first.move.pin]),
        attribute('when', whenOf(first) || undefined),
      ];
      const type =
        storageType(cell, first) ?? (edges.length === 1 ? `combinational_${nameOf(alike)}` : 'combinational');
      const timing = edges.map((same) => [
        table(`cell_${nameOf(same)}`, delays, worst(same.map(({ delayPs }) => delayPs))),
        table(`${nameOf(same)}_transition`, delays, worst(same.map(({ slewPs }) => slewPs))),
      ]);
      const power = edges.map((same) => {
        const chargedFj =
          usualFj(cell, first.move.pin, edgeOf(same[0].move)) /
          cell.arcs.filter(({ move }) => move === same[0].move).length;
        const energiesFj = combined(
          same.map(({ energyFj }) => energyFj),
          (values) => mean(values) - chargedFj,
        );
        return table(`${nameOf(same)}_power`, powers, energiesFj);
      });
      return [
        group('timing', '', related, keyword('timing_sense', senseOf(first)), keyword('timing_type', type), timing),
        group('internal_power', '', related, power),
      ];
    },
  );
}

function cellGroup(cell: MeasuredCell, templates: Templates): string[] {
  const { behaviour, arcs } = cell;
  const { ofCell, ofOutputs } = describe(behaviour, cell.kind);
  const outputPin = (name: string, output: number) => {
    const own = arcs.filter((arc) => arc.output === output).sort((a, b) => a.move.pin - b.move.pin);
    return group(
      'pin',
      quoted(name),
      keyword('direction', 'output'),
      ofOutputs[output],
      arcGroups(cell, own, templates),
    );
  };
  return group(
    'cell',
    quoted(behaviour.name),
    attribute('area', cell.areaUm2),
    attribute('transistors', cell.transistors),
    attribute('delay_spread', cell.spread),
    attribute('cell_leakage_power', cell.leakageNw),
    ofCell,
    behaviour.inputs.map((_, pin) => inputPin(cell, pin, templates)),
    behaviour.outputs.map(outputPin),
  );
}

export function libertyText(heading: LibraryHeading, cells: readonly MeasuredCell[]): string {
  const { name, comment, supplyV, temperatureC } = heading;
  const templates = new Templates();
  const cellLines = cells.map((cell) => cellGroup(cell, templates));
  const [lower, upper] = SLEW_THRESHOLDS.map((fraction) => 100 * fraction);
  const thresholds = { slew_lower: lower, slew_upper: upper, input: 50, output: 50 };
  const units = { time: '1ps', voltage: '1V', current: '1mA', leakage_power: '1nW', pulling_resistance: '1kohm' };
  const library = group(
    'library',
    quoted(name),
    attribute('comment', comment),
    keyword('delay_model', 'table_lookup'),
    Object.entries(units).map(([quantity, unit]) => attribute(`${quantity}_unit`, unit)),
    'capacitive_load_unit (1, ff);',
    attribute('nom_process', 1),
    attribute('nom_voltage', supplyV),
    attribute('nom_temperature', temperatureC),
    group(
      'operating_conditions',
      'measured',
      attribute('process', 1),
      attribute('voltage', supplyV),
      attribute('temperature', temperatureC),
    ),
    keyword('default_operating_conditions', 'measured'),
    Object.entries(thresholds).map(([what, percent]) =>
      EDGES.map((edge) => attribute(`${what}_threshold_pct_${edge}`, percent)),
    ),
    attribute('slew_derate_from_library', 1),
    ['transistors', 'delay_spread'].map((own) => `define (${own}, cell, float);`),
    templates.lines,
    cellLines,
  );
  return `${library.join('\n')}\n`;
}
