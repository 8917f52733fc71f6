import type { Cell } from '../netlist/cell.ts';
import { type NetValue, nextValue, type PinValues } from '../netlist/values.ts';

const MOST_KEPT = 2 ** 18;

/** `nextValue` for a cell by its index. The gates of a cell meet the same few cases, so each is worked out once. */
export function cachedNextValues(cells: readonly Cell[]) {
  const remembers = cells.map((cell) => cell.fourStates?.remembers ?? cell.holdsState);
  let kept: Map<number, Map<PinValues, NetValue>>[] = [];
  let count = 0;
  return (cell: number, inputs: PinValues, before: PinValues, output: NetValue): NetValue => {
    const history = remembers[cell] ? (before << 2) | output : 0;
    const known = kept[cell]?.get(history)?.get(inputs);
    if (known !== undefined) return known;
    if (++count % MOST_KEPT === 0) kept = [];
    const value = nextValue(cells[cell], inputs, before, output);
    kept[cell] ??= new Map();
    kept[cell].set(history, (kept[cell].get(history) ?? new Map()).set(inputs, value));
    return value;
  };
}
