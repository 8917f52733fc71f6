import type { Memory } from '../../netlist/macros.ts';

// A store through these splits a bigint without making another.
const whole = new BigUint64Array(1);
const halves = new Int32Array(whole.buffer);

/** Writes `count` 32-bit chunks of a word, the least significant at `first`. */
export function splitWord(word: bigint, chunks: Int32Array, first: number, count: number): void {
  for (let chunk = 0, rest = word; ; rest >>= 64n) {
    whole[0] = rest;
    chunks[first + chunk++] = halves[0];
    if (chunk < count) chunks[first + chunk++] = halves[1];
    if (chunk >= count) return;
  }
}

export const joinChunks = (chunks: Int32Array): bigint =>
  chunks.reduceRight((word, chunk) => (word << 32n) | BigInt(chunk >>> 0), 0n);

/** Runs of one memory share its chunks until they write. */
const pristine = new WeakMap<Memory, Int32Array>();

/** The words that a memory starts with, as 32-bit chunks, which are quicker to reach than bigints. */
export class PackedWords {
  readonly depth: number;
  /** For each word. */
  readonly chunkCount: number;
  chunks: Int32Array;
  private isShared = false;

  constructor(memory: Memory) {
    this.depth = Math.min(memory.depth, memory.contents.length);
    this.chunkCount = Math.ceil(memory.width / 32);
    const known = pristine.get(memory);
    this.chunks = known ?? new Int32Array(this.depth * this.chunkCount);
    for (let address = 0; !known && address < this.depth; address++) this.set(address, memory.contents[address] ?? 0n);
    pristine.set(memory, this.chunks);
    this.isShared = true;
  }

  set(address: number, word: bigint): void {
    if (address >= this.depth) return;
    if (this.isShared) this.chunks = this.chunks.slice();
    this.isShared = false;
    splitWord(word, this.chunks, address * this.chunkCount, this.chunkCount);
  }
}
