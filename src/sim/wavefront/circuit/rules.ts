import type { Cell } from '../../../netlist/cell.ts';
import { firingTerms } from '../../../netlist/terms.ts';

/** How a cell leaves its resting level and comes back. Each number is a mask of pins. */
export interface Rule {
  /** Pins that bring the wavefront. */
  readonly causes: number;
  /** Pins that must rest for the cell to fire, and must all have left their rest for it to return. */
  readonly requests: number;
  /** The feedback of a complementary gate, which stands in for its hysteresis. */
  readonly holds: number;
  /** It fires once all pins of any one term have left their rest. A cell with no term never switches. */
  readonly firing: readonly number[];
  /** It returns once all pins of any one term are back. */
  readonly returning: readonly number[];
}

/** In ascending order, so a subset comes before the sets that hold it. */
function subsetsOf(mask: number): number[] {
  const subsets = [0];
  for (let subset = 0; subset !== mask; subsets.push(subset)) subset = (subset - mask) & mask;
  return subsets;
}

/**
 * The rule of a cell that rests at `level` with its pins at `restingPins`, of which those in `movable` can change.
 * There is none unless the cell switches once each way, in whatever order its pins do.
 */
export function ruleOf(cell: Cell, restingPins: number, level: number, movable: number): Rule | undefined {
  if (cell.stateBits > 1 || cell.clockPin !== undefined) return undefined;
  const turns = (from: number, moved: number) => (cell.table[((restingPins ^ moved) << 1) | from] & 1) !== from;
  const pins = cell.pins.map((_, pin) => movable & (1 << pin)).filter((bit) => bit !== 0);
  const holds = cell.pins.includes('ZNIN') ? movable & (1 << cell.pins.indexOf('ZNIN')) : 0;
  const firing = firingTerms(cell, restingPins, level, movable & ~holds);
  if (firing.length === 0) {
    const isStill = subsetsOf(movable).every((moved) => !turns(level, moved));
    return isStill ? { causes: 0, requests: 0, holds: 0, firing, returning: [] } : undefined;
  }
  const isRequest = (bit: number) => bit !== holds && firing.some((term) => !turns(level, term | bit));
  const requests = pins.filter(isRequest).reduce((mask, bit) => mask | bit, 0);
  const causes = movable & ~holds & ~requests;
  if (firing.some((term) => term & requests) || turns(level, holds)) return undefined;

  const returning: number[] = [];
  const hasReturned = (moved: number) => returning.some((term) => (term & moved) === 0);
  for (const back of subsetsOf(causes)) {
    const moved = causes & ~back;
    if (!hasReturned(moved) && turns(1 - level, moved | requests | holds)) returning.push(back);
  }
  const isSafe = subsetsOf(causes).every((moved) => {
    const hasFired = firing.some((term) => (term & moved) === term);
    if (hasFired && (hasReturned(moved) || turns(1 - level, moved))) return false;
    return subsetsOf(requests).every(
      (asked) =>
        turns(level, moved | asked) === (hasFired && asked === 0) &&
        turns(1 - level, moved | asked | holds) === (hasReturned(moved) && asked === requests),
    );
  });
  return isSafe && returning.length > 0 ? { causes, requests, holds, firing, returning } : undefined;
}

/** Whether a cell stays at `level` while the pin `reset` is off its rest, whatever the pins in `movable` do. */
export function isHeld(cell: Cell, restingPins: number, level: number, movable: number, reset: number): boolean {
  return subsetsOf(movable).every((moved) => (cell.table[((restingPins ^ reset ^ moved) << 1) | level] & 1) === level);
}
