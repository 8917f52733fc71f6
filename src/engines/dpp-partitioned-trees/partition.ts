import { prefixOf } from '../../routes/prefix.ts';
import { NO_ROUTE, type Prefix, type Route } from '../../routes/table.ts';
import type { Band } from '../shared/band.ts';
import { type BinaryTrie, NO_NODE } from '../shared/binary-trie.ts';

/** Partial leaf-pushing: the band's routes inside `region` as disjoint prefixes, in order. None may lie above it. */
export function pushLeaves(trie: BinaryTrie, { low, high }: Band, region: Prefix): Route[] {
  const leaves: Route[] = [];
  /** Whether the band has a route at or below the node. */
  const visit = (node: number, address: bigint, length: number, inherited: number): boolean => {
    const own = length >= low ? trie.hopAt(node) : NO_ROUTE;
    const hop = own === NO_ROUTE ? inherited : own;
    if (length < high && !trie.isLeaf(node)) {
      const before = leaves.length;
      const left = visit(trie.child(node, 0), address, length + 1, hop);
      const right = visit(trie.child(node, 1), address | (1n << BigInt(trie.width - length - 1)), length + 1, hop);
      if (left || right) return true;
      while (leaves.length > before) leaves.pop();
    }
    if (hop !== NO_ROUTE) leaves.push({ address, length, hop });
    return own !== NO_ROUTE;
  };
  visit(trie.slotAt(region).node, region.address, region.length, NO_ROUTE);
  return leaves;
}

/** All that a change to a prefix can disturb: the band's shortest route over it, or else the prefix itself. */
export function regionOf(trie: BinaryTrie, { low }: Band, { address, length }: Prefix): Prefix {
  let { node } = trie.root;
  let depth = 0;
  for (; depth < length && (depth < low || trie.hopAt(node) === NO_ROUTE); depth++) {
    node = trie.child(node, Number((address >> BigInt(trie.width - depth - 1)) & 1n));
  }
  return prefixOf(address, depth, trie.width);
}

/**
 * `counts[low][high]` is the number of leaves that pushing gives a band, found for all bands in one walk. A route with
 * none of the band above it gives one leaf, and each node with one of the band at or above it and one below adds another.
 */
export function leafCounts(trie: BinaryTrie): number[][] {
  const square = () => Array.from({ length: trie.width + 1 }, () => new Array<number>(trie.width + 1).fill(0));
  // Both by the length of the nearest route above, and then by the route's own or the shortest below.
  const [routes, forks, counts] = [square(), square(), square()];
  const visit = (node: number, depth: number, above: number): number => {
    if (node === NO_NODE) return Infinity;
    const isRoute = trie.hopAt(node) !== NO_ROUTE;
    if (isRoute) routes[above][depth]++;
    const nearest = isRoute ? depth : above;
    const below = Math.min(
      visit(trie.child(node, 0), depth + 1, nearest),
      visit(trie.child(node, 1), depth + 1, nearest),
    );
    if (below < Infinity) forks[nearest][below]++;
    return isRoute ? depth : below;
  };
  visit(trie.root.node, 0, 0);
  for (let low = 1; low <= trie.width; low++) {
    for (let high = low; high <= trie.width; high++) {
      counts[low][high] = counts[low][high - 1];
      for (let above = 0; above < high; above++) counts[low][high] += (above < low ? routes : forks)[above][high];
    }
  }
  return counts;
}

/** The cheapest way to cut lengths 1 to `longest` into `count` bands, or one a length if that is fewer. Longest first. */
export function bestBands(longest: number, count: number, costOf: (band: Band) => number): Band[] {
  // By the last length covered, with as many bands as there have been rounds.
  let best = Array.from({ length: longest + 1 }, (_, high) => ({ cost: high ? Infinity : 0, bands: [] as Band[] }));
  for (let round = 0; round < Math.min(count, longest); round++) {
    best = best.map((_, high, fewer) => {
      let winner = { cost: Infinity, bands: [] as Band[] };
      for (let low = 1; low <= high; low++) {
        const cost = fewer[low - 1].cost + costOf({ low, high });
        if (cost < winner.cost) winner = { cost, bands: [{ low, high }, ...fewer[low - 1].bands] };
      }
      return winner;
    });
  }
  return best[longest].bands;
}
