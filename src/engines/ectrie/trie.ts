import { NO_ROUTE, type Route, type RoutingTable, type Update } from '../../routes/table.ts';
import { type Decomposed, decompose, digitAt } from './decompose.ts';

export interface Entry extends Decomposed {
  readonly hop: number;
}

/** One word of a stage's RAMs. Children are addresses in the next stage, and 0 is none. */
export interface TrieNode {
  readonly left: number;
  readonly right: number;
  /** The search goes on to `left` without using an address bit. */
  readonly epsilon: boolean;
  readonly entries: readonly Entry[];
}

interface Place {
  readonly stage: number;
  readonly address: number;
}

/** What an update did to one word. An absent node is a word that no search reaches. */
export interface Change extends Place {
  readonly before?: TrieNode;
  readonly after?: TrieNode;
}

export const ROOT = 1;
const NO_ENTRIES: readonly Entry[] = [];

/** A node before it is split into an epsilon chain. */
interface Branch {
  zero: Branch | undefined;
  one: Branch | undefined;
  entries: Entry[] | undefined;
}

const newBranch = (): Branch => ({ zero: undefined, one: undefined, entries: undefined });
const byLength = (a: Entry, b: Entry) => a.leading + a.trailing - (b.leading + b.trailing);
/** For entries of one chain, which have their active part in common. */
const isSamePrefix = (a: Entry, b: Entry) =>
  a.msb === b.msb && a.leading === b.leading && a.lsb === b.lsb && a.trailing === b.trailing;

function entryOf(route: Route, width: number): Entry {
  const { msb, leading, active, lsb, trailing } = decompose(route, width);
  return { msb, leading, active, lsb, trailing, hop: route.hop };
}

/** Adds an entry below a branch that stands for the first `depth` digits of its active part. */
function grow(top: Branch, entry: Entry, depth: number): Branch {
  let branch = top;
  for (let position = depth; position < entry.active.length; position++) {
    if (digitAt(entry.active, position)) branch = branch.one ??= newBranch();
    else branch = branch.zero ??= newBranch();
  }
  if (branch.entries) branch.entries.push(entry);
  else branch.entries = [entry];
  return top;
}

/**
 * The trie laid out in pipeline stages. Address 0 of each stage is unused, and the root is at address 1 of the first.
 *
 * Invariant: of the entries that an address matches, the last one on its path is the longest. A deeper active part
 * ends where an earlier entry's trailing run has ended, and each epsilon chain is sorted by length.
 */
export class CompactTrie {
  readonly width: number;
  readonly stages: (TrieNode | undefined)[][] = [];
  /** The hop of /0, or NO_ROUTE. */
  defaultHop = NO_ROUTE;
  private readonly freeAddresses: number[][] = [];
  /** Those of the update under way. */
  private changes: Map<string, Change> | undefined;

  constructor(
    { width, routes }: RoutingTable,
    readonly entriesPerNode: number,
  ) {
    this.width = width;
    const root = newBranch();
    for (const route of routes) {
      if (route.length === 0) this.defaultHop = route.hop;
      else grow(root, entryOf(route, width), 0);
    }
    this.place(root, 0);
  }

  /** The stages that the root's epsilon chain takes up. */
  get rootStages(): number {
    return this.chainAt({ stage: 0, address: ROOT }).length;
  }

  /** A chain that must grow pushes all below it one stage down. None shrinks, so a route that flaps moves nothing. */
  apply(update: Update): Change[] {
    if (update.length === 0) {
      this.defaultHop = update.hop;
      return [];
    }
    const changes = new Map<string, Change>();
    this.changes = changes;
    this.revise({ stage: 0, address: ROOT }, entryOf(update, this.width), 0);
    this.changes = undefined;
    return [...changes.values()];
  }

