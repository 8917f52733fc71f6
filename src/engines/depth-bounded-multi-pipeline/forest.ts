import { covers, prefixOf } from '../../routes/prefix.ts';
import { NO_ROUTE, type Prefix, type RoutingTable, type Update } from '../../routes/table.ts';
import { sum } from '../../support/lists.ts';
import { hopCode, hopOfCode } from '../engine.ts';
import { BinaryTrie } from '../shared/binary-trie.ts';
import { bitsAt, expand } from '../shared/expansion.ts';
import { HostRam } from '../shared/host-ram.ts';
import { mapToStages, shareLeaves } from './mapping.ts';
import { type Bounds, type Node, newNode, partition, type Root, UNPLACED } from './partition.ts';
import { RootIndex } from './root-index.ts';

export interface NodeWord {
  readonly hop: number;
  /** A distance of 0 is no child. */
  readonly children: readonly { readonly distance: number; readonly address: number }[];
}

const NO_CHILD = { distance: 0, address: 0 };
const nodesIn = (stages: readonly HostRam<NodeWord>[]) => stages.reduce((sum, ram) => sum + ram.blocksInUse, 0);

function leavesUnder(node: Node | undefined): number {
  if (!node) return 0;
  return node.height === 0 ? 1 : leavesUnder(node.children[0]) + leavesUnder(node.children[1]);
}

function indexOfLeast(values: readonly number[]): number {
  return values.indexOf(Math.min(...values));
}

/** The subtries in their pipelines, and the index to them. */
export class Forest {
  readonly pipelines: HostRam<NodeWord>[][];
  readonly index: RootIndex;
  /** As first built: trie nodes dealt to each pipeline, and leaves before and after leaf reduction. */
  readonly census: { dealt: number[]; leaves: number; storedLeaves: number };
  readonly usage = { lookups: 0, reads: 0, mostReads: 0 };
  private readonly trie: BinaryTrie;
  /** By pipeline and hop. Absent without leaf reduction. */
  private readonly leaves: Map<number, Node>[] | undefined;

  constructor(
    table: RoutingTable,
    private readonly bounds: Bounds,
    reducesLeaves: boolean,
  ) {
    this.trie = new BinaryTrie(table);
    const { top, deep, sizes } = partition(this.trie, bounds);
    const roots = [...top, ...deep];
    const leaves = sum(roots.map(({ node }) => leavesUnder(node)));
    this.leaves = reducesLeaves ? shareLeaves(roots, bounds.pipelines) : undefined;
    const storedLeaves = this.leaves ? sum(this.leaves.map(({ size }) => size)) : leaves;
    this.census = { dealt: sizes, leaves, storedLeaves };
    this.pipelines = sizes.map(() => Array.from({ length: bounds.heightBound + 1 }, () => new HostRam()));
    for (const pipeline of sizes.keys()) {
      const mine = roots.flatMap(({ node }) => (node?.pipeline === pipeline ? [node] : []));
      const mapped = mapToStages(mine, bounds.heightBound + 1);
      for (const [stage, nodes] of [...mapped.entries()].reverse()) for (const node of nodes) this.store(node, stage);
    }
    this.index = new RootIndex(table.width, bounds.stride, top, deep);
  }

  lookup(address: bigint): number {
    const { index, usage } = this;
    const { width } = this.trie;
    const row = index.rowOf({ address, length: width });
    const start = row === undefined ? index.topStarts.words[index.topOf(address)] : index.deepStarts.words[row];
    const { pipeline = 0, depth = 0 } = start ?? {};
    let hop = hopCode(NO_ROUTE);
    let reads = 0;
    for (let stage = -1, next = start ?? NO_CHILD; next.distance > 0; reads++) {
      stage += next.distance;
      const word = this.pipelines[pipeline][stage].words[next.address];
      hop = word?.hop || hop;
      next = word?.children[bitsAt(address, width, depth + reads, 1)] ?? NO_CHILD;
    }
    usage.lookups++;
    usage.reads += reads;
    usage.mostReads = Math.max(usage.mostReads, reads);
    return hopOfCode(hop);
  }

