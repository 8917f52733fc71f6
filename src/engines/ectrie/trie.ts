import { NO_ROUTE, type RoutingTable } from '../../routes/table.ts';
import { type Decomposed, decompose } from './decompose.ts';

export interface Entry extends Decomposed {
  readonly hop: number;
}

/** One word of a stage's RAMs. Children are addresses in the next stage, and 0 is none. */
export interface TrieNode {
  left: number;
  right: number;
  /** The search goes on to `left` without using an address bit. */
  readonly epsilon: boolean;
  readonly entries: readonly Entry[];
}

/**
 * The trie laid out in pipeline stages. Address 0 of each stage is unused, and the root is at address 1 of the first.
 *
 * Invariant: of the entries that an address matches, the last one on its path is the longest. A deeper active part
 * ends where an earlier entry's trailing run has ended, and each epsilon chain is sorted by length.
 */
export interface CompactTrie {
  readonly width: number;
  readonly stages: readonly (readonly (TrieNode | undefined)[])[];
  /** The hop of /0, or NO_ROUTE. */
  readonly defaultHop: number;
}

export const ROOT = 1;

/** A node before it is split into an epsilon chain. */
interface Branch {
  readonly children: (Branch | undefined)[];
  readonly entries: Entry[];
}

const newBranch = (): Branch => ({ children: [undefined, undefined], entries: [] });

export function buildTrie({ width, routes }: RoutingTable, entriesPerNode: number): CompactTrie {
  const root = newBranch();
  for (const route of routes) {
    if (route.length === 0) continue;
    const entry = { ...decompose(route, width), hop: route.hop };
    let branch = root;
    for (const digit of entry.active) branch = branch.children[Number(digit)] ??= newBranch();
    branch.entries.push(entry);
  }

  const stages: (TrieNode | undefined)[][] = [];
  const place = ({ children, entries }: Branch, stage: number): number => {
    entries.sort((a, b) => a.leading + a.trailing - (b.leading + b.trailing));
    const last = Math.max(0, Math.ceil(entries.length / entriesPerNode) - 1);
    let [left, right] = children.map((child) => (child ? place(child, stage + last + 1) : 0));
    for (let link = last; link >= 0; link--) {
      const held = entries.slice(link * entriesPerNode, (link + 1) * entriesPerNode);
      stages[stage + link] ??= [undefined];
      left = stages[stage + link].push({ left, right, epsilon: link < last, entries: held }) - 1;
      right = 0;
    }
    return left;
  };
  place(root, 0);
  return { width, stages, defaultHop: routes.find((route) => route.length === 0)?.hop ?? NO_ROUTE };
}
