import type { Cell } from '../netlist/cell.ts';

/** Where a cell's output heads under these inputs, from the level that it has. */
export const headingOf = (cell: Cell, inputs: number, level: number): number =>
  cell.table[(inputs << cell.stateBits) | (level ? (1 << cell.stateBits) - 1 : 0)] & 1;

/** Whether these inputs take the output from the other level to this one. */
export const excites = (cell: Cell, inputs: number, level: number): boolean =>
  headingOf(cell, inputs, level ^ 1) === level;

/** Masks of the pins whose rise can raise the output, and of those whose rise can lower it. */
export interface Senses {
  raising: number;
  lowering: number;
}

export function sensesOf(cell: Cell): Senses {
  const senses = { raising: 0, lowering: 0 };
  for (let inputs = 0; inputs < 1 << cell.pins.length; inputs++) {
    for (let bit = 1; bit < 1 << cell.pins.length; bit <<= 1) {
      for (const level of inputs & bit ? [] : [0, 1]) {
        const change = headingOf(cell, inputs | bit, level) - headingOf(cell, inputs, level);
        if (change > 0) senses.raising |= bit;
        if (change < 0) senses.lowering |= bit;
      }
    }
  }
  return senses;
}

/** The smallest sets of pins, as masks, whose change would take the output to `level`. `fixed` pins never change. */
export function missingPins(cell: Cell, inputs: number, level: number, fixed = 0): number[] {
  const found: number[] = [];
  for (let flips = 0; flips < 1 << cell.pins.length; flips++) {
    if (flips & fixed || !excites(cell, inputs ^ flips, level)) continue;
    if (!found.some((smaller) => (smaller & flips) === smaller)) found.push(flips);
  }
  return found;
}

/** The positions of the ones in a mask. */
export function pinsIn(mask: number): number[] {
  const pins: number[] = [];
  for (let rest = mask; rest; rest &= rest - 1) pins.push(31 - Math.clz32(rest & -rest));
  return pins;
}
