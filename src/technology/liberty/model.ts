// What is kept of a Liberty library, in picoseconds, femtofarads, femtojoules and nanowatts.
import type { InputError } from '../../support/diagnostic.ts';
import type { Expression } from './expression.ts';
import type { Table } from './table.ts';

/** One thing for a fall and one for a rise, so that a level indexes it. */
export type ByEdge<T> = readonly [fall: T, rise: T];

export type Sense = 'positive_unate' | 'negative_unate' | 'non_unate';

/** How an output follows the pin `from`. The tables go by the output's edge. */
export interface Timing {
  readonly from: string;
  /** Liberty's `timing_type`. */
  readonly type: string;
  readonly sense?: Sense;
  readonly when?: Expression;
  /** The same condition as the cell's Verilog model writes it. */
  readonly sdfCondition?: string;
  readonly delayPs: ByEdge<Table | undefined>;
  readonly slewPs: ByEdge<Table | undefined>;
}

/** How long a pin must stand still before or after an edge of `clock`. The tables go by the pin's own edge. */
export interface Check {
  readonly kind: 'setup' | 'hold';
  readonly clock: string;
  /** The level that the clock goes to. */
  readonly clockLevel: number;
  readonly timePs: ByEdge<Table | undefined>;
}

/** Energy spent inside the cell at an edge of the pin. On an output, `from` is the input that caused it. */
export interface Power {
  readonly from?: string;
  readonly when?: Expression;
  /** Groups of different supplies add up. */
  readonly supply?: string;
  readonly energyFj: ByEdge<Table | undefined>;
}

export interface LibraryPin {
  readonly name: string;
  readonly capacitanceFf: ByEdge<number>;
  /** The ends of its ranges, where the library gives those. */
  readonly bestFf: ByEdge<number>;
  readonly worstFf: ByEdge<number>;
  readonly function?: Expression;
  /** While this holds, the output floats. */
  readonly threeState?: Expression;
  readonly timings: readonly Timing[];
  readonly checks: readonly Check[];
  readonly powers: readonly Power[];
}

/** An `ff` or a `latch`. */
export interface Register {
  readonly kind: 'ff' | 'latch';
  /** The state, and its inverse. */
  readonly nodes: readonly string[];
  readonly clock?: Expression;
  readonly data?: Expression;
  readonly clear?: Expression;
  readonly preset?: Expression;
  /** What each node does under both: L, H, or else nothing. */
  readonly underBoth: readonly (string | undefined)[];
}

export interface StateTable {
  readonly kind: 'statetable';
  readonly inputs: readonly string[];
  readonly nodes: readonly string[];
  /** Symbols, with L/H and H/L written out. The first row that matches counts. */
  readonly rows: readonly { inputs: string[]; present: string[]; next: string[] }[];
}

export type Storage = Register | StateTable;

export interface LibraryCell {
  readonly name: string;
  readonly areaUm2: number;
  readonly leakageNw: number;
  readonly transistors: number;
  /** The standard deviation of its delay, as a fraction. */
  readonly spread?: number;
  readonly dontUse: boolean;
  readonly inputs: readonly LibraryPin[];
  readonly outputs: readonly LibraryPin[];
  /** The inputs, outputs and supplies, in the order written. */
  readonly portNames: readonly string[];
  readonly storage: readonly Storage[];
  /** Other names for state nodes: those of internal pins. */
  readonly aliases: ReadonlyMap<string, Expression>;
  /** Whether it has buses or bundles, whose pins are not read. */
  readonly hasBuses: boolean;
  /** An error at the cell's line. Libraries hold many cells that a design never uses, so these wait for a use. */
  error(message: string, remedy?: string): InputError;
}

/** What a slew in the tables stands for, which the library's thresholds tell. */
export interface EdgeShape {
  /** How long a straight edge with a slew of 1 takes from rail to rail. */
  readonly rampPerSlew: number;
  /** The slew of an exponential edge whose time constant is 1. */
  readonly slewPerConstant: number;
}

export interface Library {
  readonly name: string;
  readonly file: string;
  readonly supplyV: number;
  readonly temperatureC: number;
  /** The name of its default operating conditions. */
  readonly conditions?: string;
  readonly shape: EdgeShape;
  readonly cells: readonly LibraryCell[];
  /** The capacitance of a wire with this many readers, in a design of this area. */
  readonly wireLoadFf?: (areaUm2: number) => (fanOut: number) => number;
}