  apply(update: Update): void {
    const { trie, index } = this;
    const { stride } = this.bounds;
    if (trie.apply(update) === update.hop) return;
    if (update.length > stride) this.rewrite(this.rootFor(update), update);
    const tops = update.length > stride ? [] : expand(update, trie.width, 0, stride).map((bits) => index.top[bits]);
    const inside = index.deep.filter(
      (root) => root.length >= update.length && covers(update, root.address, trie.width),
    );
    for (const root of [...tops, ...inside]) this.rewrite(root, root);
  }

  /** The root whose subtrie is to hold a route: a new one if the route lies beyond the height bound of its own. */
  private rootFor(route: Prefix): Root {
    const { index } = this;
    const { width } = this.trie;
    const row = index.rowOf(route);
    const root = row === undefined ? index.top[index.topOf(route.address)] : index.deep[row];
    const highest = route.length - this.bounds.heightBound;
    if (root.length >= highest) return root;
    let missing = root.length;
    for (let node = root.node; node; missing++) node = node.children[bitsAt(route.address, width, missing, 1)];
    const added = { ...prefixOf(route.address, Math.max(missing, highest), width), node: undefined };
    index.add(added);
    return added;
  }

  /** Replaces the nodes from a root down to a prefix. There is one in a stage at most, so one bubble carries them. */
  private rewrite(root: Root, end: Prefix): void {
    const { trie } = this;
    const pipeline = root.node?.pipeline ?? indexOfLeast(this.pipelines.map(nodesIn));
    const hopOf = (old: Node | undefined, depth: number) => {
      if (depth === root.length) return hopCode(trie.slotAt(root).hop);
      return depth === end.length ? hopCode(trie.hopAt(trie.slotAt(end).node)) : (old?.hop ?? hopCode(NO_ROUTE));
    };
    const replace = (old: Node | undefined, depth: number): Node | undefined => {
      const children = [old?.children[0], old?.children[1]];
      const bit = bitsAt(end.address, trie.width, depth, 1);
      if (depth < end.length) children[bit] = replace(children[bit], depth + 1);
      if (old) this.release(old);
      const node = newNode(hopOf(old, depth), children, pipeline);
      return node && { ...node, stage: old?.stage ?? UNPLACED };
    };
    const node = replace(root.node, root.length);
    const isIdle = !node?.height && trie.hopAt(trie.slotAt(root).node) === NO_ROUTE;
    if (isIdle && root.length > this.bounds.stride) this.index.remove(root);
    else {
      root.node = node && this.place(node, 0);
      this.index.store(root);
    }
  }

  /** Gives a new node a word, in the stage of the one that it replaces if it can. Returns it, or a leaf like it. */
  private place(node: Node, earliest: number): Node {
    if (node.address !== UNPLACED) return node;
    const latest = this.latestStage(node);
    const leaves = node.height === 0 ? this.leaves?.[node.pipeline] : undefined;
    const twin = leaves?.get(node.hop);
    if (twin && twin.stage >= earliest) {
      twin.users++;
      return twin;
    }
    leaves?.set(node.hop, node);
    const loads = this.pipelines[node.pipeline].slice(earliest, latest + 1).map((ram) => ram.blocksInUse);
    const wanted = leaves ? latest : node.stage;
    const stage = wanted >= earliest && wanted <= latest ? wanted : earliest + indexOfLeast(loads);
    node.children = node.children.map((child) => child && this.place(child, stage + 1));
    return this.store(node, stage);
  }

  private latestStage(node: Node): number {
    if (node.address !== UNPLACED) return node.stage;
    const before = node.children.map((child) => (child ? this.latestStage(child) - 1 : Infinity));
    return Math.min(this.bounds.heightBound, ...before);
  }

  /** Its children must have their words already. */
  private store(node: Node, stage: number): Node {
    const ram = this.pipelines[node.pipeline][stage];
    node.stage = stage;
    node.address = ram.allocate();
    const children = node.children.map((child) =>
      child ? { distance: child.stage - stage, address: child.address } : NO_CHILD,
    );
    ram.write(node.address, { hop: node.hop, children });
    return node;
  }

  private release(node: Node): void {
    if (--node.users > 0) return;
    this.pipelines[node.pipeline][node.stage].release(node.address);
    const leaves = this.leaves?.[node.pipeline];
    if (leaves?.get(node.hop) === node) leaves.delete(node.hop);
  }
}
