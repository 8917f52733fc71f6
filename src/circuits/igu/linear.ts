import { bitsFor, cat, constant, select, type Word } from '../../design/index.ts';

/** A mask for each output, the most significant first. An output is the XOR of the key bits under its mask. */
export type LinearHash = readonly bigint[];

export const maskOfBit = (position: number): bigint => 1n << BigInt(position);

/** The ones of a mask, from the lowest. */
export function positionsOf(mask: bigint): number[] {
  const positions: number[] = [];
  for (let rest = mask; rest > 0n; rest &= rest - 1n) positions.push(bitsFor(rest & -rest) - 1);
  return positions;
}

function parityOf(value: bigint): bigint {
  let parity = 0n;
  for (let rest = value; rest > 0n; rest &= rest - 1n) parity ^= 1n;
  return parity;
}

export const hashValue = (hash: LinearHash, key: bigint): bigint =>
  hash.reduce((value, mask) => (value << 1n) | parityOf(key & mask), 0n);

/**
 * The fewest key bits that determine a key together with its hash: those that are no pivot in Gaussian elimination.
 * Any other choice of as many bits may let a stranger pass for a registered key.
 */
export function leftoverBits(hash: LinearHash, width: number): LinearHash {
  const pivots = new Map<number, bigint>();
  for (let mask of hash) {
    for (let row = pivots.get(bitsFor(mask)); row; row = pivots.get(bitsFor(mask))) mask ^= row;
    if (mask > 0n) pivots.set(bitsFor(mask), mask);
  }
  return Array.from({ length: width }, (_, i) => maskOfBit(width - 1 - i)).filter((bit) => !pivots.has(bitsFor(bit)));
}

export const wiredHash = (hash: LinearHash, key: Word): Word =>
  cat(...hash.map((mask) => cat(...positionsOf(mask).map((position) => key.bit(position))).parity()));

/** A hash of multiplexers, `inputs` to an output. A select is a key bit's position plus one, or 0 for a constant 0. */
export class ProgrammableHash {
  private readonly selectBits: number;
  /** Of the register that holds all selects. */
  readonly settingBits: number;

  constructor(
    width: number,
    private readonly outputs: number,
    private readonly inputs: number,
  ) {
    this.selectBits = bitsFor(width);
    this.settingBits = outputs * inputs * this.selectBits;
  }

  /** A hash with fewer outputs leaves the top ones at 0. */
  settingOf(hash: LinearHash): bigint {
    const selects = hash.flatMap((mask) => {
      const positions = positionsOf(mask);
      return Array.from({ length: this.inputs }, (_, input) => (positions[input] ?? -1) + 1);
    });
    return selects.reduce((setting, value) => (setting << BigInt(this.selectBits)) | BigInt(value), 0n);
  }

  logic(setting: Word, key: Word): Word {
    const { selectBits, inputs, outputs } = this;
    const options = [constant(0), ...key.split()];
    const chosen = Array.from({ length: outputs * inputs }, (_, i) =>
      select(setting.slice(i * selectBits, (i + 1) * selectBits), options),
    );
    const output = (_: unknown, i: number) => cat(...chosen.slice(i * inputs, (i + 1) * inputs)).parity();
    return cat(...Array.from({ length: outputs }, output)).reverse();
  }
}
