import { createRequire } from 'node:module';
import { InputError } from '../../../support/diagnostic.ts';
import { damaged, OVER_LIMIT, type Unpacked } from './unpacked.ts';
import { xxh64 } from './xxh64.ts';

/** From RFC 8878. */
const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const [SINGLE_SEGMENT, HAS_CHECKSUM] = [0x20, 0x04];
const REPEATED_BYTE_BLOCK = 1;
const LONGEST_HEADER = 18;
/** The most that the zstd program unpacks unless it is told otherwise. */
const MAX_WINDOW_BYTES = 2 ** 27;

interface Frame {
  /** Past the end of the data when that is truncated. */
  end: number;
  windowBytes: number;
  hasChecksum: boolean;
}

export function isZstd(bytes: Buffer): boolean {
  return (
    bytes.length >= 4 && (bytes.readUInt32LE(0) === FRAME_MAGIC || bytes.readUInt32LE(0) >>> 4 === SKIPPABLE_MAGIC)
  );
}

function frameAt(packed: Buffer, start: number): Frame {
  const header = Buffer.alloc(LONGEST_HEADER);
  packed.copy(header, 0, start, start + LONGEST_HEADER);
  const flags = header[4];
  const isSingle = (flags & SINGLE_SEGMENT) !== 0;
  const sizeAt = (isSingle ? 5 : 6) + [0, 1, 2, 4][flags & 3];
  const sizeBytes = [Number(isSingle), 2, 4, 8][flags >> 6];
  const windowBytes = isSingle ? header.readUIntLE(sizeAt, Math.min(sizeBytes, 6)) : 2 ** (10 + (header[5] >> 3));
  const hasChecksum = (flags & HAS_CHECKSUM) !== 0;
  let end = start + sizeAt + sizeBytes;
  for (let isLast = false; !isLast; ) {
    if (end + 3 > packed.length) return { end: packed.length + 1, windowBytes, hasChecksum };
    const block = packed.readUIntLE(end, 3);
    isLast = (block & 1) === 1;
    end += 3 + (((block >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : block >> 3);
  }
  return { end: end + (hasChecksum ? 4 : 0), windowBytes, hasChecksum };
}

/** The content of one frame, as far as it goes; undefined when that is more than `maxBytes`. */
function decodeFrame(frame: Buffer, isWhole: boolean, file: string, maxBytes: number): Buffer | undefined {
  const { Decompress }: typeof import('fzstd') = createRequire(import.meta.url)('fzstd');
  const blocks: Uint8Array[] = [];
  let size = 0;
  try {
    new Decompress((block) => {
      size += block.length;
      if (size > maxBytes) throw new RangeError('over the limit');
      blocks.push(block);
    }).push(frame, isWhole);
  } catch {
    if (size > maxBytes) return undefined;
    throw damaged(file, 'Zstandard');
  }
  return Buffer.concat(blocks);
}

/** Unpacks Zstandard a frame at a time, because fzstd neither verifies checksums nor limits its window. */
export function unzstd(packed: Buffer, file: string, maxBytes: number): Unpacked {
  const contents: Buffer[] = [];
  let [offset, size] = [0, 0];
  while (offset + 8 <= packed.length) {
    if (!isZstd(packed.subarray(offset))) throw damaged(file, 'Zstandard');
    if (packed.readUInt32LE(offset) !== FRAME_MAGIC) {
      offset += 8 + packed.readUInt32LE(offset + 4);
      continue;
    }
    const { end, windowBytes, hasChecksum } = frameAt(packed, offset);
    if (windowBytes > MAX_WINDOW_BYTES) {
      throw new InputError(`cannot read ${file} because its Zstandard window is over the limit of 128 MiB`, {
        remedy: 'unpack it with unzstd --long=31',
      });
    }
    const isWhole = end <= packed.length;
    const content = decodeFrame(packed.subarray(offset, end), isWhole, file, maxBytes - size);
    if (!content) return OVER_LIMIT;
    if (isWhole && hasChecksum && Number(BigInt.asUintN(32, xxh64(content))) !== packed.readUInt32LE(end - 4)) {
      throw damaged(file, 'Zstandard');
    }
    contents.push(content);
    size += content.length;
    offset = end;
  }
  return { bytes: contents.length === 1 ? contents[0] : Buffer.concat(contents), truncated: offset !== packed.length };
}
