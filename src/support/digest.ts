import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { fileError } from './files.ts';

const BLOCK_BYTES = 1 << 20;

/** A file's SHA-256, as `sha256sum` prints it. Undefined for a pipe, which cannot be read twice, and for what is absent. */
export function digestOfFile(path: string): string | undefined {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
    const [hash, block, file] = [createHash('sha256'), Buffer.allocUnsafe(BLOCK_BYTES), openSync(path, 'r')];
    try {
      for (let size = readSync(file, block); size > 0; size = readSync(file, block))
        hash.update(block.subarray(0, size));
    } finally {
      closeSync(file);
    }
    return hash.digest('hex');
  } catch (error) {
    throw fileError('read', path, error);
  }
}
