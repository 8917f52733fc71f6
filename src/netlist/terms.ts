import type { Cell } from './cell.ts';

/** The pins that can make a cell switch, which come first. Reset cannot, nor a complementary gate's feedback. */
export const causePinCount = ({ pins }: Cell): number => pins.filter((pin) => pin !== 'rst' && pin !== 'ZNIN').length;

/**
 * The least sets of pins whose change makes a resting cell switch, as masks. The cell rests at `level` with its pins
 * at `restingPins`, and only the pins in `movable` ever change.
 */
export function firingTerms(cell: Cell, restingPins: number, level: number, movable: number): number[] {
  const terms: number[] = [];
  // A subset is a smaller number, so it comes first.
  for (let changed = 1; changed <= movable; changed++) {
    if ((changed & ~movable) !== 0 || terms.some((term) => (changed & term) === term)) continue;
    if ((cell.table[((restingPins ^ changed) << cell.stateBits) | level] & 1) !== level) terms.push(changed);
  }
  return terms;
}
