import { InputError } from '../support/diagnostic.ts';
import type { Prefix } from './table.ts';

export const MAX_WIDTH = 128;

export interface Address {
  readonly address: bigint;
  readonly width: number;
}

/** A prefix as a file gives it: of any family, and perhaps with bits set beyond its length. */
export interface WrittenPrefix extends Address {
  readonly length: number;
}

const HOST_MASKS = Array.from({ length: MAX_WIDTH + 1 }, (_, bits) => (1n << BigInt(bits)) - 1n);

export function checkWidth(width: number): void {
  if (Number.isInteger(width) && width >= 1 && width <= MAX_WIDTH) return;
  throw new InputError(`cannot use addresses of ${width} bits`, { remedy: `give a width from 1 to ${MAX_WIDTH}` });
}

export function familyName(width: number): string {
  if (width === 32) return 'IPv4';
  return width === 128 ? 'IPv6' : `${width}-bit`;
}

/** The prefix of the given length that holds `address`. */
export function prefixOf(address: bigint, length: number, width: number): Prefix {
  const host = address & HOST_MASKS[width - length];
  return { address: host === 0n ? address : address - host, length };
}

export function lastAddress({ address, length }: Prefix, width: number): bigint {
  return address | HOST_MASKS[width - length];
}

export function covers(prefix: Prefix, address: bigint, width: number): boolean {
  return address >= prefix.address && address <= lastAddress(prefix, width);
}

/** By address, then length, so that a prefix comes just before those inside it. */
export function comparePrefixes(a: Prefix, b: Prefix): number {
  if (a.address === b.address) return a.length - b.length;
  return a.address < b.address ? -1 : 1;
}

/** The leading bits of a prefix, such as `1010`; empty for a default route. */
export function prefixBits({ address, length }: Prefix, width: number): string {
  return address.toString(2).padStart(width, '0').slice(0, length);
}

/** The value of four dotted decimal octets, or -1. By character, since it runs for every line of a table. */
function scanIpv4(text: string): number {
  let [value, octet, digits, dots] = [0, 0, 0, 0];
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 48 && code <= 57) {
      octet = octet * 10 + code - 48;
      if (++digits > 3 || octet > 255) return -1;
    } else if (code === 46 && digits > 0) {
      value = value * 256 + octet;
      octet = digits = 0;
      dots++;
    } else return -1;
  }
  return dots === 3 && digits > 0 ? value * 256 + octet : -1;
}

function hexDigit(code: number): number {
  if (code >= 48 && code <= 57) return code - 48;
  const letter = code | 32;
  return letter >= 97 && letter <= 102 ? letter - 87 : -1;
}

/** The groups between colons in `text` from `start` to `end`. Only the very end of the text may be dotted. */
function hexGroups(text: string, start: number, end: number): number[] | undefined {
  const groups: number[] = [];
  if (start === end) return groups;
  for (let i = start, value = 0, digits = 0; i <= end; i++) {
    const digit = hexDigit(text.charCodeAt(i));
    if (digit >= 0) {
      value = 16 * value + digit;
      digits++;
    } else if (digits > 0 && digits <= 4 && (i === end || text[i] === ':')) {
      groups.push(value);
      value = digits = 0;
    } else {
      const dotted = end === text.length ? scanIpv4(text.slice(i - digits)) : -1;
      return dotted < 0 ? undefined : [...groups, dotted >>> 16, dotted & 0xffff];
    }
  }
  return groups;
}

const ipv6Bytes = new DataView(new ArrayBuffer(16));

function scanIpv6(text: string): bigint | undefined {
  const gap = text.indexOf('::');
  const head = hexGroups(text, 0, gap < 0 ? text.length : gap);
  const tail = gap < 0 ? [] : hexGroups(text, gap + 2, text.length);
  if (!head || !tail || (gap < 0 ? head.length !== 8 : head.length + tail.length > 7)) return undefined;
  const tailStart = 8 - tail.length;
  for (let i = 0; i < 8; i++)
    ipv6Bytes.setUint16(2 * i, i < head.length ? head[i] : i < tailStart ? 0 : tail[i - tailStart]);
  return (ipv6Bytes.getBigUint64(0) << 64n) | ipv6Bytes.getBigUint64(8);
}

/** An IPv4 or IPv6 address, or undefined when the text is neither. */
export function scanAddress(text: string): Address | undefined {
  const value = scanIpv4(text);
  if (value >= 0) return { address: BigInt(value), width: 32 };
  const address = text.length <= 45 && text.includes(':') ? scanIpv6(text) : undefined;
  return address === undefined ? undefined : { address, width: 128 };
}

/** Users' text, cut to a length that fits in a message. */
export function excerpt(text: string): string {
  return text.length > 60 ? `${text.slice(0, 57)}...` : text || 'an empty field';
}

function whyNotAnAddress(text: string): string {
  if (text.includes(':')) return 'an IPv6 address is eight groups of up to four hex digits, with at most one ::';
  const octets = text.split('.');
  if (octets.length === 1) return 'it is neither IPv4 nor IPv6';
  if (octets.length !== 4) return `an IPv4 address has four octets, not ${octets.length}`;
  const bad = octets.find((octet) => !/^\d{1,3}$/.test(octet) || Number(octet) > 255);
  return `${bad ? excerpt(bad) : 'an empty octet'} is not a number from 0 to 255`;
}

/** An IPv4 or IPv6 address of either family. */
export function parseIpAddress(text: string): Address {
  const scanned = scanAddress(text);
  if (scanned) return scanned;
  throw new InputError(`cannot read ${excerpt(text)} as an address because ${whyNotAnAddress(text)}`, {
    remedy: 'write it like 192.0.2.1 or 2001:db8::1',
  });
}

