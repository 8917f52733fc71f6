import type { Design } from '../design/index.ts';
import type { RoutingTable, Update } from '../routes/table.ts';
import type { Parameters, ParameterValues } from '../support/parameters.ts';

/** A token that changes what the circuit stores. Fields of the input port that it leaves out are zero. */
export interface WriteToken {
  readonly fields: Readonly<Record<string, bigint | number>>;
  /** Enters only once all earlier tokens have left, and leaves before the next one enters. */
  readonly alone?: boolean;
}

/** A technology-independent figure, under a label fit for a table. */
export interface Figure {
  readonly label: string;
  readonly value: number;
  /** A `share` is a fraction of 1. */
  readonly unit?: 'share' | 'bits';
}

/**
 * A table, compiled for one architecture.
 *
 * Its design takes tokens with a field `address`, and gives one token with a field `hop` for each token that it takes,
 * write tokens included. `hop` is the route's next hop plus one, and 0 on a miss. A design whose answers can overtake
 * one another carries a field `tag` from input to output.
 *
 * For several lookups a cycle there are two ways:
 * - Lanes. `address` and `hop` are arrays, and a token holds as many consecutive lookups as fit. An array `enable` of
 *   single bits says which lanes hold one; a lane without gives 0. A write is a token of its own, with no lane enabled.
 * - Several ports, in or out, all with a `tag`. Each lookup takes whichever input with an `address` is free, writes
 *   take the input that has none, and an answer may leave by any output. Only `alone` orders one port against another.
 */
export interface CompiledTable {
  /** Nodes or entries of the search structure. */
  readonly nodes: number;
  /** Steps of the architecture's own pipeline. */
  readonly stages: number;
  readonly memoryBits: number;
  /** Tokens that may be in the circuit at once, where more could deadlock it. */
  readonly maxInFlight?: number;
  /** Transitions that one lookup may take, where the simulator's own bound would take it for a livelock. */
  readonly watchdogTransitions?: number;
  /** The software model: an index into the table's `hops`, or NO_ROUTE. It walks what the circuit stores. */
  lookup(address: bigint): number;
  /** Figures of this architecture, by JSON key. Means are over the model's lookups so far. */
  figures(): Record<string, Figure>;
  /** The circuit, holding the table. Ask for it before any update. */
  design(): Design;
  /** Applies an update to the model, and returns the tokens that apply it to the circuit. */
  update?(update: Update): WriteToken[];
}

export interface Engine<P extends ParameterValues = ParameterValues> {
  readonly name: string;
  readonly about: string;
  /** Authors, title and year. */
  readonly source: string;
  readonly parameters: Parameters<P>;
  /** The widest address that it takes: 32 without IPv6. */
  readonly maxWidth: number;
  readonly takesUpdates: boolean;
  /** The files of a user's engine, which `loadEngine` fills in. */
  readonly files?: readonly string[];
  /** `updates` are those that will be applied. With any, the circuit gets a write path and room for them. */
  compile(table: RoutingTable, parameters: P, updates: readonly Update[]): CompiledTable;
}

/** A next hop as circuits store it, so that a zero word is a miss. */
export const hopCode = (hop: number): number => hop + 1;
/** The index into a table's `hops`, or NO_ROUTE, that a stored code stands for. */
export const hopOfCode = (code: number | bigint): number => Number(code) - 1;
