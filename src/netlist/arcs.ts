/**
 * What each pin of a cell costs in each row of the cell's table, where a row is the inputs after a round and the state
 * before it. Both arrays are indexed by `row * pinCount + pin`, and hold offsets into a gate's values.
 */
export interface CellArcs {
  /**
   * In a row that turns the output, the arc from the pin: twice the offset of its ticks, which its energy follows, plus
   * `NEEDED` if the output would not turn without this pin. Zero if there is none.
   */
  readonly arcAt: Uint16Array;
  /** The energy of the edge that brought the pin to its level in this row. Offset 0 always holds zero. */
  readonly edgeAt: Uint16Array;
  /** The ticks of the arcs stand at the odd offsets below this one. */
  readonly arcsEnd: number;
}

export const NEEDED = 1;

/** The delays and energies of gates whose cells come from a Liberty library. kernel/arcs.ts chooses among them. */
export interface ArcTables {
  /** For each of the netlist's cells. */
  readonly cells: readonly (CellArcs | undefined)[];
  /** Gate g has `values[start[g]]` up to but not including `values[start[g + 1]]`. It has none if it has no arcs. */
  readonly start: Int32Array;
  /** Whole ticks, and femtojoules. */
  readonly values: Float32Array;
  /** 1 for a gate that keeps the delays written for it, and takes only energy from here. */
  readonly keepsDelay: Uint8Array;
}

/** The tables with each gate's delays times its factor, in whole ticks and at least one. */
export function scaledArcs<T extends Omit<ArcTables, 'keepsDelay'>>(
  tables: T,
  cellOf: Int32Array,
  factorOf: (gate: number) => number,
): T {
  const { cells, start } = tables;
  const values = tables.values.slice();
  for (let gate = 0; gate < cellOf.length; gate++) {
    if (start[gate] === start[gate + 1]) continue;
    const [end, factor] = [start[gate] + (cells[cellOf[gate]] as CellArcs).arcsEnd, factorOf(gate)];
    for (let at = start[gate] + 1; at < end; at += 2) values[at] = Math.max(1, Math.round(values[at] * factor));
  }
  return { ...tables, values };
}
