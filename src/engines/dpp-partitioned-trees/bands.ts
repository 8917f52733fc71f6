import { comparePrefixes } from '../../routes/prefix.ts';
import { NO_ROUTE, type Route, type Update } from '../../routes/table.ts';
import type { Band } from '../shared/band.ts';
import type { BinaryTrie } from '../shared/binary-trie.ts';
import { CompleteBst } from '../shared/complete-bst.ts';
import { WHOLE_SPACE } from '../shared/expansion.ts';
import { HostRam, noRoom } from '../shared/host-ram.ts';
import { RowIndex } from '../shared/rows.ts';
import { pushLeaves, regionOf } from './partition.ts';
import { TwoThreeTree } from './two-three.ts';

export const TREE_KINDS = ['bst', '2-3'] as const;
export type TreeKind = (typeof TREE_KINDS)[number];

/** Entries that go, which have NO_ROUTE, and then those that come or change their hop. */
function changesBetween(before: readonly Route[], after: readonly Route[], width: number): Route[] {
  const [old, current] = [new RowIndex(width, before), new RowIndex(width, after)];
  return [
    ...before.filter((entry) => !after[current.rowOf(entry)]).map((entry) => ({ ...entry, hop: NO_ROUTE })),
    ...after.filter((entry) => before[old.rowOf(entry)]?.hop !== entry.hop),
  ];
}

/** False, with nothing changed, if an entry has no node yet. */
function changeInPlace(tree: CompleteBst, changes: readonly Route[]): boolean {
  const nodes = changes.flatMap(
    (change) => tree.search(change.address).path.find(({ entry }) => comparePrefixes(entry, change) === 0)?.node ?? [],
  );
  if (nodes.length < changes.length) return false;
  for (const [i, node] of nodes.entries()) tree.set(node, changes[i]);
  return true;
}

function changeIncrementally(banked: TwoThreeTree, changes: readonly Route[]): void {
  const { tree } = banked;
  for (const change of changes) {
    if (change.hop === NO_ROUTE) tree.remove(change);
    else if (tree.overlapping(change.address, change.address)) tree.replace(change, change);
    else tree.insert(change);
  }
  banked.store();
}

/** The host's copy of the default route and of each band's tree. The cuts stay where they are. */
export class BandTrees {
  readonly defaultRoute = new HostRam<number>();
  readonly trees: (CompleteBst | TwoThreeTree)[];
  rebuilds = 0;

  constructor(
    private readonly trie: BinaryTrie,
    private readonly bands: readonly Band[],
    kind: TreeKind,
  ) {
    this.defaultRoute.write(0, trie.root.hop);
    this.trees = bands.map((band) => {
      const entries = pushLeaves(trie, band, WHOLE_SPACE);
      return kind === 'bst' ? new CompleteBst(entries) : new TwoThreeTree(entries, trie.width);
    });
  }

  apply(update: Update): void {
    const { trie, bands } = this;
    if (update.length === 0) {
      this.defaultRoute.write(0, update.hop);
      return;
    }
    const at = bands.findIndex(({ low, high }) => low <= update.length && update.length <= high);
    if (at < 0) throw noRoom('the bands');
    const [band, tree] = [bands[at], this.trees[at]];
    const region = regionOf(trie, band, update);
    const before = pushLeaves(trie, band, region);
    trie.apply(update);
    const changes = changesBetween(before, pushLeaves(trie, band, region), trie.width);
    if (tree instanceof TwoThreeTree) changeIncrementally(tree, changes);
    else if (!changeInPlace(tree, changes)) {
      this.rebuilds++;
      tree.load(pushLeaves(trie, band, WHOLE_SPACE));
    }
  }
}
