import { prefixOf } from '../../routes/prefix.ts';
import { NO_ROUTE, type Prefix, type Route, type RoutingTable, type Update } from '../../routes/table.ts';
import type { Band } from '../shared/band.ts';
import { bitsAt, expand } from '../shared/expansion.ts';
import { HostRam, noRoom } from '../shared/host-ram.ts';
import { PrefixBTree } from '../shared/prefix-b-tree.ts';
import { RowIndex } from '../shared/rows.ts';
import { applyToLayers, leastOrder, peel } from './layers.ts';
import { type Block, EMPTY_ROOT, NodeRam, type Place, storeNode } from './node-ram.ts';
import { OneLevelPush } from './push.ts';

export interface Plan {
  width: number;
  segmentBits: number;
  /** Longest first. Each is layered by itself. */
  bands: readonly Band[];
  /** One order and one RAM for all nodes, or else a RAM for each level of a layer, and the least order for `height`. */
  nodes: { order: number } | { height: number };
  push: boolean;
  controlled: boolean;
}

/** One layer of one band, in all segments. */
export interface Layer {
  readonly order: number;
  /** By level, from the roots. */
  readonly rams: NodeRam[];
  /** By segment. */
  readonly roots: HostRam<number>;
  readonly trees: Map<number, { tree: PrefixBTree<Place>; root: Block }>;
  /** Its keys before any update. */
  readonly keys: number;
}

/** The layers of one band of lengths. */
export class LayerGroup {
  readonly layers: Layer[] = [];
  private readonly push: OneLevelPush | undefined;

  /** `shared` is the RAM for all nodes, if there is only one. */
  constructor(
    readonly band: Band,
    routes: readonly Route[],
    private readonly plan: Plan,
    hops: RowIndex,
    private readonly shared?: NodeRam,
  ) {
    this.push = plan.push ? new OneLevelPush(hops, band, plan.width) : undefined;
    const entries = routes.flatMap((route) => this.push?.pushed(route) ?? route);
    for (const [index, keys] of peel(entries, plan.width).entries()) {
      const counts = new Uint32Array(2 ** plan.segmentBits);
      const fullest = keys.reduce((most, key) => Math.max(most, ++counts[this.segmentOf(key)]), 0);
      const { order, trees } = this.layerAt(index, keys.length, fullest);
      for (const key of keys)
        this.treeAt(index, this.segmentOf(key)).insert(key, plan.controlled ? order - 2 : undefined);
      for (const segment of trees.keys()) this.store(index, segment);
    }
  }

  layerAt(index: number, keys = 0, fullest = 0): Layer {
    const { nodes } = this.plan;
    const order = 'order' in nodes ? nodes.order : leastOrder(fullest, nodes.height);
    this.layers[index] ??= { order, rams: [], roots: new HostRam(), trees: new Map(), keys };
    return this.layers[index];
  }

  ramAt(index: number, level: number): NodeRam {
    const { rams } = this.layerAt(index);
    rams[level] ??= this.shared ?? new NodeRam(level === 0);
    return rams[level];
  }

  /** The trees of a segment, from layer 0. */
  treesOf(segment: number): PrefixBTree<Place>[] {
    return this.layers.flatMap(({ trees }) => trees.get(segment)?.tree ?? []);
  }

  apply(update: Update): void {
    const segment = this.segmentOf(update);
    for (const change of this.push?.around(update) ?? [update]) {
      const stack = { trees: this.treesOf(segment), treeAt: (index: number) => this.treeAt(index, segment) };
      applyToLayers(stack, change, this.plan.width);
    }
    for (const index of this.layers.keys()) this.store(index, segment);
  }

  private segmentOf({ address }: Prefix): number {
    return bitsAt(address, this.plan.width, 0, this.plan.segmentBits);
  }

  private treeAt(index: number, segment: number): PrefixBTree<Place> {
    const { order, trees } = this.layers[index] ?? this.layerAt(index);
    const held = trees.get(segment) ?? {
      tree: new PrefixBTree<Place>(order, this.plan.width),
      root: this.ramAt(index, 0).allocate(1),
    };
    trees.set(segment, held);
    return held.tree;
  }

  private store(index: number, segment: number): void {
    const { trees, roots } = this.layers[index];
    const held = trees.get(segment);
    if (!held) return;
    const { tree, root } = held;
    for (const { place } of tree.dropped.splice(0)) place?.children?.ram.release(place.children);
    const isEmpty = tree.root.keys.length === 0;
    if (isEmpty) {
      trees.delete(segment);
      root.ram.release(root);
    } else storeNode(tree.root, root.base, 0, (level) => this.ramAt(index, level));
    roots.write(segment, isEmpty ? EMPTY_ROOT : root.base);
  }
}

/** The host's copy of the segment table and of every tree. */
export class LayeredTable {
  readonly groups: LayerGroup[];
  /** By segment: the longest route that covers all of it. */
  readonly defaults = new HostRam<number>();
  /** Holds every node of the loop form. */
  readonly nodes = new NodeRam(true);
  /** The original routes, with hops for rows. Without the push, only the short ones are needed. */
  private readonly hops: RowIndex;

  constructor(
    { routes }: RoutingTable,
    readonly plan: Plan,
  ) {
    this.hops = new RowIndex(plan.width);
    for (const route of routes) this.note(route);
    for (const route of routes) if (route.length <= plan.segmentBits) this.refreshDefaults(route);
    const shared = 'order' in plan.nodes ? this.nodes : undefined;
    this.groups = plan.bands.map((band) => {
      const own = routes.filter(({ length }) => band.low <= length && length <= band.high);
      return new LayerGroup(band, own, plan, this.hops, shared);
    });
  }

  apply(update: Update): void {
    const group = this.groups.find(({ band }) => band.low <= update.length && update.length <= band.high);
    if (!group && update.length > this.plan.segmentBits) throw noRoom('the keys');
    this.note(update);
    if (group) group.apply(update);
    else this.refreshDefaults(update);
  }

  private note(route: Update): void {
    if (this.plan.push || route.length <= this.plan.segmentBits) this.hops.set(route, route.hop);
  }

  private refreshDefaults(changed: Prefix): void {
    const { width, segmentBits } = this.plan;
    for (const segment of expand(changed, width, 0, segmentBits)) {
      const address = BigInt(segment) << BigInt(width - segmentBits);
      let hop = NO_ROUTE;
      for (let length = segmentBits; length >= 0 && hop === NO_ROUTE; length--) {
        hop = this.hops.rowOf(prefixOf(address, length, width));
      }
      this.defaults.write(segment, hop);
    }
  }
}
