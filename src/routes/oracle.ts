import { NO_ROUTE, type RoutingTable, type Update } from './table.ts';

/** A node is three numbers: its children for 0 and 1 (zero for none, as the root is no one's child), then its hop. */
const HOP = 2;
const NODE_SIZE = 3;

/** Longest-prefix match by walking one bit at a time. It shares no code with any engine, so it can judge them. */
export class Oracle {
  private readonly width: number;
  private nodes = Int32Array.of(0, 0, NO_ROUTE);
  private used = NODE_SIZE;

  constructor(table: Pick<RoutingTable, 'width' | 'routes'>) {
    this.width = table.width;
    for (const route of table.routes) this.apply(route);
  }

  /** The index in the table's `hops` of the longest prefix that covers `address`, or NO_ROUTE. */
  lookup(address: bigint): number {
    const { nodes, width } = this;
    let best = nodes[HOP];
    for (let position = width - 1, node = 0; position >= 0; ) {
      const word = wordAt(address, position);
      for (const last = position & ~31; position >= last; position--) {
        node = nodes[node + ((word >>> position) & 1)];
        if (node === 0) return best;
        if (nodes[node + HOP] !== NO_ROUTE) best = nodes[node + HOP];
      }
    }
    return best;
  }

  /** Announces a route, or withdraws it when its hop is NO_ROUTE. Withdrawing an absent route changes nothing. */
  apply({ address, length, hop }: Update): void {
    const { width } = this;
    let node = 0;
    for (let position = width - 1, word = 0; position >= width - length; position--) {
      if (position === width - 1 || position % 32 === 31) word = wordAt(address, position);
      const link = node + ((word >>> position) & 1);
      node = this.nodes[link] || this.addChild(link);
    }
    this.nodes[node + HOP] = hop;
  }

  private addChild(link: number): number {
    if (this.used === this.nodes.length) {
      const grown = new Int32Array(2 * this.used);
      grown.set(this.nodes);
      this.nodes = grown;
    }
    const child = this.used;
    this.used += NODE_SIZE;
    this.nodes[child + HOP] = NO_ROUTE;
    this.nodes[link] = child;
    return child;
  }
}

/** The aligned 32 bits that hold bit `position`. A shift of the result by `position` counts modulo 32. */
function wordAt(address: bigint, position: number): number {
  return Number(BigInt.asUintN(32, position < 32 ? address : address >> BigInt(position & ~31)));
}
