import { digitsOf, runAt } from './decompose.ts';
import { type CompactTrie, ROOT } from './trie.ts';

/** The search in software, counting the prefix RAM accesses that the circuit would make. */
export class TrieModel {
  lookups = 0;
  accesses = 0;
  emptyAccesses = 0;

  constructor(private readonly trie: CompactTrie) {}

  lookup(address: bigint): number {
    const { stages, width, defaultHop } = this.trie;
    const digits = digitsOf(address, width);
    const msb = Number(digits[0]);
    const leading = runAt(digits, 0);
    let hop = defaultHop;
    let position = leading;
    this.lookups++;
    for (let stage = 0, node = stages[0][ROOT]; node; stage++) {
      const next = Number(digits[position] ?? 0);
      this.accesses++;
      if (node.entries.length === 0) this.emptyAccesses++;
      for (const entry of node.entries) {
        const matches =
          entry.trailing === 0
            ? leading >= entry.leading
            : leading === entry.leading && next === entry.lsb && runAt(digits, position) >= entry.trailing;
        if (matches && entry.msb === msb) hop = entry.hop;
      }
      if (!node.epsilon) position++;
      node = stages[stage + 1]?.[node.epsilon || next === 0 ? node.left : node.right];
    }
    return hop;
  }
}
