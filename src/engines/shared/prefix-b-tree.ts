import { lastAddress } from '../../routes/prefix.ts';
import type { Prefix, Route } from '../../routes/table.ts';

export interface TreeNode<P> {
  readonly keys: Route[];
  /** None in a leaf. */
  readonly children: TreeNode<P>[];
  /** It, or a node below it, has changed since its owner last cleared this. */
  isStale: boolean;
  /** Where its owner keeps it. */
  place?: P;
}

const nodeOf = <P>(keys: Route[], children: TreeNode<P>[]): TreeNode<P> => ({ keys, children, isStale: true });

/** The keys of a node that start below an address. */
export function keysBelow(keys: readonly Route[], address: bigint): number {
  let count = keys.length;
  while (count > 0 && keys[count - 1].address >= address) count--;
  return count;
}

/** A B-tree of disjoint prefixes; of order 3, a 2-3 tree. Nodes borrow or merge only when they run empty. */
export class PrefixBTree<P> {
  /** A leaf without keys when the tree is empty. */
  root = nodeOf<P>([], []);
  height = 1;
  /** Nodes that have left the tree, for the owner to take. */
  readonly dropped: TreeNode<P>[] = [];

  constructor(
    private readonly order: number,
    private readonly width: number,
  ) {}

  /** Some key that has an address from `first` to `last`. */
  overlapping(first: bigint, last: bigint): Route | undefined {
    if (first > last) return undefined;
    for (let node: TreeNode<P> | undefined = this.root; node; ) {
      const below = keysBelow(node.keys, last + 1n);
      if (below > 0 && lastAddress(node.keys[below - 1], this.width) >= first) return node.keys[below - 1];
      node = node.children[below];
    }
    return undefined;
  }

  /** A node that overflows keeps `kept` keys. */
  insert(route: Route, kept = this.order >> 1): void {
    const split = (parent: TreeNode<P>, at: number) => {
      const { keys, children } = parent.children[at];
      if (keys.length < this.order) return;
      parent.children.splice(at + 1, 0, nodeOf(keys.splice(kept + 1), children.splice(kept + 1)));
      parent.keys.splice(at, 0, ...keys.splice(kept));
    };
    const descend = (node: TreeNode<P>) => {
      node.isStale = true;
      const at = keysBelow(node.keys, route.address);
      if (node.children.length === 0) node.keys.splice(at, 0, route);
      else {
        descend(node.children[at]);
        split(node, at);
      }
    };
    descend(this.root);
    if (this.root.keys.length < this.order) return;
    this.root = nodeOf([], [this.root]);
    this.height++;
    split(this.root, 0);
  }

  /** `route` takes the slot of a key, and must lie between that key's neighbours. */
  replace({ address }: Prefix, route: Route): void {
    for (let node = this.root; ; ) {
      node.isStale = true;
      const at = keysBelow(node.keys, address);
      if (node.keys[at]?.address === address) {
        node.keys[at] = route;
        return;
      }
      node = node.children[at];
    }
  }

  remove({ address }: Prefix): void {
    this.removeFrom(this.root, address);
    if (this.root.keys.length > 0 || this.height === 1) return;
    this.dropped.push(this.root);
    this.root = this.root.children[0];
    this.height--;
  }

  private removeFrom(node: TreeNode<P>, address: bigint): void {
    node.isStale = true;
    const at = keysBelow(node.keys, address);
    if (node.children.length === 0) {
      node.keys.splice(at, 1);
      return;
    }
    const isHere = node.keys[at]?.address === address;
    if (isHere) {
      let leaf = node.children[at];
      while (leaf.children.length > 0) leaf = leaf.children[leaf.keys.length];
      node.keys[at] = leaf.keys[leaf.keys.length - 1];
    }
    this.removeFrom(node.children[at], isHere ? node.keys[at].address : address);
    if (node.children[at].keys.length === 0) this.refill(node, at);
  }

  /** Merges an empty child with a sibling, or moves one key over if the sibling has more. */
  private refill({ keys, children }: TreeNode<P>, empty: number): void {
    const at = Math.max(0, empty - 1);
    const [left, right] = [children[at], children[at + 1]];
    left.isStale = right.isStale = true;
    left.keys.push(keys[at], ...right.keys.splice(0));
    left.children.push(...right.children.splice(0));
    if (left.keys.length === 2) {
      keys.splice(at, 1);
      this.dropped.push(...children.splice(at + 1, 1));
      return;
    }
    const kept = empty === at ? 1 : left.keys.length - 2;
    right.keys.push(...left.keys.splice(kept + 1));
    right.children.push(...left.children.splice(kept + 1));
    [keys[at]] = left.keys.splice(kept);
  }
}
