import { NO_ROUTE, type RoutingTable, type Update } from '../../routes/table.ts';
import { hopCode, hopOfCode } from '../engine.ts';
import { BinaryTrie } from '../shared/binary-trie.ts';
import { HostRam } from '../shared/host-ram.ts';

/** Children are indices in the neighbour's RAM, and 0 is none. */
export interface TorusNode {
  readonly south: number;
  readonly east: number;
  readonly hop: number;
}

/** Processing elements are numbered row by row. */
export interface Place {
  readonly element: number;
  readonly index: number;
}

export interface NodeWrite extends Place {
  readonly node: TorusNode;
  /** Whether a lookup can reach the node already. */
  readonly isLive: boolean;
}

const EMPTY: TorusNode = { south: 0, east: 0, hop: hopCode(NO_ROUTE) };
const SIDES = ['south', 'east'] as const;

/** The element that an address bit leads to. */
export function neighbour(element: number, bit: number, size: number): number {
  return bit ? element - (element % size) + ((element + 1) % size) : (element + size) % size ** 2;
}

/** Resolvers are numbered along the north edge, and then down the west edge. */
export const resolverOf = (partition: number, size: number): number => partition % (2 * size);
export const elementBehind = (resolver: number, size: number): number =>
  resolver < size ? resolver : (resolver - size) * size;

/** A binary trie laid over the torus: the host's copy of every element's RAM. */
export class TorusTrie {
  readonly width: number;
  readonly rams: HostRam<TorusNode>[];
  /** By partition. They never move, so the selectors hold them as constants. */
  readonly roots: Place[];
  /** Routes that end within the partition bits. The roots under them hold the longest. */
  private readonly short: BinaryTrie;
  private writes: NodeWrite[] | undefined;

  constructor(
    { width, routes }: RoutingTable,
    readonly size: number,
    readonly partitionBits: number,
  ) {
    this.width = width;
    this.short = new BinaryTrie({ width, routes: [] });
    this.rams = Array.from({ length: size ** 2 }, () => new HostRam(1, 1));
    this.roots = Array.from({ length: 2 ** partitionBits }, (_, partition) =>
      this.create(elementBehind(resolverOf(partition, size), size), EMPTY),
    );
    for (const route of routes) this.change(route);
  }

  get nodes(): number {
    return this.rams.reduce((sum, ram) => sum + ram.blocksInUse - 1, 0);
  }

  /** The answer, and the number of elements that the lookup visits. */
  lookup(address: number): { hop: number; visits: number } {
    const path = this.path(address, this.width);
    const hop = path.reduce((best, place) => this.at(place).hop || best, hopCode(NO_ROUTE));
    return { hop: hopOfCode(hop), visits: path.length };
  }

  /** Returns the writes, children before the pointer that reaches them. */
  apply(update: Update): NodeWrite[] {
    this.writes = [];
    this.change(update);
    return this.writes;
  }

  private change(update: Update): void {
    const { length, hop } = update;
    const address = Number(update.address);
    if (length <= this.partitionBits) {
      this.pushIntoRoots(update);
      return;
    }
    const path = this.path(address, length);
    const depth = this.partitionBits + path.length - 1;
    const last = path[path.length - 1];
    if (depth === length && hop === NO_ROUTE) this.prune(path, address);
    else if (depth === length) this.edit(last, 'hop', hopCode(hop));
    else if (hop !== NO_ROUTE) {
      const grow = (parent: number, at: number): number => {
        const element = neighbour(parent, this.bit(address, at - 1), this.size);
        const own = at === length ? { hop: hopCode(hop) } : { [SIDES[this.bit(address, at)]]: grow(element, at + 1) };
        return this.create(element, { ...EMPTY, ...own }).index;
      };
      this.edit(last, SIDES[this.bit(address, depth)], grow(last.element, depth + 1));
    }
  }

  private pushIntoRoots(update: Update): void {
    const { short, partitionBits } = this;
    short.apply(update);
    for (const [partition, root] of this.roots.entries()) {
      this.edit(root, 'hop', hopCode(short.descend(short.root, partition, partitionBits).hop));
    }
  }

  /** Withdraws the route of the path's last node, and frees the nodes that led to it alone. */
  private prune(path: readonly Place[], address: number): void {
    let field: keyof TorusNode = 'hop';
    let step = path.length - 1;
    for (; step > 0; step--) {
      const rest: TorusNode = { ...this.at(path[step]), [field]: 0 };
      if (rest.south || rest.east || rest.hop) break;
      this.rams[path[step].element].release(path[step].index);
      field = SIDES[this.bit(address, this.partitionBits + step - 1)];
    }
    this.edit(path[step], field, 0);
  }

  /** The nodes that exist along an address's first `length` bits. */
  private path(address: number, length: number): Place[] {
    const path = [this.roots[Math.floor(address / 2 ** (this.width - this.partitionBits))]];
    for (let depth = this.partitionBits; depth < length; depth++) {
      const [here, bit] = [path[path.length - 1], this.bit(address, depth)];
      const index = this.at(here)[SIDES[bit]];
      if (index === 0) break;
      path.push({ element: neighbour(here.element, bit, this.size), index });
    }
    return path;
  }

  private bit(address: number, depth: number): number {
    return (address >>> (this.width - 1 - depth)) & 1;
  }

  private at({ element, index }: Place): TorusNode {
    return this.rams[element].words[index] ?? EMPTY;
  }

  private create(element: number, node: TorusNode): Place {
    const place = { element, index: this.rams[element].allocate() };
    this.write(place, node, false);
    return place;
  }

  private edit(place: Place, field: keyof TorusNode, value: number): void {
    if (this.at(place)[field] !== value) this.write(place, { ...this.at(place), [field]: value }, true);
  }

  private write(place: Place, node: TorusNode, isLive: boolean): void {
    this.rams[place.element].write(place.index, node);
    this.writes?.push({ ...place, node, isLive });
  }
}
