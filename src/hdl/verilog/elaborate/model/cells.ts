import type { Cell } from '../../../../netlist/cell.ts';
import { findCell } from '../../../../netlist/library.ts';

/** One of the built-in cells, or the mutex when `cell` is absent. Its outputs come first among its pins. */
export interface BuiltIn {
  cell?: Cell;
  pins: readonly string[];
  outputs: number;
}

const MUTEX: BuiltIn = { pins: ['G1', 'G2', 'R1', 'R2'], outputs: 2 };

export function findBuiltIn(name: string): BuiltIn | undefined {
  const cell = findCell(name);
  if (cell) return { cell, pins: ['Z', ...cell.pins], outputs: 1 };
  return name.toUpperCase() === 'MUTEX' ? MUTEX : undefined;
}

export const holdsAt = (table: bigint, row: number): boolean => ((table >> BigInt(row)) & 1n) === 1n;
