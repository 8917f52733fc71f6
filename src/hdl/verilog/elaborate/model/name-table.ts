/** Up to this many names are found fastest by looking at each. */
const MOST_UNINDEXED = 8;

/** Tools number their nets and instances in turn. The last digit is only added, so that such names lie side by side. */
function hashOf(name: string): number {
  let hash = 0x811c9dc5 | 0;
  let lastDigit = 0;
  for (let i = 0; i < name.length; i++) {
    const code = name.charCodeAt(i);
    const isDigit = code >= 48 && code <= 57;
    hash = Math.imul(hash ^ (isDigit ? lastDigit : code), 0x01000193);
    if (isDigit) lastDigit = code;
  }
  return ((hash ^ (hash >>> 15)) + lastDigit) | 0;
}

/**
 * The names of one scope, in the order of their entry. A flat netlist has millions, and there a `Map` waits for memory
 * several times in each look-up, because it follows a chain and reads every key on it. This waits about once.
 */
export class NameTable<T> {
  names: string[] = [];
  values: T[] = [];
  /** Pairs of a hash and a place in `names` plus one, with linear probing. At most half are in use. */
  private slots: Int32Array | undefined;

  get(name: string): T | undefined {
    const { slots } = this;
    const place = slots ? slots[this.slotOf(slots, name, hashOf(name)) + 1] - 1 : this.names.indexOf(name);
    return place < 0 ? undefined : this.values[place];
  }

  /** False, with nothing changed, if the name is there already. */
  add(name: string, value: T): boolean {
    const { slots, names } = this;
    if (slots) {
      const hash = hashOf(name);
      const slot = this.slotOf(slots, name, hash);
      if (slots[slot + 1] !== 0) return false;
      slots[slot] = hash;
      slots[slot + 1] = names.length + 1;
    } else if (names.includes(name)) return false;
    if (slots) {
      names.push(name);
      this.values.push(value);
    } else {
      // Pushing would leave room for sixteen more, in each of the many small blocks that a generate loop makes.
      this.names = names.concat(name);
      this.values = this.values.concat([value]);
    }
    if (this.names.length > (slots ? slots.length / 4 : MOST_UNINDEXED))
      this.grow(slots ? 2 * slots.length : 8 * MOST_UNINDEXED);
    return true;
  }

  /** Makes room for that many more names, so that they need not be hashed again as they come. */
  reserve(count: number): void {
    const length = 4 * 2 ** Math.ceil(Math.log2(this.names.length + count));
    if (length > (this.slots?.length ?? 8 * MOST_UNINDEXED)) this.grow(length);
  }

  /** The slot that holds the name, or the free one where it belongs. */
  private slotOf(slots: Int32Array, name: string, hash: number): number {
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    while (slots[slot + 1] !== 0 && (slots[slot] !== hash || this.names[slots[slot + 1] - 1] !== name)) {
      slot = (slot + 2) & mask;
    }
    return slot;
  }

  private grow(length: number): void {
    const old = this.slots ?? Int32Array.from(this.names.flatMap((name, place) => [hashOf(name), place + 1]));
    const slots = new Int32Array(length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
