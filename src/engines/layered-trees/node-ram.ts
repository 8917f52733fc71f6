import type { Route } from '../../routes/table.ts';
import { HostRam } from '../shared/host-ram.ts';
import type { TreeNode } from '../shared/prefix-b-tree.ts';

export interface NodeWord {
  readonly keys: readonly Route[];
  /** The address of the first child. A leaf has none. */
  readonly base?: number;
}

/** A leaf without keys, which is the root of every empty layer. */
export const EMPTY_ROOT = 0;

export interface Block {
  readonly ram: NodeRam;
  readonly base: number;
  readonly size: number;
}

export interface Place {
  readonly ram: NodeRam;
  readonly address: number;
  readonly children?: Block;
}

/** Nodes in blocks of any size, so that the children of one node lie side by side. */
export class NodeRam {
  readonly host = new HostRam<NodeWord>();
  private readonly released = new Map<number, Block[]>();

  constructor(holdsRoots: boolean) {
    if (holdsRoots) this.host.write(this.host.allocate(), { keys: [] });
  }

  allocate(size: number): Block {
    const fresh = () => Array.from({ length: size }, () => this.host.allocate())[0];
    return this.released.get(size)?.pop() ?? { ram: this, base: fresh(), size };
  }

  release(block: Block): void {
    const blocks = this.released.get(block.size) ?? [];
    blocks.push(block);
    this.released.set(block.size, blocks);
  }
}

/** Writes what has changed or moved, children first. A family that changes size moves to a new block. */
export function storeNode(
  node: TreeNode<Place>,
  address: number,
  level: number,
  ramAt: (level: number) => NodeRam,
): void {
  const ram = ramAt(level);
  if (!node.isStale && node.place?.ram === ram && node.place.address === address) return;
  let children = node.place?.children;
  if (node.children.length > 0) {
    const old = children;
    if (children?.size !== node.children.length || children.ram !== ramAt(level + 1)) {
      children = ramAt(level + 1).allocate(node.children.length);
      old?.ram.release(old);
    }
    for (const [i, child] of node.children.entries()) storeNode(child, children.base + i, level + 1, ramAt);
  }
  ram.host.write(address, { keys: [...node.keys], base: children?.base });
  node.isStale = false;
  node.place = { ram, address, children };
}
