import { cat, type Word } from '../../design/index.ts';
import type { Prefix } from '../../routes/table.ts';

/** The bucket identifier: `bits` address bits, after the first `start`. The thesis's BIs is `start` + 1. */
export interface BucketField {
  readonly start: number;
  readonly bits: number;
}

/** How many of a prefix's bits lie outside the field. */
export const keyLength = (length: number, { start, bits }: BucketField): number =>
  Math.max(Math.min(length, start), length - bits);

/** The buckets that a prefix goes into. A default route goes into none: it answers when no term matches. */
export const copiesOf = (length: number, field: BucketField): number =>
  length === 0 ? 0 : 2 ** (field.bits - (length - keyLength(length, field)));

/** The key is the address without the field. It is all that the terms compare. */
export function keyOf({ address, length }: Prefix, width: number, field: BucketField): Prefix {
  const after = width - field.start - field.bits;
  const key = ((address >> BigInt(width - field.start)) << BigInt(after)) | BigInt.asUintN(after, address);
  return { address: key, length: keyLength(length, field) };
}

/** A number that tells keys apart. */
export const idOf = ({ address, length }: Prefix): number => Number(address) * 64 + length;

export function splitAddress(address: Word, { start, bits }: BucketField): { bucket: Word; key: Word } {
  const after = address.width - start - bits;
  return { bucket: address.slice(after, after + bits), key: cat(address.top(start), address.slice(0, after)) };
}

/** Prefixes of at most 32 bits in flat arrays, as the search passes over them hundreds of times. */
export class FlatPrefixes {
  private readonly addresses: Uint32Array;
  private readonly lengths: Uint8Array;

  constructor(
    prefixes: readonly Prefix[],
    readonly width: number,
  ) {
    this.addresses = new Uint32Array(prefixes.length);
    this.lengths = new Uint8Array(prefixes.length);
    for (const [i, { address, length }] of prefixes.entries()) {
      this.addresses[i] = Number(address);
      this.lengths[i] = length;
    }
  }

  /** The lowest of a prefix's buckets. The others follow it. */
  firstBucket(index: number, { start, bits }: BucketField): number {
    return (this.addresses[index] >>> (this.width - start - bits)) & ((1 << bits) - 1);
  }

  /** The terms in each bucket. Unless `expanded`, a short prefix counts only in its lowest. */
  bucketSizes(field: BucketField, expanded = true): number[] {
    const copies = Int32Array.from({ length: this.width + 1 }, (_, length) =>
      expanded ? copiesOf(length, field) : Math.sign(length),
    );
    const steps = new Int32Array(2 ** field.bits + 1);
    for (let i = 0; i < this.lengths.length; i++) {
      const first = this.firstBucket(i, field);
      steps[first]++;
      steps[first + copies[this.lengths[i]]]--;
    }
    const sizes = [steps[0]];
    for (let bucket = 1; bucket < 2 ** field.bits; bucket++) sizes.push(sizes[bucket - 1] + steps[bucket]);
    return sizes;
  }
}
