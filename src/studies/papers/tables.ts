import { familyName, foldHops, generateTable, sampleTable } from '../../routes/index.ts';
import type { NamedTable } from '../study.ts';

/** The table that a paper measured. */
export interface TableWanted {
  prefixes: number;
  /** 32 by default. */
  width?: 32 | 128;
  /** The most next hops: 32 by default. */
  hops?: number;
}

/** A given table with more than this many times the prefixes wanted is sampled down. */
const TOO_LARGE = 1.25;

const count = (prefixes: number) => prefixes.toLocaleString('en-US');

/** The given table of the same family that is nearest in size, or a synthetic one if none is of that family. */
export function tableLike(wanted: TableWanted, given: readonly NamedTable[], seed: number): NamedTable {
  const { prefixes, width = 32, hops = 32 } = wanted;
  const distance = ({ table }: NamedTable) => Math.abs(Math.log(table.routes.length / prefixes));
  const [nearest] = given.filter(({ table }) => table.width === width).sort((a, b) => distance(a) - distance(b));
  if (!nearest) {
    const name = `${count(prefixes)} synthetic ${familyName(width)} prefixes`;
    return { name, table: generateTable({ prefixes, width, hops, seed }) };
  }
  const { length } = nearest.table.routes;
  if (length <= prefixes * TOO_LARGE) {
    return { name: `the ${count(length)} prefixes of ${nearest.name}`, table: foldHops(nearest.table, hops) };
  }
  const name = `${count(prefixes)} prefixes sampled from ${nearest.name}`;
  return { name, table: foldHops(sampleTable(nearest.table, prefixes, seed), hops) };
}
