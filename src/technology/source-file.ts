import { gunzipSync } from 'node:zlib';
import { InputError, type Place, type Warn } from '../support/diagnostic.ts';
import { errorCode } from '../support/files.ts';
import { decodeText, inputName, MAX_TEXT_BYTES, readBytes, tooLarge } from '../support/text.ts';

/** The text of a Liberty or SPEF file. Its readers keep offsets, and only a message turns one into a line. */
export class SourceFile {
  constructor(
    readonly name: string,
    readonly text: string,
  ) {}

  place(offset: number): Place {
    const { text } = this;
    let [line, start] = [1, 0];
    for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', start)) {
      [line, start] = [line + 1, end + 1];
    }
    const end = text.indexOf('\n', start);
    const length = /^\w+/.exec(text.slice(offset, offset + 80))?.[0].length;
    const quoted = text.slice(start, end < 0 ? undefined : end);
    return { file: this.name, line, column: offset - start + 1, length, text: quoted };
  }

  error(offset: number, message: string, remedy?: string): InputError {
    return new InputError(message, { place: this.place(offset), remedy });
  }
}

/** Users' text, cut to a length that suits a message. */
export const excerpt = (text: string): string => (text.length > 60 ? `${text.slice(0, 60)}...` : text);

function unpacked(bytes: Buffer, file: string): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_TEXT_BYTES });
  } catch (error) {
    if (errorCode(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(file, MAX_TEXT_BYTES, undefined, ' when unpacked');
    throw new InputError(`cannot unpack ${file} because its gzip data is damaged or cut short`, {
      remedy: 'copy it again',
    });
  }
}

/** Reads a text file, plain or gzipped. */
export function readSourceFile(path: string, warn?: Warn): SourceFile {
  const name = inputName(path);
  return new SourceFile(name, decodeText(unpacked(readBytes(path), name), name, warn));
}
