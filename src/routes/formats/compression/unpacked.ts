import { InputError } from '../../../support/diagnostic.ts';

export interface Unpacked {
  /** Undefined when there is more than the limit. */
  bytes: Buffer | undefined;
  /** The stream stops before its end, and `bytes` is what could be decoded. */
  truncated: boolean;
  /** Something other than padding follows the stream. */
  hasTail?: boolean;
}

export const OVER_LIMIT: Unpacked = { bytes: undefined, truncated: false };

export function damaged(file: string, method: string): InputError {
  return new InputError(`cannot read ${file} because its ${method} data is damaged`, { remedy: 'download it again' });
}
