import { constants, gunzipSync } from 'node:zlib';
import { errorCode } from '../../../support/files.ts';
import { bunzip2 } from './bzip2.ts';
import { damaged, OVER_LIMIT, type Unpacked } from './unpacked.ts';
import { unxz } from './xz.ts';
import { isZstd, unzstd } from './zstd.ts';

function gunzip(packed: Buffer, file: string, maxBytes: number, truncated = false): Unpacked {
  try {
    const finishFlush = truncated ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
    return { bytes: gunzipSync(packed, { maxOutputLength: maxBytes, chunkSize: 2 ** 20, finishFlush }), truncated };
  } catch (error) {
    if (errorCode(error) === 'ERR_BUFFER_TOO_LARGE') return OVER_LIMIT;
    if (errorCode(error) === 'Z_BUF_ERROR' && !truncated) return gunzip(packed, file, maxBytes, true);
    throw damaged(file, 'gzip');
  }
}

/** The content of gzip, bzip2, xz or Zstandard data, or undefined when it is none of those. */
export function unpack(bytes: Buffer, file: string, maxBytes: number): Unpacked | undefined {
  const head = bytes.toString('latin1', 0, 7);
  if (head.startsWith('\x1f\x8b')) return gunzip(bytes, file, maxBytes);
  if (head.startsWith('\xfd7zXZ')) return unxz(bytes, file, maxBytes);
  if (isZstd(bytes)) return unzstd(bytes, file, maxBytes);
  return /^BZh[1-9](?:1AY|.rE|.{0,2}$)/s.test(head) ? bunzip2(bytes, file, maxBytes) : undefined;
}
