import type { Cell } from './cell.ts';

/** What a net carries: the level 0 or 1, or in a netlist with four states also `X` or `Z`. */
export type NetValue = number;
/** Unknown. */
export const X: NetValue = 2;
/** Driven by nothing. */
export const Z: NetValue = 3;

/** In `Netlist.powerUp`, added to a level: the gate has that state, but its output is x until its delay has passed. */
export const AFTER_DELAY = 4;

/** The values at a cell's pins, with pin i at bits 2i and 2i + 1. */
export type PinValues = number;

export const valueAt = (pins: PinValues, pin: number): NetValue => (pins >> (2 * pin)) & 3;
export const areKnown = (pins: PinValues): boolean => (pins & 0x2aaaaaaa) === 0;
export const packValues = (values: readonly NetValue[]): PinValues =>
  values.reduce((pins, value, pin) => pins | (value << (2 * pin)), 0);

/** The value that two cases agree on, or else `X`. */
export const agreed = (a: NetValue, b: NetValue): NetValue => (a === b ? a : X);

/** Whether a change is an edge towards `level`. Leaving the other level is one, and so is coming from x or z. */
export const isEdge = (from: NetValue, to: NetValue, level: number): boolean =>
  from !== to && (to === level || from === (level ^ 1));

/** Masks, with a bit for each pin, of the pins that are high and of those that are x or z. */
function masksOf(pins: PinValues, count: number): { high: number; open: number } {
  const masks = { high: 0, open: 0 };
  for (let pin = 0; pin < count; pin++) {
    const value = valueAt(pins, pin);
    if (value > 0) masks[value === 1 ? 'high' : 'open'] |= 1 << pin;
  }
  return masks;
}

function* subsetsOf(mask: number): Generator<number> {
  for (let subset = mask; subset > 0; subset = (subset - 1) & mask) yield subset;
  yield 0;
}

/** The states with that output in which a cell rests under known inputs, or all with that output if there is none. */
function statesOf({ table, stateBits }: Cell, inputs: number, output: NetValue): number[] {
  const states = Array.from({ length: 1 << stateBits }, (_, state) => state);
  const fitting = states.filter((state) => output >= X || (state & 1) === output);
  const resting = fitting.filter((state) => table[(inputs << stateBits) | state] === state);
  return stateBits > 1 && resting.length > 0 ? resting : fitting;
}

/** The level that the table gives whichever levels the unknowns stand for, or else `X`. */
function byEveryCase(cell: Cell, inputs: PinValues, before: PinValues, output: NetValue): NetValue {
  const { table, stateBits, pins } = cell;
  const now = masksOf(inputs, pins.length);
  // Only a cell with state besides its output has any memory of its inputs.
  const then = stateBits > 1 ? masksOf(before, pins.length) : now;
  const stillOpen = now.open & then.open;
  let result: NetValue | undefined;
  for (const earlier of subsetsOf(then.open)) {
    for (const state of statesOf(cell, then.high | earlier, output)) {
      for (const later of subsetsOf(now.open & ~stillOpen)) {
        const level = table[((now.high | (earlier & stillOpen) | later) << stateBits) | state] & 1;
        result = agreed(result ?? level, level);
        if (result === X) return X;
      }
    }
  }
  return result ?? X;
}

/** Where a cell's output heads when its pins go from `before` to `inputs`, in four states. */
export function nextValue(cell: Cell, inputs: PinValues, before: PinValues, output: NetValue): NetValue {
  return cell.fourStates?.next(inputs, before, output) ?? byEveryCase(cell, inputs, before, output);
}
