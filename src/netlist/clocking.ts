import type { Cell } from './cell.ts';
import { cellAt, inputsOf, type Net, type Netlist } from './netlist.ts';

/** How a latch or flip-flop takes its data. */
export interface Clocking {
  readonly pin: number;
  /** The level that the pin goes to as the data is taken: that of a flip-flop's edge, or of a closed latch. */
  readonly level: number;
  readonly dataPins: readonly number[];
}

/** A pin that sets or clears a cell as it comes to a level, whatever the others do. */
export interface Forcing {
  readonly pin: number;
  readonly level: number;
}

interface Storage {
  forcing: Forcing[];
  clocking?: Clocking;
}

interface Row {
  inputs: number;
  state: number;
}

const known = new WeakMap<Cell, Storage>();

function storageOf(cell: Cell): Storage {
  const storage = known.get(cell) ?? (cell.holdsState ? examine(cell) : { forcing: [] });
  known.set(cell, storage);
  return storage;
}

/** The pins that set or clear a cell that holds state. */
export const forcingOf = (cell: Cell): readonly Forcing[] => storageOf(cell).forcing;

/** Tells latches and flip-flops by their tables alone, since users' cells do not say what they are. */
export const clockingOf = (cell: Cell): Clocking | undefined => storageOf(cell).clocking;

const fedBack = new WeakMap<Cell, Cell[]>();

/** The same for a gate, which may also be logic that reads its own output, as in `assign q = open ? d : q`. */
export function clockingAt(netlist: Netlist, gate: Net): Clocking | undefined {
  const cell = cellAt(netlist, gate);
  const pin = inputsOf(netlist, gate).indexOf(gate);
  if (!cell || cell.holdsState || pin < 0) return cell && clockingOf(cell);
  const byPin = fedBack.get(cell) ?? [];
  fedBack.set(cell, byPin);
  const withState = (row: number) => (row & ~(2 << pin)) | ((row & 1) << (pin + 1));
  byPin[pin] ??= { ...cell, holdsState: true, table: cell.table.map((_, row) => cell.table[withState(row)]) };
  return clockingOf(byPin[pin]);
}

function examine({ table, stateBits, pins }: Cell): Storage {
  const at = (rows: Row[], pin: number, level: number) => rows.filter(({ inputs }) => ((inputs >> pin) & 1) === level);
  const after = (pin: number, { inputs, state }: Row) => table[((inputs ^ (1 << pin)) << stateBits) | state] & 1;
  const moves = (pin: number) => (row: Row) => after(pin, row) !== (row.state & 1);
  // The end of a flip-flop's reset also leaves it at one level always, but moves nothing.
  const forces = (pin: number, rows: Row[]) =>
    rows.some(moves(pin)) && rows.every((row) => after(pin, row) === after(pin, rows[0]));
  let settled = [...table.keys()]
    .map((row) => ({ inputs: row >> stateBits, state: row % 2 ** stateBits }))
    .filter(({ state }, row) => table[row] === state);

  // Pins that set or clear the cell whatever the rest do are left at their other level.
  const forcing: Forcing[] = [];
  let free = [...pins.keys()];
  for (let count = 0; count !== free.length; ) {
    count = free.length;
    free = free.filter((pin) => {
      const level = [0, 1].find((to) => forces(pin, at(settled, pin, to ^ 1)));
      if (level === undefined) return true;
      forcing.push({ pin, level });
      settled = at(settled, pin, level ^ 1);
      return false;
    });
  }

  const candidates = free
    .filter((pin) => settled.some(moves(pin)))
    .map((pin) => {
      const dataPins = free.filter((other) => other !== pin);
      const closed = [0, 1].filter((level) => !dataPins.some((other) => at(settled, pin, level).some(moves(other))));
      return { pin, dataPins, closed };
    });
  // A flip-flop ignores its data at both levels of its clock.
  const found = candidates.find(({ closed }) => closed.length === 2) ?? candidates.find(({ closed }) => closed.length);
  if (!found) return { forcing };
  const { pin, dataPins, closed } = found;
  const level = closed.length === 2 ? Number(at(settled, pin, 0).some(moves(pin))) : closed[0];
  return { forcing, clocking: { pin, level, dataPins } };
}
