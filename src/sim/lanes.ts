import type { AccessCost } from '../technology/ram-cost.ts';
import type { RamAddress, RamStore } from './models/ram-store.ts';

/** Tokens side by side: a plane is one 32-bit number that holds the same bit of each, the first token's lowest. */
export const LANES = 32;

export const firstLanes = (count: number): number => (count >= LANES ? -1 : count <= 0 ? 0 : ~(-1 << count));

export const lowestLane = (lanes: number): number => 31 - Math.clz32(lanes & ~(lanes - 1));

/** All ones if the lane is among `lanes`, and else zero. */
const maskOf = (lanes: number, lane: number): number => (lanes << (31 - lane)) >> 31;

export function countLanes(plane: number): number {
  const pairs = plane - ((plane >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * Two rounds of a transposition, which swap off-diagonal blocks of `2 * size` bits and then of `size`. They are done
 * on four rows at a time, so each row is loaded once.
 */
function swapBlocks(rows: Int32Array, first: number, size: number, outerMask: number, innerMask: number): void {
  for (let block = first; block < first + LANES; block += 4 * size) {
    for (let at = block; at < block + size; at++) {
      let a = rows[at];
      let b = rows[at + size];
      let c = rows[at + 2 * size];
      let d = rows[at + 3 * size];
      const ac = ((a >>> (2 * size)) ^ c) & outerMask;
      const bd = ((b >>> (2 * size)) ^ d) & outerMask;
      a ^= ac << (2 * size);
      b ^= bd << (2 * size);
      c ^= ac;
      d ^= bd;
      const ab = ((a >>> size) ^ b) & innerMask;
      const cd = ((c >>> size) ^ d) & innerMask;
      rows[at] = a ^ (ab << size);
      rows[at + size] = b ^ ab;
      rows[at + 2 * size] = c ^ (cd << size);
      rows[at + 3 * size] = d ^ cd;
    }
  }
}

/** Transposes a square of 32 by 32 bits. */
function transpose(rows: Int32Array, first: number): void {
  swapBlocks(rows, first, 8, 0x0000ffff, 0x00ff00ff);
  swapBlocks(rows, first, 2, 0x0f0f0f0f, 0x33333333);
  for (let at = first; at < first + LANES; at += 2) {
    const differing = ((rows[at] >>> 1) ^ rows[at + 1]) & 0x55555555;
    rows[at] ^= differing << 1;
    rows[at + 1] ^= differing;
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

/** A RAM port that serves and bills many tokens in a call. Its three buses hold planes before and after. */
export class RamLanes {
  readonly address: LaneWords;
  readonly dataIn: LaneWords;
  readonly dataOut: LaneWords;
  private isClear = true;

  constructor(
    readonly store: RamStore,
    addressWidth: number,
    private readonly onWrite?: (cost: AccessCost) => void,
  ) {
    const { width } = store.memory;
    this.address = new LaneWords(addressWidth);
    this.dataIn = new LaneWords(width);
    this.dataOut = new LaneWords(width);
  }

  /** Serves the lanes in order. Returns those that read a word other than zero; the rest of `dataOut` is zero. */
  serve(reading: number, writing: number): number {
    const asking = reading | writing;
    if (!this.isClear) this.dataOut.rows.fill(0);
    this.isClear = true;
    if (asking === 0) return 0;
    this.address.toWords(asking);
    const found =
      writing === 0 && this.arePacked(reading) ? this.readPacked(reading) : this.serveInTurn(reading, writing);
    this.store.chargeReads(countLanes(reading), countLanes(reading & ~found));
    this.isClear = found === 0;
    if (found !== 0) this.dataOut.toPlanes(asking);
    return found;
  }

  private arePacked(lanes: number): boolean {
    const { rows, width } = this.address;
    if (width > 30 || this.store.isTernary) return false;
    const { depth } = this.store.packed;
    let spare = 0;
    for (let lane = 0; lane < LANES; lane++) spare |= (depth - 1 - rows[lane]) & maskOf(lanes, lane);
    return spare >= 0;
  }

  /** Nothing branches on a word, so the cache misses of several lanes overlap. */
  private readPacked(lanes: number): number {
    const { chunks, chunkCount } = this.store.packed;
    const addresses = this.address.rows;
    const { rows } = this.dataOut;
    let found = 0;
    for (let chunk = 0; chunk < chunkCount; chunk++) {
      for (let lane = 0, end = LANES - Math.clz32(lanes); lane < end; lane++) {
        const mask = maskOf(lanes, lane);
        const bits = chunks[(addresses[lane] & mask) * chunkCount + chunk] & mask;
        rows[LANES * chunk + lane] = bits;
        found |= ((bits | (0 - bits)) >>> 31) << lane;
      }
    }
    return found;
  }

  private serveInTurn(reading: number, writing: number): number {
    const { address, dataIn, dataOut, store } = this;
    if (writing !== 0) dataIn.toWords(writing);
    let found = 0;
    for (let left = reading | writing; left !== 0; left &= left - 1) {
      const lane = lowestLane(left);
      const at = store.isTernary ? address.get(lane) : address.number(lane);
      if ((writing >>> lane) & 1) this.write(at, dataIn.get(lane));
      else {
        const word = store.peek(at);
        dataOut.set(lane, word);
        if (word !== 0n) found |= 1 << lane;
      }
    }
    return found;
  }

  private write(address: RamAddress, word: bigint): void {
    const cost = this.store.chargeWrite(address, word);
    this.store.write(address, word);
    this.onWrite?.(cost);
  }
}
