import { ALWAYS, INPUT_TABLES, MAX_INPUTS, type Matcher, type TruthTable } from './matches.ts';
import type { Wire } from './wires.ts';

/** A wire as a function of up to four earlier ones, which are known by their positions, ascending. */
export interface Cut {
  readonly leaves: readonly number[];
  readonly table: TruthTable;
}

const MOST_CUTS = 10;

/** The operations whose gates the mapper chooses. */
export const FUNCTIONS: Partial<Record<Wire['operation'], (a: number, b: number, c: number) => number>> = {
  and: (a, b) => a & b,
  xor: (a, b) => a ^ b,
  mux: (select, one, zero) => (select & one) | (~select & zero),
  majority: (a, b, c) => (a & b) | (c & (a | b)),
};

export const cutAt = (wire: number): Cut => ({ leaves: [wire], table: INPUT_TABLES[0] });

function union(a: readonly number[], b: readonly number[]): number[] | undefined {
  const merged: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    if (merged.length === MAX_INPUTS) return undefined;
    const next = Math.min(i < a.length ? a[i] : Infinity, j < b.length ? b[j] : Infinity);
    if (a[i] === next) i++;
    if (b[j] === next) j++;
    merged.push(next);
  }
  return merged;
}

/** A cut's function, over more leaves. */
function widen({ leaves, table }: Cut, wider: readonly number[]): TruthTable {
  let widened = 0;
  for (let row = 0; row < 1 << leaves.length; row++) {
    if (!((table >> row) & 1)) continue;
    let product = ALWAYS;
    for (let i = 0; i < leaves.length; i++)
      product &= INPUT_TABLES[wider.indexOf(leaves[i])] ^ ((row >> i) & 1 ? 0 : ALWAYS);
    widened |= product;
  }
  return widened;
}

/** A wire's cuts, from those of its operands. The first is made of the first cut of each. */
export function cutsOf({ operation, operands }: Wire, below: readonly (readonly Cut[])[], matchesOf: Matcher): Cut[] {
  const compute = FUNCTIONS[operation];
  const cuts: Cut[] = [];
  const picked: Cut[] = [];
  const tableOf = (i: number, leaves: readonly number[]) =>
    i < picked.length ? widen(picked[i], leaves) ^ (operands[i].inverted ? ALWAYS : 0) : 0;
  const pick = (position: number, leaves: readonly number[]) => {
    if (position < below.length) {
      for (const cut of below[position]) {
        picked[position] = cut;
        const merged = union(leaves, cut.leaves);
        if (merged) pick(position + 1, merged);
      }
    } else if (
      !cuts.some((cut) => cut.leaves.length === leaves.length && cut.leaves.every((leaf, i) => leaf === leaves[i]))
    ) {
      const table = (compute?.(tableOf(0, leaves), tableOf(1, leaves), tableOf(2, leaves)) ?? 0) & ALWAYS;
      // A narrow cut that no gates match may still be part of a wider one that some do.
      if (leaves.length < MAX_INPUTS || matchesOf(table, leaves.length).length > 0) cuts.push({ leaves, table });
    }
  };
  pick(0, []);
  const deeper = cuts.slice(1).sort((a, b) => a.leaves.length - b.leaves.length);
  return [cuts[0], ...deeper.slice(0, MOST_CUTS - 1)];
}
