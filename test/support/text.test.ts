import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeText, MAX_TEXT_BYTES, readText } from '../../src/support/text.ts';
import { scratchFolder } from '../outside.ts';

const TEXT = 'café €\nsecond line\n';

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['UTF-16 with no mark', Buffer.from(TEXT, 'utf16le')],
  ['CRLF and Ctrl-Z', Buffer.from(`${TEXT.replaceAll('\n', '\r\n')}\x1a`)],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
])('%s decodes to the same text', (_, bytes) => {
  expect(decodeText(bytes, 'f', () => expect.unreachable())).toBe(TEXT);
});

test('what is not UTF-8 is read as Windows-1252, with a warning', () => {
  const warnings = [];
  expect(decodeText(Buffer.from('caf\xe9 \x80', 'latin1'), 'f', (warning) => warnings.push(warning))).toBe('café €');
  expect(warnings).toHaveLength(1);
});

test('what is not text is refused with its cause', () => {
  const folder = scratchFolder();
  expect(() => readText(join(folder, 'absent'))).toThrow('there is no such file');
  expect(() => readText(folder)).toThrow('it is a folder');
  expect(() => decodeText(gzipSync(TEXT), 'f')).toThrow('compressed with gzip');
  expect(() => decodeText(Buffer.of(1, 2, 0, 0, 200, 7), 'f')).toThrow('binary data');
  expect(() => decodeText(Buffer.from('\ufeffab', 'utf16le').subarray(0, 5), 'f')).toThrow('middle of a character');
});

test('the size limit holds for files and for endless streams', () => {
  const path = join(scratchFolder(), 'large');
  writeFileSync(path, 'abc');
  expect(readText(path, { maxBytes: 3 })).toBe('abc');
  truncateSync(path, MAX_TEXT_BYTES + 1);
  expect(() => readText(path)).toThrow('larger than the limit of 500 MiB');
  expect(() => readText('/dev/zero', { maxBytes: 2 ** 20 })).toThrow('larger than the limit of 1 MiB');
});