  /** Applies an update at or below the chain that starts at `head`. Returns where that starts now, or 0 if it is gone. */
  private revise(head: Place, entry: Entry, depth: number): number {
    const isWithdrawal = entry.hop === NO_ROUTE;
    if (head.address === 0) return isWithdrawal ? 0 : this.place(grow(newBranch(), entry, depth), head.stage);
    const chain = this.chainAt(head);
    const tail = chain[chain.length - 1];
    if (depth < entry.active.length) {
      const side = digitAt(entry.active, depth) ? 'right' : 'left';
      const node = this.nodeAt(tail);
      const address = this.revise({ stage: tail.stage + 1, address: node[side] }, entry, depth + 1);
      if (address !== node[side]) this.store(tail, { ...node, [side]: address });
    } else {
      const entries = this.entriesOf(chain);
      const known = entries.findIndex((held) => isSamePrefix(held, entry));
      if (known >= 0) entries.splice(known, 1, ...(isWithdrawal ? [] : [entry]));
      else if (!isWithdrawal) entries.push(entry);
      if (entries.length > chain.length * this.entriesPerNode) {
        return this.place({ ...this.lift(head), entries }, head.stage);
      }
      entries.sort(byLength);
      for (const [link, place] of chain.entries()) {
        this.store(place, { ...this.nodeAt(place), entries: this.shareOf(entries, link) });
      }
    }
    const { left, right } = this.nodeAt(tail);
    if (depth === 0 || left || right || this.entriesOf(chain).length > 0) return head.address;
    this.lift(head);
    return 0;
  }

  /** Gives a branch and all below it their words, and returns the address of its first. */
  private place({ zero, one, entries }: Branch, stage: number): number {
    const last = entries ? Math.max(0, Math.ceil(entries.length / this.entriesPerNode) - 1) : 0;
    if (entries && entries.length > 1) entries.sort(byLength);
    let left = zero ? this.place(zero, stage + last + 1) : 0;
    let right = one ? this.place(one, stage + last + 1) : 0;
    for (let link = last; link >= 0; link--) {
      const held = last > 0 && entries ? this.shareOf(entries, link) : (entries ?? NO_ENTRIES);
      left = this.allocate(stage + link, { left, right, epsilon: link < last, entries: held });
      right = 0;
    }
    return left;
  }

  /** The opposite of `place`. */
  private lift(head: Place): Branch {
    const chain = this.chainAt(head);
    const { left, right } = this.nodeAt(chain[chain.length - 1]);
    const entries = this.entriesOf(chain);
    for (const place of chain) {
      this.store(place, undefined);
      this.freeAddresses[place.stage].push(place.address);
    }
    const below = (address: number) => (address ? this.lift({ stage: head.stage + chain.length, address }) : undefined);
    return { zero: below(left), one: below(right), entries };
  }

  private allocate(stage: number, node: TrieNode): number {
    while (this.stages.length <= stage) {
      this.stages.push([undefined]);
      this.freeAddresses.push([]);
    }
    const address = this.freeAddresses[stage].pop() ?? this.stages[stage].length;
    this.store({ stage, address }, node);
    return address;
  }

  private store({ stage, address }: Place, after: TrieNode | undefined): void {
    if (this.changes) {
      const key = `${stage} ${address}`;
      const { before } = this.changes.get(key) ?? { before: this.stages[stage][address] };
      this.changes.set(key, { stage, address, before, after });
    }
    this.stages[stage][address] = after;
  }

  private nodeAt({ stage, address }: Place): TrieNode {
    return this.stages[stage][address] as TrieNode;
  }

  private chainAt(head: Place): Place[] {
    const { epsilon, left } = this.nodeAt(head);
    return epsilon ? [head, ...this.chainAt({ stage: head.stage + 1, address: left })] : [head];
  }

  private entriesOf(chain: readonly Place[]): Entry[] {
    return chain.flatMap((place) => this.nodeAt(place).entries);
  }

  private shareOf(entries: readonly Entry[], link: number): Entry[] {
    return entries.slice(link * this.entriesPerNode, (link + 1) * this.entriesPerNode);
  }
}
