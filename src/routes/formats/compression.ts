import { createRequire } from 'node:module';
import { constants, gunzipSync } from 'node:zlib';
import { InputError } from '../../support/diagnostic.ts';
import { errorCode } from '../../support/files.ts';

export interface Unpacked {
  /** Undefined when there is more than the limit. */
  bytes: Buffer | undefined;
  /** The stream stops before its end, and `bytes` is what could be decoded. */
  truncated: boolean;
}

function damaged(file: string, method: string): InputError {
  return new InputError(`cannot read ${file} because its ${method} data is damaged`, { remedy: 'download it again' });
}

function gunzip(packed: Buffer, file: string, maxBytes: number, truncated = false): Unpacked {
  try {
    const finishFlush = truncated ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
    return { bytes: gunzipSync(packed, { maxOutputLength: maxBytes, chunkSize: 2 ** 20, finishFlush }), truncated };
  } catch (error) {
    if (errorCode(error) === 'ERR_BUFFER_TOO_LARGE') return { bytes: undefined, truncated };
    if (errorCode(error) === 'Z_BUF_ERROR' && !truncated) return gunzip(packed, file, maxBytes, true);
    throw damaged(file, 'gzip');
  }
}

/** Whether the data ends as a bzip2 stream does: a 48-bit mark, a 32-bit checksum, and up to 7 bits of padding. */
function hasBzip2Trailer(packed: Buffer): boolean {
  const tail = BigInt(`0x${packed.subarray(-11).toString('hex')}`);
  return [32n, 33n, 34n, 35n, 36n, 37n, 38n, 39n].some(
    (shift) => BigInt.asUintN(48, tail >> shift) === 0x177245385090n,
  );
}

const END_OF_INPUT = new Error('end of input');
const OVER_LIMIT = new Error('over the limit');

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

  eof(): boolean {
    return this.offset >= this.packed.length && hasBzip2Trailer(this.packed);
  }
}

class Bzip2Output {
  bytes = Buffer.allocUnsafe(0);
  length = 0;
  constructor(private readonly maxBytes: number) {}

  writeByte(byte: number): void {
    if (this.length === this.bytes.length) {
      if (this.length >= this.maxBytes) throw OVER_LIMIT;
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

function bunzip2(packed: Buffer, file: string, maxBytes: number): Unpacked {
  const decoder: Bzip2Decoder = createRequire(import.meta.url)('seek-bzip');
  const output = new Bzip2Output(maxBytes);
  let truncated = false;
  try {
    decoder.decode(new Bzip2Input(packed), output, true);
  } catch (error) {
    if (error === OVER_LIMIT) return { bytes: undefined, truncated };
    if (error !== END_OF_INPUT || hasBzip2Trailer(packed)) throw damaged(file, 'bzip2');
    truncated = true;
  }
  return { bytes: output.bytes.subarray(0, output.length), truncated };
}

/** The content of gzip or bzip2 data, or undefined when it is neither. */
export function unpack(bytes: Buffer, file: string, maxBytes: number): Unpacked | undefined {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) return gunzip(bytes, file, maxBytes);
  return /^BZh[1-9](?:1AY|.rE|.{0,2}$)/s.test(bytes.toString('latin1', 0, 7))
    ? bunzip2(bytes, file, maxBytes)
    : undefined;
}
