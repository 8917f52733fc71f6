import type { SourceFile } from '../source-file.ts';
import { type Attribute, attributeOf, type Group, numbersOf, textOf } from './parse.ts';

/** The segment of an axis to draw a line through: the one that holds `value`, or the nearest. */
function segmentOf(axis: readonly number[], value: number): number {
  let index = 0;
  while (index < axis.length - 2 && value > axis[index + 1]) index++;
  return index;
}

/**
 * A figure by the slew at a pin, in picoseconds, and by a second variable: the load in femtofarads, or for a timing
 * check the slew of the pin that is checked. It is bilinear between its points and beyond them.
 */
export class Table {
  /** Each axis has at least two points, and `values` has a row for each slew. */
  constructor(
    private readonly slews: readonly number[],
    private readonly seconds: readonly number[],
    private readonly values: readonly number[],
  ) {}

  at(slewPs: number, second: number): number {
    const { slews, seconds, values } = this;
    const row = segmentOf(slews, slewPs);
    const column = segmentOf(seconds, second);
    const down = (slewPs - slews[row]) / (slews[row + 1] - slews[row]);
    const across = (second - seconds[column]) / (seconds[column + 1] - seconds[column]);
    const upper = row * seconds.length + column;
    const lower = upper + seconds.length;
    const above = values[upper] + across * (values[upper + 1] - values[upper]);
    const below = values[lower] + across * (values[lower + 1] - values[lower]);
    return above + down * (below - above);
  }
}

/** What one library's tables are read with. */
export interface TableContext {
  file: SourceFile;
  /** By the kind of group, a space and the name. */
  templates: ReadonlyMap<string, Group>;
  /** The points of the indices read so far, by their unit and text. Most tables share theirs. */
  indices: Map<string, readonly number[]>;
  timePs: number;
  capacitanceFf: number;
}

/** Which of a table's two axes each variable is. A further one, such as another output's load, stays at its first point. */
const AXES = new Map([
  ['input_net_transition', 0],
  ['input_transition_time', 0],
  ['related_pin_transition', 0],
  ['total_output_net_capacitance', 1],
  ['constrained_pin_transition', 1],
]);
const FURTHER_VARIABLE = /^(related_out_|equal_or_opposite_output_net_capacitance$)/;
const FLAT = { points: [0, 1] as readonly number[], stride: 0 };

function pointsOf({ file, indices }: TableContext, index: Attribute, unit: number): readonly number[] {
  const key = `${unit} ${index.values}`;
  const known = indices.get(key);
  if (known) return known;
  const points = numbersOf(file, index, unit);
  if (points.length === 0 || points.some((point, i) => i > 0 && point <= points[i - 1])) {
    throw file.error(index.at, `cannot use ${index.name} because its numbers do not rise`);
  }
  indices.set(key, points);
  return points;
}

/** Reads a group such as `cell_rise`. `unit` scales its values. */
export function readTable(context: TableContext, group: Group, unit: number): Table {
  const { file, templates, timePs, capacitanceFf } = context;
  const [templateName = 'scalar'] = group.values;
  const kinds = ['lu_table_template', 'power_lut_template'];
  const [own, other] = group.name.endsWith('power') ? kinds.reverse() : kinds;
  const template = templates.get(`${own} ${templateName}`) ?? templates.get(`${other} ${templateName}`);
  if (!template && templateName !== 'scalar') throw file.error(group.at, `cannot find the template ${templateName}`);
  const axes = [FLAT, FLAT];
  let count = 1;
  for (let dimension = 3; template && dimension >= 1; dimension--) {
    const variable = textOf(template, `variable_${dimension}`);
    if (variable === undefined) continue;
    const axis = AXES.get(variable);
    if (axis === undefined && !FURTHER_VARIABLE.test(variable)) {
      throw file.error(template.at, `cannot use a table by ${variable}`, 'tables go by transition times and loads');
    }
    const index = attributeOf(group, `index_${dimension}`) ?? attributeOf(template, `index_${dimension}`);
    if (!index) throw file.error(group.at, `cannot find index_${dimension} in this table or in its template`);
    const points = pointsOf(context, index, variable.endsWith('capacitance') ? capacitanceFf : timePs);
    if (axis !== undefined && points.length > 1) axes[axis] = { points, stride: count };
    count *= points.length;
  }
  const written = attributeOf(group, 'values');
  if (!written) throw file.error(group.at, `cannot find the values of ${group.name}`);
  const numbers = numbersOf(file, written, unit);
  if (numbers.length !== count) {
    throw file.error(written.at, `cannot use ${numbers.length} values for a table whose indices call for ${count}`);
  }
  const [slews, seconds] = axes;
  if (slews.stride === seconds.points.length && seconds.stride === 1)
    return new Table(slews.points, seconds.points, numbers.slice());
  const values: number[] = [];
  for (let row = 0; row < slews.points.length; row++) {
    for (let column = 0; column < seconds.points.length; column++) {
      values.push(numbers[row * slews.stride + column * seconds.stride]);
    }
  }
  return new Table(slews.points, seconds.points, values);
}
