import type { Cell } from '../../../../netlist/cell.ts';
import { findCell, type OwnGates } from '../../../../netlist/library.ts';
import type { Instantiation } from '../../syntax.ts';

/** One of the built-in cells, or the mutex when `cell` is absent. Its outputs come first among its pins. */
export interface BuiltIn {
  cell?: Cell;
  pins: readonly string[];
  outputs: number;
  /** Its state at time 0, if that is not zero. */
  initial?: number;
}

/** What a Liberty library adds to a design. cells/library.ts makes it. */
export interface LibraryHooks {
  /** The gates in the modules of its cells, by their type. */
  readonly gates: ReadonlyMap<string, BuiltIn>;
  /** The instance without its supplies, or nothing for a cell with no connected pin. */
  prepare(instance: Instantiation): Instantiation | undefined;
}

const MUTEX: BuiltIn = { pins: ['G1', 'G2', 'R1', 'R2'], outputs: 2 };

export function findBuiltIn(name: string, technology?: OwnGates): BuiltIn | undefined {
  const cell = findCell(name, technology);
  if (cell) return { cell, pins: ['Z', ...cell.pins], outputs: 1 };
  return name.toUpperCase() === 'MUTEX' ? MUTEX : undefined;
}

export const holdsAt = (table: bigint, row: number): boolean => ((table >> BigInt(row)) & 1n) === 1n;