function otherFamily(text: string, found: number, wanted: number): InputError {
  return new InputError(`cannot use ${text} because it is ${familyName(found)} and the table is ${familyName(wanted)}`);
}

/** An address of the given width: dotted, IPv6, all of its bits, or one number in decimal or with 0x or 0b. */
export function parseAddress(text: string, width: number): bigint {
  if (!/^(?:\d+|0x[\da-f]+|0b[01]+)$/i.test(text)) {
    const parsed = parseIpAddress(text);
    if (parsed.width !== width) throw otherFamily(text, parsed.width, width);
    return parsed.address;
  }
  const onlyBits = /^[01]+$/.test(text);
  // In a paper's example 101 is more likely to be bits with some missing than a hundred and one.
  if (onlyBits && text.length > 1 && text.length !== width && width !== 32 && width !== 128) {
    throw new InputError(
      `cannot read ${excerpt(text)} as an address because it has ${text.length} bits, not ${width}`,
      {
        remedy: 'write every bit, or a number in hex with 0x',
      },
    );
  }
  const address = BigInt(onlyBits && text.length === width ? `0b${text}` : text);
  if (address <= HOST_MASKS[width]) return address;
  throw new InputError(`cannot read ${excerpt(text)} as an address because it does not fit in ${width} bits`);
}

/** The length that a dotted mask stands for, or undefined when the text is not ones followed by zeros. */
export function maskLength(text: string): number | undefined {
  const mask = scanIpv4(text);
  const host = ~mask >>> 0;
  return mask >= 0 && (host & (host + 1)) === 0 ? Math.clz32(host) : undefined;
}

function notAPrefix(text: string, cause: string, remedy = 'write it like 192.0.2.0/24 or 2001:db8::/32'): InputError {
  return new InputError(`cannot read ${excerpt(text)} as a prefix because ${cause}`, { remedy });
}

function parseBits(text: string, width: number | undefined): WrittenPrefix {
  if (width === undefined) throw notAPrefix(text, 'the address width is not stated', 'give it with --width');
  const bits = text.replaceAll('*', '');
  if (bits.length > width) throw notAPrefix(text, `it is longer than the width of ${width} bits`, 'raise --width');
  return { address: BigInt(`0b${bits.padEnd(width, '0')}`), length: bits.length, width };
}

/** `address/length` or `address/mask` of either family, or `1010*` when `bitsWidth` is stated. */
export function parseWrittenPrefix(text: string, bitsWidth?: number): WrittenPrefix {
  const slash = text.indexOf('/');
  if (slash < 0) {
    if (/^[01]*\*+$/.test(text) || (text.length === bitsWidth && /^[01]+$/.test(text))) {
      return parseBits(text, bitsWidth);
    }
    if (/^\d+\*$/.test(text)) throw notAPrefix(text, 'only 0 and 1 may stand before the star', 'write it like 1010*');
    const host = scanAddress(text);
    if (!host) throw notAPrefix(text, whyNotAnAddress(text));
    throw notAPrefix(text, 'it has no length', `add one, such as /${host.width} for a single host`);
  }
  const [head, tail] = [text.slice(0, slash), text.slice(slash + 1)];
  const scanned = scanAddress(head);
  if (!scanned) throw notAPrefix(text, whyNotAnAddress(head));
  const { address, width } = scanned;
  const dotted = width === 32 && tail.includes('.');
  const length = dotted ? maskLength(tail) : /^\d{1,3}$/.test(tail) ? Number(tail) : undefined;
  if (length !== undefined && length <= width) return { address, length, width };
  throw notAPrefix(
    text,
    dotted ? 'its mask is not ones followed by zeros' : `its length is not a number from 0 to ${width}`,
  );
}

/** `10.0.0.0/8`, `10.0.0.0/255.0.0.0`, `2001:db8::/32` or `1010*`. Bits beyond the length are cleared. */
export function parsePrefix(text: string, width: number): Prefix {
  const written = parseWrittenPrefix(text, width);
  if (written.width !== width) throw otherFamily(text, written.width, width);
  return prefixOf(written.address, written.length, width);
}

/** In the form of RFC 5952: lower case, with the first longest run of two or more zero groups left out. */
function formatIpv6(address: bigint): string {
  if (address >> 32n === 0xffffn) return `::ffff:${formatAddress(address & HOST_MASKS[32], 32)}`;
  const hex = address.toString(16).padStart(32, '0');
  const groups: string[] = [];
  let [run, longest, end] = [0, 1, 0];
  for (let i = 0; i < 8; i++) {
    groups.push(Number.parseInt(hex.slice(4 * i, 4 * i + 4), 16).toString(16));
    run = groups[i] === '0' ? run + 1 : 0;
    if (run > longest) [longest, end] = [run, i + 1];
  }
  return end === 0 ? groups.join(':') : `${groups.slice(0, end - longest).join(':')}::${groups.slice(end).join(':')}`;
}

/** Dotted for 32 bits, IPv6 for 128, and otherwise all of the bits. */
export function formatAddress(address: bigint, width: number): string {
  if (width === 128) return formatIpv6(address);
  if (width !== 32) return address.toString(2).padStart(width, '0');
  const value = Number(address);
  return `${value >>> 24}.${(value >>> 16) & 255}.${(value >>> 8) & 255}.${value & 255}`;
}

/** A prefix as text that `parsePrefix` reads, such as `10.0.0.0/8`. */
export function formatPrefix(prefix: Prefix, width: number): string {
  if (width !== 32 && width !== 128) return `${prefixBits(prefix, width)}*`;
  // Joined, so that a million labels are flat strings and not trees of pieces.
  return [formatAddress(prefix.address, width), prefix.length].join('/');
}
