import { type Cell, defineCell, MAX_STATE_BITS, MAX_TABLE_BITS } from '../../../../netlist/cell.ts';
import { fail } from '../../../sources.ts';
import { isEdgeSymbol } from '../../parse/primitive.ts';
import type { Primitive, TableRow } from '../../syntax.ts';
import type { Elaboration } from '../model/elaboration.ts';
import { primitiveRule } from './udp-rule.ts';

/** A row that two-state inputs can match. Bit i of `care` and `levels` is input i, and the bit above those the state. */
interface Rule {
  care: number;
  levels: number;
  /** The input that must have just changed, or -1. */
  edgePin: number;
  next: string;
}

const EDGE_LEVELS: Record<string, string> = { r: '1', p: '1', f: '0', n: '0', '*': '?' };

/** The level that an input has after an edge: `?` for either, and `x` if two states cannot make the edge. */
function levelAfter(symbol: string): string {
  if (symbol.length === 1) return EDGE_LEVELS[symbol] ?? symbol;
  const [from, to] = symbol.replaceAll('b', '?');
  if (from === 'x' || (from === to && to !== '?')) return 'x';
  return to === '?' && from !== '?' ? String(1 - Number(from)) : to;
}

function ruleOf({ inputs, state = '?', next }: TableRow): Rule[] {
  const rule = { care: 0, levels: 0, edgePin: inputs.findIndex(isEdgeSymbol), next };
  const levels = [...inputs.map(levelAfter), state];
  for (let i = 0; i < levels.length; i++) {
    if (levels[i] === 'x') return [];
    if (levels[i] === '0' || levels[i] === '1') rule.care |= 1 << i;
    if (levels[i] === '1') rule.levels |= 1 << i;
  }
  return [rule];
}

/** A primitive as a table. State bits above the output remember the inputs whose edges can change it. */
export function primitiveCell(primitive: Primitive, { sources, fourStates }: Elaboration): Cell {
  const { at, name, ports, sequential, rows } = primitive;
  const pins = ports.slice(1).map((port) => port.name);
  const rules = rows.flatMap(ruleOf);
  const acting = rules.filter(({ edgePin, next }) => edgePin >= 0 && (next === '0' || next === '1'));
  const edgePins = [...new Set(acting.map(({ edgePin }) => edgePin))].sort((a, b) => a - b);
  const stateBits = 1 + edgePins.length;
  if (stateBits > MAX_STATE_BITS || pins.length + stateBits > MAX_TABLE_BITS) {
    const remedy = `inputs and edge-sensitive inputs may number ${MAX_TABLE_BITS - 1} together`;
    fail(at, `cannot simulate primitive ${name} because it has too many inputs`, remedy);
  }
  const lookUp = (inputs: number, level: number, pin: number) => {
    const row = inputs | (level << pins.length);
    const next = rules.find((rule) => rule.edgePin === pin && (row & rule.care) === rule.levels)?.next;
    return next === '-' ? level : next === '0' || next === '1' ? Number(next) : undefined;
  };
  let unknownAt: number | undefined;
  const next = (inputs: number, state: number) => {
    let level = state & 1;
    let seen = edgePins.reduce((word, pin, i) => (word & ~(1 << pin)) | (((state >> (i + 1)) & 1) << pin), inputs);
    for (const pin of edgePins) {
      if (((seen ^ inputs) >> pin) % 2 === 0) continue;
      seen ^= 1 << pin;
      level = lookUp(seen, level, -1) ?? lookUp(seen, level, pin) ?? level;
    }
    const settled = lookUp(inputs, level, -1);
    if (settled === undefined && edgePins.length === 0) unknownAt ??= inputs;
    const remembered = edgePins.reduce((word, pin, i) => word | (((inputs >> pin) & 1) << (i + 1)), 0);
    return remembered | (settled ?? (sequential ? level : 0));
  };
  let cell: Cell;
  try {
    cell = defineCell(name, pins, next, { stateBits, clockPin: edgePins.length === 1 ? edgePins[0] : undefined });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return fail(at, `cannot simulate primitive ${name} because its state does not settle while its inputs stand still`);
  }
  if (fourStates) return { ...cell, fourStates: primitiveRule(primitive, edgePins) };
  if (unknownAt !== undefined) {
    const levels = pins.map((pin, i) => `${pin}=${((unknownAt ?? 0) >> i) & 1}`).join(' ');
    const remedy = `with two states it ${sequential ? 'holds its value' : 'gives 0'} there`;
    sources.warn(at, `primitive ${name} can give x for ${levels}`, remedy);
  }
  return cell;
}
