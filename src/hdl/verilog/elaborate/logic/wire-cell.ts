import type { Cell } from '../../../../netlist/cell.ts';
import { findCell } from '../../../../netlist/library.ts';

const BUFFER = findCell('BUF') as Cell;
const PASSING: Cell = { ...BUFFER, fourStates: { next: (inputs) => inputs, remembers: false, makesUnknowns: false } };

/** The buffer that stands for a piece of wire. Unlike `buf`, it passes a z on. */
export const wireCell = (fourStates: boolean): Cell => (fourStates ? PASSING : BUFFER);
