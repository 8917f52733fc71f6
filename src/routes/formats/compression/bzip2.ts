import { createRequire } from 'node:module';
import { damaged, OVER_LIMIT, type Unpacked } from './unpacked.ts';

/** Whether the data ends as a bzip2 stream does: a 48-bit mark, a 32-bit checksum, and up to 7 bits of padding. */
function hasBzip2Trailer(packed: Buffer): boolean {
  const tail = BigInt(`0x${packed.subarray(-11).toString('hex') || 0}`);
  return [32n, 33n, 34n, 35n, 36n, 37n, 38n, 39n].some(
    (shift) => BigInt.asUintN(48, tail >> shift) === 0x177245385090n,
  );
}

const END_OF_INPUT = new Error('end of input');
const OUTPUT_FULL = new Error('over the limit');

/** The decoder's input. Left to itself it would take the end of a truncated file for zeros, or for a proper end. */
class Bzip2Input {
  private offset = 0;
  constructor(private readonly packed: Buffer) {}

  readByte(): number {
    if (this.offset >= this.packed.length) throw END_OF_INPUT;
    return this.packed[this.offset++];
  }

  read(into: Buffer, start: number, length: number): number {
    for (let i = 0; i < length; i++) into[start + i] = this.readByte();
    return length;
  }

  get unread(): Buffer {
    return this.packed.subarray(this.offset);
  }

  /** Whether a stream has ended and no other follows it. Padding may, as from a tape or a block device. */
  eof(): boolean {
    const next = this.unread.toString('latin1', 0, 3);
    return (next === '' || !'BZh'.startsWith(next)) && hasBzip2Trailer(this.packed.subarray(0, this.offset));
  }
}

class Bzip2Output {
  bytes = Buffer.allocUnsafe(0);
  length = 0;
  constructor(private readonly maxBytes: number) {}

  writeByte(byte: number): void {
    if (this.length === this.bytes.length) {
      if (this.length >= this.maxBytes) throw OUTPUT_FULL;
      const grown = Buffer.allocUnsafe(Math.min(4 * this.length + 2 ** 16, this.maxBytes));
      this.bytes.copy(grown);
      this.bytes = grown;
    }
    this.bytes[this.length++] = byte;
  }
}

interface Bzip2Decoder {
  decode(input: Bzip2Input, output: Bzip2Output, multistream: boolean): void;
}

/** Unpacks one bzip2 stream, or several in a row. */
export function bunzip2(packed: Buffer, file: string, maxBytes: number): Unpacked {
  const decoder: Bzip2Decoder = createRequire(import.meta.url)('seek-bzip');
  const [input, output] = [new Bzip2Input(packed), new Bzip2Output(maxBytes)];
  let truncated = false;
  try {
    decoder.decode(input, output, true);
  } catch (error) {
    if (error === OUTPUT_FULL) return OVER_LIMIT;
    if (error !== END_OF_INPUT || hasBzip2Trailer(packed)) throw damaged(file, 'bzip2');
    truncated = true;
  }
  return { bytes: output.bytes.subarray(0, output.length), truncated, hasTail: input.unread.some((byte) => byte > 0) };
}
