import { parseIpAddress, parseWrittenPrefix, type WrittenPrefix } from '../../prefix.ts';
import { hopName } from '../fields.ts';

/** Routers leave out the length of a network that has its class's own. */
export function classfulLength(address: bigint): number {
  if (address === 0n) return 0;
  if (address < 0x8000_0000n) return 8;
  return address < 0xc000_0000n ? 16 : 24;
}

/** A prefix, or a whole network of a class. */
export function parseNetwork(word: string): WrittenPrefix {
  if (word.includes('/')) return parseWrittenPrefix(word);
  const { address, width } = parseIpAddress(word);
  const length = width === 32 ? classfulLength(address) : 0;
  // Bits beyond the class mean that the length was lost, and any guess would be a different route.
  return BigInt.asUintN(width - length, address) === 0n ? { address, length, width } : parseWrittenPrefix(word);
}

/** A prefix, or an address that stands for itself alone. */
export function parsePrefixOrHost(word: string): WrittenPrefix {
  if (word.includes('/')) return parseWrittenPrefix(word);
  const { address, width } = parseIpAddress(word);
  return { address, length: width, width };
}

/** An address, checked, or the name of an interface or host; without any host name, zone or VRF that follows it. */
export function parseNextHop(word: string): string {
  const hop = word.replace(/[(,%@<].*/, '');
  if (/^\d+(?:\.|$)|^[\da-f]*:/i.test(hop) || hop === '') parseIpAddress(hop);
  return hopName(hop);
}

/** The label of a route: its gateway, or its interface where a placeholder stands for the gateway. */
export function gatewayOr(gateway: string, device: string | undefined): string {
  return device && /^(?:0\.0\.0\.0|::|\[::\]|\*)$/.test(gateway) ? device : parseNextHop(gateway);
}

/** The words of a line, between blanks. */
export function wordsOf(line: string): string[] {
  return line.trim().split(/\s+/);
}
