import type { AccessCost } from './ram-cost.ts';
import type { RamStore } from './ram-store.ts';

/** Tokens side by side: a plane is one 32-bit number that holds the same bit of each, the first token's lowest. */
export const LANES = 32;

export const firstLanes = (count: number): number => (count >= LANES ? -1 : count <= 0 ? 0 : ~(-1 << count));

export function countLanes(plane: number): number {
  const pairs = plane - ((plane >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Transposes a square of 32 by 32 bits, by swapping ever smaller blocks. */
function transpose(rows: Int32Array, first: number): void {
  for (let size = 16, mask = 0xffff; size > 0; size >>= 1, mask ^= mask << size) {
    for (let row = 0; row < LANES; row = (row + size + 1) & ~size) {
      const at = first + row;
      const differing = ((rows[at] >>> size) ^ rows[at + size]) & mask;
      rows[at + size] ^= differing;
      rows[at] ^= differing << size;
    }
  }
}

// A store through these splits a bigint without making another.
const whole = new BigUint64Array(1);
const halves = new Int32Array(whole.buffer);

/** One word for each lane, which can be turned into one plane for each bit, and back. */
export class LaneWords {
  /** The planes, least significant first. As words, row `32 * n + lane` has bits `32 * n` and up. */
  readonly rows: Int32Array;

  constructor(readonly width: number) {
    this.rows = new Int32Array(2 * LANES * Math.max(1, Math.ceil(width / 64)));
  }

  set(lane: number, word: bigint): void {
    const { rows } = this;
    for (let row = lane, rest = word; ; rest >>= 64n) {
      whole[0] = rest;
      rows[row] = halves[0];
      rows[row + LANES] = halves[1];
      row += 2 * LANES;
      if (row >= rows.length) return;
    }
  }

  /** Exact up to 53 bits. */
  number(lane: number): number {
    const low = this.rows[lane] >>> 0;
    return this.width <= 32 ? low : low + (this.rows[lane + LANES] >>> 0) * 2 ** 32;
  }

  get(lane: number): bigint {
    const { rows } = this;
    let word = 0n;
    for (let row = rows.length - 2 * LANES + lane; row >= 0; row -= 2 * LANES) {
      halves[0] = rows[row];
      halves[1] = rows[row + LANES];
      word = word === 0n ? whole[0] : (word << 64n) | whole[0];
    }
    return word;
  }

  /** Lanes outside the mask may come out as anything. */
  toPlanes(lanes = -1): void {
    const { rows, width } = this;
    for (let first = 0; first < width; first += LANES) {
      if (lanes !== 1) transpose(rows, first);
      else for (let bit = Math.min(LANES, width - first) - 1; bit > 0; bit--) rows[first + bit] = rows[first] >>> bit;
    }
  }

  toWords(lanes = -1): void {
    const { rows, width } = this;
    rows.fill(0, width);
    for (let first = 0; first < width; first += LANES) {
      if (lanes !== 1) transpose(rows, first);
      else {
        let word = 0;
        for (let bit = Math.min(LANES, width - first) - 1; bit >= 0; bit--)
          word = (word << 1) | (rows[first + bit] & 1);
        rows[first] = word;
      }
    }
  }
}

/** A RAM port that serves many tokens in a call. Its three buses hold planes before and after. */
export class RamLanes {
  readonly address: LaneWords;
  readonly dataIn: LaneWords;
  readonly dataOut: LaneWords;

  /** With `onWrite`, which is told what each write cost, reads are left for the caller to bill. */
  constructor(
    readonly store: RamStore,
    addressWidth: number,
    private readonly onWrite?: (cost: AccessCost) => void,
  ) {
    this.address = new LaneWords(addressWidth);
    this.dataIn = new LaneWords(store.memory.width);
    this.dataOut = new LaneWords(store.memory.width);
  }

  /** Serves the lanes in order. Returns those that read a word other than zero; the rest of `dataOut` is zero. */
  serve(reading: number, writing: number): number {
    const { address, dataIn, dataOut, store, onWrite } = this;
    let found = 0;
    dataOut.rows.fill(0);
    if ((reading | writing) !== 0) address.toWords(reading | writing);
    if (writing !== 0) dataIn.toWords(writing);
    for (let left = reading | writing; left !== 0; left &= left - 1) {
      const lane = 31 - Math.clz32(left & -left);
      if ((writing >>> lane) & 1) {
        const cost = store.chargeWrite(address.number(lane), dataIn.get(lane));
        store.write(address.number(lane), dataIn.get(lane));
        onWrite?.(cost);
        continue;
      }
      const word = store.peek(address.number(lane));
      if (!onWrite) store.chargeRead(word);
      if (word === 0n) continue;
      found |= 1 << lane;
      dataOut.set(lane, word);
    }
    if (found !== 0) dataOut.toPlanes(reading | writing);
    return found;
  }
}
