import { createReadStream } from 'node:fs';
import type { Diagnostic } from '../support/diagnostic.ts';
import { fileError } from '../support/files.ts';
import { inputName, tooLarge } from '../support/text.ts';
import { captureFormat, readCapture } from './formats/capture.ts';
import { eachRow, looksLikeAddress } from './formats/fields.ts';
import { Input, type InputOptions, sizeLimit, warnerOf } from './formats/input.ts';
import { isMrt } from './formats/mrt.ts';
import { MAX_ADDRESSES, tooMany } from './limits.ts';
import { familyName, parseAddress } from './prefix.ts';

export interface AddressOptions extends InputOptions {
  /** Take only the first so many addresses, and read no further. */
  count?: number;
}

const ADDRESS_COLUMNS =
  'destination destinationip destinationaddress dst dstip ipdst dstaddr daddr dest destip address ipaddress addr ip key';

function readAddressList(input: Input, width: number, add: (address: bigint) => void): void {
  const hostLength = `/${width}`;
  eachRow(input, {
    columns: { address: ADDRESS_COLUMNS.split(' ') },
    isData: ([first = '', second = '']) =>
      looksLikeAddress(first) || (/^(?:\d+|0[xb]\w+)$/i.test(first) && !/^[A-Za-z]{3,}$/.test(second)),
    visit(fields, columns) {
      const word = fields[columns?.address ?? 0] ?? '';
      add(parseAddress(word.endsWith(hostLength) ? word.slice(0, -hostLength.length) : word, width));
      if (columns || fields.length === 1) return;
      input.note(
        'columns',
        () => 'took the first column as the address',
        'name the columns in a header, such as "src,dst", to choose another',
      );
    },
  });
}

/** Counting the lines that start with a digit is far quicker than reading them. */
function hasTooManyLines(text: string): boolean {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
    if (text[at + 1] >= '0' && text[at + 1] <= '9') count++;
  }
  return count > MAX_ADDRESSES;
}

function visitAddresses(input: Input, width: number, add: (address: bigint) => void, wantsAll: boolean): void {
  if (captureFormat(input.bytes)) {
    readCapture(input, (found) => {
      if (found.width === width) add(found.address);
      else
        input.note(
          'family',
          () => `skipped an ${familyName(found.width)} packet because the table is ${familyName(width)}`,
        );
    });
  } else if (isMrt(input.bytes)) throw input.refuse('it holds MRT routes, not traffic', 'give it as the table');
  else if (wantsAll && hasTooManyLines(input.text)) throw tooMany('addresses', input.file, MAX_ADDRESSES);
  else readAddressList(input, width, add);
}

const ENOUGH = new Error('enough addresses');

function collect(input: Input, width: number, count = Number.POSITIVE_INFINITY): bigint[] {
  const addresses: bigint[] = [];
  const add = (address: bigint) => {
    if (addresses.push(address) > MAX_ADDRESSES) throw tooMany('addresses', input.file, MAX_ADDRESSES);
    if (addresses.length >= count) throw ENOUGH;
  };
  try {
    visitAddresses(input, width, add, count > MAX_ADDRESSES);
  } catch (error) {
    if (error !== ENOUGH) throw error;
  }
  input.sendNotes();
  return addresses;
}

function addressesIn(input: Input, width: number, count?: number): bigint[] {
  const addresses = collect(input, width, count);
  if (addresses.length > 0) return count === 0 ? [] : addresses;
  throw input.refuse(
    `it has no ${familyName(width)} addresses`,
    'give one address a line, or a pcap or pcapng capture',
  );
}

async function* chunksOf(path: string): AsyncGenerator<Buffer> {
  try {
    yield* path === '-' ? process.stdin : createReadStream(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Tries ever longer heads of a file, until one holds `count` addresses or the file ends. */
async function firstAddresses(path: string, width: number, count: number, options: InputOptions): Promise<bigint[]> {
  const { maxBytes, remedy } = sizeLimit(options);
  const chunks: Buffer[] = [];
  let [size, nextTry] = [0, Math.min(2 ** 16 + 16 * count, maxBytes)];
  for await (const chunk of chunksOf(path)) {
    chunks.push(chunk);
    size += chunk.length;
    if (size <= nextTry) continue;
    const warnings: Diagnostic[] = [];
    const head = Buffer.concat(chunks, nextTry);
    const found = collect(
      new Input(path, { ...options, warn: (warning) => warnings.push(warning) }, head, true),
      width,
      count,
    );
    if (found.length >= count) {
      for (const warning of warnings) warnerOf(options)(warning);
      return count === 0 ? [] : found;
    }
    if (size > maxBytes) throw tooLarge(inputName(path), maxBytes, remedy);
    nextTry = Math.min(4 * size, maxBytes);
  }
  return addressesIn(new Input(path, options, Buffer.concat(chunks)), width, count);
}

/** Destinations of `width` bits from an address list, or from a pcap or pcapng capture. `-` is standard input. */
export async function readAddresses(path: string, width: number, options: AddressOptions = {}): Promise<bigint[]> {
  const { count } = options;
  return count === undefined
    ? addressesIn(new Input(path, options), width)
    : firstAddresses(path, width, count, options);
}

/** As `readAddresses`, from text or bytes in memory. */
export function parseAddresses(content: string | Uint8Array, width: number, options: AddressOptions = {}): bigint[] {
  return addressesIn(new Input('addresses', options, content), width, options.count);
}
