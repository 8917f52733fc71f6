import type { Route } from '../../routes/table.ts';
import { HostRam } from '../shared/host-ram.ts';
import { PrefixBTree, type TreeNode } from '../shared/prefix-b-tree.ts';

export const BOTH_BANKS = 0b11;

/** A row of a level, with a bit for each bank that holds a part of the node. */
export interface Pointer {
  readonly row: number;
  readonly banks: number;
}

/** A 2-node. A 3-node is two of them in one row, with its middle pointer in both. */
export interface Half {
  readonly entry: Route;
  readonly left?: Pointer;
  readonly right?: Pointer;
}

/** The two banks for the nodes of one height. */
class Level {
  readonly banks = [new HostRam<Half>(), new HostRam<Half>()];
  private readonly rows = new HostRam<never>();
  /** The free bank of each row that holds one 2-node. */
  private readonly halfFree = new Map<number, number>();

  get depth(): number {
    return this.rows.depth;
  }

  allocate(keys: number): Pointer {
    if (keys === 2) return { row: this.rows.allocate(), banks: BOTH_BANKS };
    const [vacancy] = this.halfFree;
    if (vacancy) {
      this.halfFree.delete(vacancy[0]);
      return { row: vacancy[0], banks: vacancy[1] };
    }
    const row = this.rows.allocate();
    this.halfFree.set(row, 0b10);
    return { row, banks: 0b01 };
  }

  release({ row, banks }: Pointer): void {
    if (banks === BOTH_BANKS || this.halfFree.delete(row)) this.rows.release(row);
    else this.halfFree.set(row, banks);
  }
}

type Place = Pointer & { level: Level };

/** A 2-3 tree in its banks. Leaves have height 1 and stay in the last stage, so a new root moves no other node. */
export class TwoThreeTree {
  /** From the leaves up. */
  readonly levels: Level[] = [];
  /** One word. An empty tree has height 0. */
  readonly root = new HostRam<{ height: number; pointer?: Pointer }>();
  readonly tree: PrefixBTree<Place>;

  constructor(entries: readonly Route[], width: number) {
    this.tree = new PrefixBTree(3, width);
    for (const entry of entries) this.tree.insert(entry);
    this.store();
  }

  level(height: number): Level {
    this.levels[height - 1] ??= new Level();
    return this.levels[height - 1];
  }

  /** Brings the banks up to date with the tree. */
  store(): void {
    const { root, height, dropped } = this.tree;
    for (const { place } of dropped.splice(0)) place?.level.release(place);
    const pointer = this.storeNode(root, height);
    this.root.write(0, { height: pointer ? height : 0, pointer });
  }

  private storeNode(node: TreeNode<Place>, height: number): Place | undefined {
    if (!node.isStale) return node.place;
    node.isStale = false;
    const { keys, place: old } = node;
    const pointers = node.children.map((child) => this.storeNode(child, height - 1));
    if (old && keys.length !== (old.banks === BOTH_BANKS ? 2 : 1)) {
      old.level.release(old);
      node.place = undefined;
    }
    if (keys.length === 0) return undefined;
    const level = this.level(height);
    node.place ??= { ...level.allocate(keys.length), level };
    const { row, banks } = node.place;
    for (const [i, entry] of keys.entries()) {
      level.banks[banks === 0b10 ? 1 : i].write(row, { entry, left: pointers[i], right: pointers[i + 1] });
    }
    return node.place;
  }
}
