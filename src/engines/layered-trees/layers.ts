import { comparePrefixes, covers, lastAddress } from '../../routes/prefix.ts';
import { NO_ROUTE, type Route, type Update } from '../../routes/table.ts';
import type { PrefixBTree } from '../shared/prefix-b-tree.ts';

/** Layer 0 has the routes that enclose no other, layer 1 those that enclose only such, and so on. Each is in order. */
export function peel(routes: readonly Route[], width: number): Route[][] {
  const layers: Route[][] = [];
  const unenclosed: { address: bigint; layer: number }[] = [];
  for (const route of routes.toSorted(comparePrefixes).reverse()) {
    let layer = 0;
    for (let next = unenclosed.at(-1); next && covers(route, next.address, width); next = unenclosed.at(-1)) {
      layer = Math.max(layer, next.layer + 1);
      unenclosed.pop();
    }
    unenclosed.push({ address: route.address, layer });
    layers[layer] ??= [];
    layers[layer].push(route);
  }
  return layers.map((layer) => layer.reverse());
}

/** The least order at which a controlled build puts so many keys into `height` levels. */
export function leastOrder(keys: number, height: number): number {
  const capacity = (order: number, levels: number): number =>
    levels === 0 ? 0 : (order - 1) ** levels + capacity(order, levels - 1);
  let order = 3;
  while (capacity(order, height) < keys) order++;
  return order;
}

/** The trees of one segment, from layer 0. `treeAt` makes one where there is none yet. */
interface Stack<P> {
  readonly trees: readonly PrefixBTree<P>[];
  treeAt(layer: number): PrefixBTree<P>;
}

/** A route that encloses a key goes up a layer. One that a key encloses takes its slot, and the key goes up. */
function announce<P>(stack: Stack<P>, announced: Route, width: number): void {
  for (let layer = 0, route = announced; ; layer++) {
    const tree = stack.treeAt(layer);
    const key = tree.overlapping(route.address, lastAddress(route, width));
    if (!key) {
      tree.insert(route);
      return;
    }
    if (key.length > route.length) continue;
    tree.replace(key, route);
    if (key.length === route.length) return;
    route = key;
  }
}

/** The route above a key that leaves drops into its slot, unless it encloses another key of that layer. */
function withdraw<P>({ trees }: Stack<P>, withdrawn: Update, width: number): void {
  const isWithdrawn = (key?: Route) => key !== undefined && comparePrefixes(key, withdrawn) === 0;
  let layer = trees.findIndex((tree) => isWithdrawn(tree.overlapping(withdrawn.address, withdrawn.address)));
  if (layer < 0) return;
  for (let key = withdrawn; ; layer++) {
    const tree = trees[layer];
    const above = trees.at(layer + 1)?.overlapping(key.address, key.address);
    if (
      !above ||
      tree.overlapping(above.address, key.address - 1n) ||
      tree.overlapping(lastAddress(key, width) + 1n, lastAddress(above, width))
    ) {
      tree.remove(key);
      return;
    }
    tree.replace(key, above);
    key = above;
  }
}

export function applyToLayers<P>(stack: Stack<P>, update: Update, width: number): void {
  (update.hop === NO_ROUTE ? withdraw : announce)(stack, update, width);
}
