import type { Cell } from '../netlist/cell.ts';
import { findCell, thresholdForm } from '../netlist/library.ts';
import { identifier, Namespace, wrapList } from './text.ts';

/** One Verilog module for a cell. A primitive's start state cannot be a parameter, so each has a model of its own. */
export interface CellModel {
  readonly cell: Cell;
  readonly name: string;
  readonly initial: number;
  readonly riseTicks: number;
  readonly fallTicks: number;
}

/** Past this, a primitive's table is too long to read. */
const MAX_PRIMITIVE_PINS = 9;

const isEdgeTriggered = (cell: Cell) => /^(DFF|CLKGATE)/.test(cell.name) && findCell(cell.name) === cell;

/** A cell whose state neither reset nor NULL defines, so that its start state matters. */
export const isStorage = (cell: Cell): boolean =>
  cell.holdsState && !(cell.threshold ?? thresholdForm(cell.name)) && !cell.pins.includes('rst');

/**
 * The prime implicants of a function and of its inverse, as rows of 0, 1 and ?. With all of them in a table, a
 * primitive's output is unknown only when an unknown input can matter.
 */
function primes(width: number, at: (row: number) => number): { symbols: string[]; level: number }[] {
  const MIXED = 2;
  const levels = new Uint8Array(3 ** width);
  const strides = Array.from({ length: width }, (_, i) => 3 ** i);
  const digitsOf = (cube: number) => strides.map((stride) => Math.floor(cube / stride) % 3);
  for (let cube = 0; cube < levels.length; cube++) {
    const digits = digitsOf(cube);
    const free = strides[digits.indexOf(2)];
    if (free === undefined) levels[cube] = at(digits.reduce((row, digit, i) => row | (digit << i), 0));
    else levels[cube] = levels[cube - free] === levels[cube - 2 * free] ? levels[cube - free] : MIXED;
  }
  return [1, 0].flatMap((level) =>
    [...levels.keys()].flatMap((cube) => {
      if (levels[cube] !== level) return [];
      const digits = digitsOf(cube);
      const grows = digits.some((digit, i) => digit < 2 && levels[cube + (2 - digit) * strides[i]] === level);
      return grows ? [] : [{ symbols: digits.map((digit) => '01?'[digit]), level }];
    }),
  );
}

function levelRows(cell: Cell): string[] {
  const { pins, table, holdsState } = cell;
  const count = pins.length;
  const next = (row: number) => table[((row % 2 ** count) << 1) | (row >> count)];
  const rows = primes(count + Number(holdsState), next).map(({ symbols, level }) => {
    const inputs = symbols.slice(0, count).map((symbol) => (symbol === '?' && isStorage(cell) ? 'b' : symbol));
    return [inputs.join(' '), ...symbols.slice(count), level].join(' : ');
  });
  if (!isStorage(cell)) return rows;
  // What it holds must outlast the unknown levels of start-up.
  return [...rows, ...pins.map((_, i) => `${pins.map((_, pin) => (pin === i ? 'x' : '?')).join(' ')} : ? : -`)];
}

function edgeRows({ name, pins }: Cell): string[] {
  const rst = pins.length > 2 ? ' 0' : '';
  const clocked = ['0 (01)', '1 (01)'].map((inputs, level) => `${inputs}${rst} : ? : ${level}`);
  if (name === 'CLKGATE') return [...clocked, '? 0 : ? : 0', '* 1 : ? : -'];
  const held = ['? (?0)', '* ?'].map((inputs) => `${inputs}${rst && ' ?'} : ? : -`);
  return [...clocked, ...held, ...(rst ? [`? ? 1 : ? : ${Number(name === 'DFFD')}`, '? ? (?0) : ? : -'] : [])];
}

function primitive({ cell, name, initial }: CellModel, [output, ...pins]: readonly string[]): string {
  const rows = isEdgeTriggered(cell) ? edgeRows(cell) : levelRows(cell);
  return [
    `primitive ${identifier(`${name}_table`)} (${[output, ...pins].join(', ')});`,
    `  output ${output};${cell.holdsState ? ` reg ${output};` : ''}`,
    `  input ${pins.join(', ')};`,
    ...(isStorage(cell) ? [`  initial ${output} = 1'b${initial & 1};`] : []),
    '  table',
    ...rows.map((row) => `    ${row};`),
    '  endtable',
    'endprimitive\n',
  ].join('\n');
}

/** For a cell that no primitive can stand for: its table as a constant, which a process looks up. */
function lookUp({ cell, initial }: CellModel, [output, ...pins]: readonly string[], names: Namespace): string {
  const { stateBits, table } = cell;
  const [constant, state] = [names.identifier('NEXT'), names.identifier('state')];
  const bits = Array.from(table, (next) => next.toString(2).padStart(stateBits, '0')).reverse();
  const words = (bits.join('').match(/.{1,64}/g) ?? []).map((w) => `${w.length}'h${BigInt(`0b${w}`).toString(16)}`);
  const inputs = pins.toReversed().join(', ');
  return [
    wrapList('  ', `localparam [${table.length * stateBits - 1}:0] ${constant} = {`, words, '};'),
    `  reg [${stateBits - 1}:0] ${state} = ${initial};\n`,
    '  always begin\n',
    `    if (^{${inputs}} !== 1'bx) ${state} = ${constant}[${stateBits} * {${inputs}, ${state}} +: ${stateBits}];\n`,
    `    @(${pins.join(', ')});\n`,
    '  end\n',
    `  assign #(RISE, FALL) ${output} = ${state}[0];\n`,
  ].join('');
}

function about({ threshold: form }: Cell): string {
  if (!form) return '';
  const reset = form.reset === undefined ? '' : `, and rst forces it to ${form.reset}`;
  const inverted = form.inverted ? '. The output is then inverted' : '';
  return `// Rises on ${form.set.replaceAll('+', ' + ')}, falls when all inputs are low${reset}${inverted}.\n`;
}

/** A module with the output first among its ports, and its delays as the parameters RISE and FALL. */
export function cellModule(model: CellModel): string {
  const { cell, name, riseTicks, fallTicks } = model;
  const names = new Namespace(['RISE', 'FALL']);
  const pins = cell.pins.map((pin) => names.identifier(pin));
  const ports = [names.identifier('Z'), ...pins];
  const inputs = pins.length > 0 ? `, input ${pins.join(', ')}` : '';
  const head = `module ${identifier(name)} #(parameter RISE = ${riseTicks}, FALL = ${fallTicks}) (output ${ports[0]}${inputs});\n`;
  if (pins.length === 0) return `${head}  assign ${ports[0]} = 1'b${cell.table[0] & 1};\nendmodule\n`;
  if (!isEdgeTriggered(cell) && (cell.stateBits > 1 || pins.length > MAX_PRIMITIVE_PINS)) {
    return `${head}${lookUp(model, ports, names)}endmodule\n`;
  }
  const instance = `  ${identifier(`${name}_table`)} #(RISE, FALL) ${names.identifier('gate')} (${ports.join(', ')});\n`;
  return `${about(cell)}${head}${instance}endmodule\n${primitive(model, ports)}`;
}
