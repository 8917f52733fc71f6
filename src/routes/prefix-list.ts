import type { Prefix } from './table.ts';

const HASH_PRIME = 2147483629n;

function hashOf({ address, length }: Prefix): number {
  let hash = Math.imul(Number(address % HASH_PRIME) ^ (length << 24) ^ length, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

/**
 * A list that holds each prefix once, in order of arrival. A Map would not do: V8 hashes only the low 64 bits of a
 * bigint, which are the same in nearly all IPv6 prefixes, and string keys take more memory than the table itself.
 */
export class PrefixList<T extends Prefix> {
  readonly items: T[] = [];
  /** Open addressing, in pairs of a hash and an index plus one. At most half of the pairs are in use. */
  private slots = new Int32Array(64);

  /** The index of the item with the same prefix, or -1 after appending `item` because there is none. */
  add(item: T): number {
    const hash = hashOf(item);
    const slot = this.find(item, hash);
    if (this.slots[slot + 1] !== 0) return this.slots[slot + 1] - 1;
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.items.push(item);
    if (4 * this.items.length > this.slots.length) this.grow();
    return -1;
  }

  private find(prefix: Prefix, hash: number): number {
    const { slots, items } = this;
    const mask = slots.length - 2;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      if (slots[slot + 1] === 0) return slot;
      if (slots[slot] !== hash) continue;
      const held = items[slots[slot + 1] - 1];
      if (held.length === prefix.length && held.address === prefix.address) return slot;
    }
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
