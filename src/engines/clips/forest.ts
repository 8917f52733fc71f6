import { HostRam } from '../shared/host-ram.ts';

export const KEYS_IN_LEAF = 4;
export const KEYS_IN_BRANCH = 2;

/** A key with what a match gives. Both flags are false in a place that is not used. */
export interface Item {
  readonly key: bigint;
  readonly marker: boolean;
  readonly route: boolean;
  readonly id: number;
}

export interface NodeWord {
  readonly items: readonly Item[];
  /** Addresses in the next stage. A leaf has none. */
  readonly children: readonly number[];
}

/** Where a search starts. A tree of fewer `levels` than the pipeline has stages skips the first ones. */
export interface TreeRoot {
  readonly levels: number;
  readonly address: number;
}

/** The tree for searches that nothing has given a root. Its root is always at address 0. */
export const FIXED_TREE = -1;

interface Node {
  readonly items: Item[];
  readonly children: Node[];
  readonly height: number;
  /** Absent while it is being changed. */
  address?: number;
}

const isOverfull = ({ items, height }: Node) => items.length > (height === 0 ? KEYS_IN_LEAF : KEYS_IN_BRANCH);
const capacityOf = (height: number) => (KEYS_IN_LEAF + 1) * (KEYS_IN_BRANCH + 1) ** height - 1;
const lastItem = (node: Node): Item =>
  node.height === 0 ? node.items[node.items.length - 1] : lastItem(node.children[node.items.length]);

/** A tree of the given height over sorted items, with as few children at each node as will hold them. */
function build(items: Item[], height: number): Node {
  if (height === 0) return { items, children: [], height };
  const parts = items.length > 2 * capacityOf(height - 1) + 1 ? 3 : 2;
  const cuts = Array.from({ length: parts + 1 }, (_, i) => Math.floor((i * (items.length + 1)) / parts) - 1);
  return {
    items: cuts.slice(1, -1).map((cut) => items[cut]),
    children: cuts.slice(1).map((cut, i) => build(items.slice(cuts[i] + 1, cut), height - 1)),
    height,
  };
}

/** Many 2-3 trees in one pipeline. Their leaves hold up to four keys, and are all in its last stage. */
export class Forest {
  private readonly levels: HostRam<NodeWord>[] = [];
  private readonly roots = new Map<number, Node>();

  constructor(trees: ReadonlyMap<number, Item[]>) {
    for (const [tree, items] of trees) {
      let height = 0;
      while (capacityOf(height) < items.length) height++;
      items.sort((a, b) => (a.key < b.key ? -1 : 1));
      this.setRoot(tree, build(items, height));
    }
  }

  /** The levels of the tallest tree that it has held. */
  get stages(): number {
    return this.levels.length;
  }

  /** The stage that holds the nodes of a height. */
  level(height: number): HostRam<NodeWord> {
    while (this.levels.length <= height) this.levels.push(new HostRam(1, 1));
    return this.levels[height];
  }

  rootOf(tree: number): TreeRoot {
    const root = this.roots.get(tree);
    return { levels: (root?.height ?? -1) + 1, address: root?.address ?? 0 };
  }

  /** Searches the stored words. */
  search({ levels, address }: TreeRoot, key: bigint): Item | undefined {
    for (let height = levels - 1; height >= 0; height--) {
      const { items = [], children = [] } = this.levels[height].words[address] ?? {};
      const match = items.find((item) => item.key === key);
      if (match) return match;
      address = children[items.filter((item) => item.key < key).length];
    }
    return undefined;
  }

  /** Inserts or replaces the item of a key, or with none deletes it. */
  set(tree: number, key: bigint, item: Item | undefined): void {
    let root = this.roots.get(tree) ?? build([], 0);
    this.edit(root, key, item);
    if (isOverfull(root)) {
      root = { items: [], children: [root], height: root.height + 1 };
      this.mend(root, 0);
    }
    this.setRoot(tree, root.items.length > 0 ? root : root.children[0]);
  }

  private edit(node: Node, key: bigint, item: Item | undefined): void {
    const { items, children } = this.unplace(node);
    const at = items.filter((held) => held.key < key).length;
    const isHere = items[at]?.key === key;
    if (node.height === 0 || (isHere && item)) {
      items.splice(at, Number(isHere), ...(item ? [item] : []));
      return;
    }
    // A key of a branch gives way to the one before it, which is in a leaf.
    if (isHere) items[at] = lastItem(children[at]);
    this.edit(children[at], isHere ? items[at].key : key, item);
    this.mend(node, at);
  }

  /** Merges an empty child with its neighbour, and splits one that is too full. */
  private mend({ items, children }: Node, at: number): void {
    if (children[at].items.length === 0) {
      at = Math.max(0, at - 1);
      const [left, right] = [children[at], ...children.splice(at + 1, 1)].map((child) => this.unplace(child));
      left.items.push(...items.splice(at, 1), ...right.items);
      left.children.push(...right.children);
    }
    const child = children[at];
    if (!isOverfull(child)) return;
    const kept = child.items.length >> 1;
    const [middle, ...upper] = child.items.splice(kept);
    items.splice(at, 0, middle);
    children.splice(at + 1, 0, { items: upper, children: child.children.splice(kept + 1), height: child.height });
  }

  private unplace(node: Node): Node {
    if (node.address) this.level(node.height).release(node.address);
    node.address = undefined;
    return node;
  }

  private setRoot(tree: number, root: Node | undefined): void {
    if (root) {
      this.roots.set(tree, root);
      this.place(root, tree === FIXED_TREE);
    } else this.roots.delete(tree);
  }

  private place(node: Node, isFixed = false): number {
    if (node.address !== undefined) return node.address;
    const ram = this.level(node.height);
    node.address = isFixed ? 0 : ram.allocate();
    ram.write(node.address, { items: [...node.items], children: node.children.map((child) => this.place(child)) });
    return node.address;
  }
}
