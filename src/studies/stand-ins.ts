// The thesis's own routing tables are not available. These stand in for them, at any size.
import { compactTable } from '../routes/builder.ts';
import { foldHops, generateTable, type RoutingTable, sampleTable } from '../routes/index.ts';
import { range } from '../support/lists.ts';
import { Random } from '../support/random.ts';
import type { NamedTable } from './study.ts';

/** The thesis keeps a next hop in eight bits, and zero is a miss. */
export const THESIS_HOPS = 255;
/** Labels with more prefixes than this on average are next hops, and not the networks that the prefixes belong to. */
const MOST_PREFIXES_A_NETWORK = 100;

export const SAMPLING_TEXT =
  'A sample of a table that is labelled by origin AS takes whole networks at random, as an exchange carries all the ' +
  'prefixes of some networks. Any other sample is uniform, and so sparser than a real table of its size. Labels are ' +
  `folded into ${THESIS_HOPS} next hops, as the thesis stores eight bits.`;

/** The table with exactly that many next hops, so that a prefix word's width does not depend on its labels. */
function eightBitHops(table: RoutingTable): RoutingTable {
  return { ...foldHops(table, THESIS_HOPS), hops: range(THESIS_HOPS).map(String) };
}

export const withThesisHops = ({ name, table }: NamedTable): NamedTable => ({ name, table: eightBitHops(table) });

/** `count` routes that belong to labels drawn at random, each whole but for the last. */
function sampleByLabel({ width, routes, hops }: RoutingTable, count: number, seed: number): RoutingTable {
  const ranks = new Random(seed, 'networks').shuffle(range(hops.length));
  const chosen = range(routes.length).sort((a, b) => ranks[routes[a].hop] - ranks[routes[b].hop]);
  const inOrder = chosen.slice(0, count).sort((a, b) => a - b);
  return compactTable(
    width,
    inOrder.map((index) => ({ ...routes[index] })),
    hops,
  );
}

/** A table of this many prefixes: a sample of `source`, or without one a synthetic table. */
export function standIn(prefixes: number, source: RoutingTable | undefined, seed = 1): RoutingTable {
  if (!source) return generateTable({ prefixes, seed, hops: THESIS_HOPS });
  const namesNetworks = source.routes.length <= MOST_PREFIXES_A_NETWORK * source.hops.length;
  return eightBitHops((namesNetworks ? sampleByLabel : sampleTable)(source, prefixes, seed));
}
