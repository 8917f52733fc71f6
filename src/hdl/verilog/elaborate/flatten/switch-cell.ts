import { type Cell, defineCell } from '../../../../netlist/cell.ts';
import { valueAt, X, Z } from '../../../../netlist/values.ts';

const switchCells = new Map<string, Cell>();

/** High while its enable is at `activeLevel` and its data at `dataLevel`. With `passesZ`, data that floats gives 0 and not x. */
export function switchCell(activeLevel: number, dataLevel: number, passesZ = false): Cell {
  const key = `${activeLevel} ${dataLevel} ${passesZ}`;
  const next = (pins: number) => {
    const [data, enable] = [valueAt(pins, 0), valueAt(pins, 1)];
    return data === Z || data === 1 - dataLevel || enable === 1 - activeLevel ? 0 : data < X && enable < X ? 1 : X;
  };
  const cell = switchCells.get(key) ?? {
    ...defineCell('switch', ['A', 'EN'], (pins) => pins === 2 * activeLevel + dataLevel),
    fourStates: passesZ ? { next, remembers: false, makesUnknowns: false } : undefined,
  };
  switchCells.set(key, cell);
  return cell;
}
