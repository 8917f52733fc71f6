import type { Address } from '../prefix.ts';
import { type Cursor, Damage } from './cursor.ts';

const IP_TYPES = [0x0800, 0x86dd];
const VLAN_TYPES = [0x8100, 0x88a8, 0x9100];
const MPLS_TYPES = [0x8847, 0x8848];
const PPPOE_SESSION = 0x8864;
const PPP_IP_PROTOCOLS = [0x0021, 0x0057];
/** Those above, with ARP, LACP and LLDP. */
const ETHERNET_TYPES = [...IP_TYPES, ...VLAN_TYPES, ...MPLS_TYPES, PPPOE_SESSION, 0x0806, 0x8809, 0x88cc];
const IPV6_HEADER_BYTES = 40;
const MPLS_BOTTOM_OF_STACK = 0x100;

/** Passes the headers before the network layer, and says whether IP may follow. */
type LinkReader = (frame: Cursor) => boolean;

function ppp(frame: Cursor): boolean {
  if (frame.peek() === 0xff) frame.skip(2);
  // A protocol number ends in its only odd byte, so a leading zero may be left out (RFC 1661, 6.5).
  return PPP_IP_PROTOCOLS.includes(frame.uint((frame.peek() ?? 0) & 1 ? 1 : 2));
}

/** The number in `size` bytes from `offset` on, without passing it; -1 when the frame is too short. */
function ahead(frame: Cursor, offset: number, size: number): number {
  if (frame.left < offset + size) return -1;
  const copy = frame.copy();
  copy.skip(offset);
  return copy.uint(size);
}

/** Whether an IPv4 header's checksum is right, or an IPv6 header's length is that of the frame. */
function isSoundIp(frame: Cursor): boolean {
  const first = frame.peek() ?? 0;
  if (first >> 4 === 6) return ahead(frame, 4, 2) + IPV6_HEADER_BYTES === frame.left;
  const headerBytes = 4 * (first & 15);
  if (first >> 4 !== 4 || headerBytes < 20 || headerBytes > frame.left) return false;
  let sum = 0;
  for (let offset = 0; offset < headerBytes; offset += 2) sum += ahead(frame, offset, 2);
  return sum % 0xffff === 0;
}

/** MPLS does not say what it carries, and the address that starts an Ethernet frame may look like an IP version. */
function mplsPayload(frame: Cursor): boolean {
  if (isSoundIp(frame)) return true;
  const isEthernetAt = (offset: number) => ETHERNET_TYPES.includes(ahead(frame, offset + 12, 2));
  const hasControlWord = (frame.peek() ?? 0) >> 4 === 0 && isEthernetAt(4);
  if (hasControlWord || isEthernetAt(0)) return etherTyped(hasControlWord ? 16 : 12, 0, () => false)(frame);
  // Checksums may be left to the hardware, and packets cut short.
  return frame.left === 0 || frame.peek() === 0x45 || (frame.peek() ?? 0) >> 4 === 6;
}

/** For link headers that have an EtherType, with so many bytes before and after it. */
function etherTyped(before: number, after = 0, underMpls = mplsPayload): LinkReader {
  return (frame) => {
    frame.skip(before);
    let type = frame.uint(2);
    frame.skip(after);
    while (VLAN_TYPES.includes(type)) type = frame.uint(4) & 0xffff;
    if (type === PPPOE_SESSION) {
      frame.skip(6);
      return ppp(frame);
    }
    if (!MPLS_TYPES.includes(type)) return IP_TYPES.includes(type);
    for (let label = 0; (label & MPLS_BOTTOM_OF_STACK) === 0; ) label = frame.uint(4);
    return underMpls(frame);
  };
}

const raw: LinkReader = () => true;
const loopback: LinkReader = (frame) => frame.uint(4) !== 0;

/** By the link type numbers of tcpdump.org. */
const LINKS = new Map<number, LinkReader>([
  [0, loopback],
  [1, etherTyped(12)], // Ethernet
  [9, ppp],
  [12, raw],
  [14, raw],
  [50, ppp],
  [101, raw],
  [104, etherTyped(2)], // Cisco HDLC
  [108, loopback],
  [113, etherTyped(14)], // Linux's "any" interface
  [228, raw],
  [229, raw],
  [276, etherTyped(0, 18)], // its second version
]);

export function isKnownLink(link: number): boolean {
  return LINKS.has(link);
}

/** The destination in the outermost IP header; undefined when the frame is not IP, and `short` when it is cut off. */
export function destinationOf(link: number, frame: Cursor): Address | 'short' | undefined {
  try {
    if (!LINKS.get(link)?.(frame)) return undefined;
    const version = frame.uint(1) >> 4;
    if (version !== 4 && version !== 6) return undefined;
    const width = version === 4 ? 32 : 128;
    frame.skip(version === 4 ? 15 : 23);
    return { address: frame.address(width), width };
  } catch (error) {
    if (error instanceof Damage) return 'short';
    throw error;
  }
}
