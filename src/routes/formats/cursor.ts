import { InputError } from '../../support/diagnostic.ts';

/** What a cursor throws when the data contradicts itself. The reader of the record adds where that is. */
export class Damage extends Error {}

/** Turns the `Damage` of a binary record into an error that says where the record is. */
export function damageError(error: unknown, record: string, offset: number): unknown {
  if (!(error instanceof Damage)) return error;
  return new InputError(`cannot read the ${record} at byte ${offset} because ${error.message}`, {
    remedy: 'get the file again, or leave such records out with --skip-bad-lines',
  });
}

/** Reads fields in network byte order from a range of bytes, and never beyond it. */
export class Cursor {
  constructor(
    private readonly bytes: Buffer,
    private offset: number,
    private readonly end: number,
  ) {}

  get left(): number {
    return this.end - this.offset;
  }

  /** Returns the offset of the first byte passed. */
  skip(count: number): number {
    if (count > this.left) throw new Damage('a field runs past its end');
    this.offset += count;
    return this.offset - count;
  }

  /** An unsigned number of one to six bytes. */
  uint(size: number): number {
    const start = this.skip(size);
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + this.bytes[start + i];
    return value;
  }

  /** The next byte, without passing it. */
  peek(): number | undefined {
    return this.left > 0 ? this.bytes[this.offset] : undefined;
  }

  /** An address of `width` bits whose first `size` bytes are here; the rest are zero. */
  address(width: number, size = width / 8): bigint {
    if (width === 32) return BigInt(this.uint(size) * 2 ** (32 - 8 * size));
    const start = this.skip(size);
    return BigInt(`0x${this.bytes.toString('hex', start, start + size).padEnd(32, '0')}`);
  }

  /** A cursor at the same place, to look ahead with. */
  copy(): Cursor {
    return new Cursor(this.bytes, this.offset, this.end);
  }

  /** A cursor over the next `count` bytes, which this one passes. */
  take(count: number): Cursor {
    const start = this.skip(count);
    return new Cursor(this.bytes, start, start + count);
  }
}
