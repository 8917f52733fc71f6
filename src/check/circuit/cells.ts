import { type Cell, headingOf } from '../../netlist/cell.ts';

/** Whether these inputs take the output from the other level to this one. */
export const excites = (cell: Cell, inputs: number, level: number): boolean =>
  headingOf(cell, inputs, level ^ 1) === level;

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
