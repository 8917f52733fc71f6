import { prefixBits } from '../../routes/prefix.ts';
import { NO_ROUTE, type Prefix, type RoutingTable, type Update } from '../../routes/table.ts';

/** A node with no children and no route, which stands for all that the trie lacks. */
export const NO_NODE = 0;
const ROOT = 1;

/** A place in the address space: its node or NO_NODE, and the longest route at or above it. */
export interface Slot {
  readonly node: number;
  readonly hop: number;
}

/**
 * The host's copy of a table, one bit a level. Every leaf but the root holds a route.
 *
 * Walking it by slots pushes leaves: a slot that `isLeaf` has one answer for all its addresses.
 */
export class BinaryTrie {
  readonly width: number;
  private readonly children = [NO_NODE, NO_NODE, NO_NODE, NO_NODE];
  private readonly hops = [NO_ROUTE, NO_ROUTE];

  constructor({ width, routes }: Pick<RoutingTable, 'width' | 'routes'>) {
    this.width = width;
    for (const route of routes) this.apply(route);
  }

  get root(): Slot {
    return { node: ROOT, hop: this.hops[ROOT] };
  }

  child(node: number, bit: number): number {
    return this.children[2 * node + bit];
  }

  /** The route of the node's own prefix, or NO_ROUTE. */
  hopAt(node: number): number {
    return this.hops[node];
  }

  isLeaf(node: number): boolean {
    return this.child(node, 0) === NO_NODE && this.child(node, 1) === NO_NODE;
  }

  /** The slot that the `count` bits of `bits` lead to. */
  descend({ node, hop }: Slot, bits: number, count = 1): Slot {
    for (let position = count - 1; position >= 0 && node !== NO_NODE; position--) {
      node = this.child(node, (bits >>> position) & 1);
      if (this.hops[node] !== NO_ROUTE) hop = this.hops[node];
    }
    return { node, hop };
  }

  /** With `shortest`, routes of fewer bits than that are left out of the slot's hop. */
  slotAt(prefix: Prefix, shortest = 0): Slot {
    const digits = prefixBits(prefix, this.width);
    let slot = this.root;
    for (let depth = 0; ; depth++) {
      if (depth < shortest) slot = { node: slot.node, hop: NO_ROUTE };
      if (depth === prefix.length) return slot;
      slot = this.descend(slot, digits[depth] === '1' ? 1 : 0);
    }
  }

  /** For each depth, the nodes that have a child. Leaf pushing gives each of them two. */
  branchesByDepth(): number[] {
    const counts: number[] = new Array(this.width).fill(0);
    const visit = (node: number, depth: number) => {
      if (this.isLeaf(node)) return;
      counts[depth]++;
      for (const bit of [0, 1]) visit(this.child(node, bit), depth + 1);
    };
    visit(ROOT, 0);
    return counts;
  }

  /** Announces or withdraws a route, and returns the hop that its prefix had before. */
  apply(update: Update): number {
    const { children, hops } = this;
    const links: number[] = [];
    let node = ROOT;
    for (const digit of prefixBits(update, this.width)) {
      const link = 2 * node + (digit === '1' ? 1 : 0);
      if (children[link] === NO_NODE) {
        children[link] = hops.push(NO_ROUTE) - 1;
        children.push(NO_NODE, NO_NODE);
      }
      links.push(link);
      node = children[link];
    }
    const before = hops[node];
    hops[node] = update.hop;
    for (const link of links.reverse()) {
      if (hops[children[link]] !== NO_ROUTE || !this.isLeaf(children[link])) break;
      children[link] = NO_NODE;
    }
    return before;
  }
}
