import type { Cell } from '../../netlist/cell.ts';
import type { Behaviour } from './behaviour.ts';

/** What one pin of a library's cell is connected to: a pin of the cell that it stands for, or a level. */
export interface Connection {
  /** Absent for a pin that is tied low, or high if it is inverted. */
  readonly pin?: number;
  readonly inverted: boolean;
}

/** How a library's cell is wired to do what another cell does. */
export interface Wiring {
  readonly connections: readonly Connection[];
  readonly invertsOutput: boolean;
}

/** Beyond this many pins, only the order that their names or places give is tried. */
const MOST_PERMUTED_PINS = 6;

/** The state in which a library's cell starts with its output at `level`. */
export function startOf({ cell, initial }: Behaviour, level: number): number {
  return (initial & 1) === level ? initial : initial ^ (2 ** cell.stateBits - 1);
}

/** Whether the two give the same output after every series of changes of one input at a time. */
export function behavesAs(wanted: Cell, { cell, initial }: Behaviour, { connections, invertsOutput }: Wiring): boolean {
  const wired = (inputs: number) =>
    connections.reduce(
      (word, { pin, inverted }, i) => word | (((pin === undefined ? 0 : (inputs >> pin) & 1) ^ Number(inverted)) << i),
      0,
    );
  const start = startOf({ cell, initial }, Number(invertsOutput));
  const seen = new Set<number>();
  const waiting = [[0, 0, start]];
  for (const [inputs, ownBefore, otherBefore] of waiting) {
    const own = wanted.table[(inputs << wanted.stateBits) | ownBefore];
    const other = cell.table[(wired(inputs) << cell.stateBits) | otherBefore];
    if (((own ^ other) & 1) !== Number(invertsOutput)) return false;
    const key = (inputs << 16) | (own << 8) | other;
    if (seen.has(key)) continue;
    seen.add(key);
    for (let pin = 0; pin < wanted.pins.length; pin++) waiting.push([inputs ^ (1 << pin), own, other]);
  }
  return true;
}

function* orders(pins: readonly number[]): Generator<number[]> {
  if (pins.length === 0) yield [];
  for (const first of pins) for (const rest of orders(pins.filter((pin) => pin !== first))) yield [first, ...rest];
}

/** For each pin of the library's cell, the pin of `wanted` that it is, if some order makes the two the same. */
export function matchingOrder(wanted: Cell, offered: Behaviour): number[] | undefined {
  const { pins, holdsState } = offered.cell;
  if (pins.length !== wanted.pins.length || holdsState !== wanted.holdsState) return undefined;
  const fits = (order: number[]) =>
    behavesAs(wanted, offered, { connections: order.map((pin) => ({ pin, inverted: false })), invertsOutput: false });
  const byName = pins.map((pin) => wanted.pins.indexOf(pin));
  if (!byName.includes(-1) && fits(byName)) return byName;
  for (const order of orders([...pins.keys()])) {
    if (fits(order)) return order;
    if (pins.length > MOST_PERMUTED_PINS) break;
  }
  return undefined;
}
