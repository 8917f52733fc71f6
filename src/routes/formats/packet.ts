import type { Address } from '../prefix.ts';
import { type Cursor, Damage } from './cursor.ts';

const IP_TYPES = [0x0800, 0x86dd];
const VLAN_TYPES = [0x8100, 0x88a8, 0x9100];
const MPLS_TYPES = [0x8847, 0x8848];
const PPPOE_SESSION = 0x8864;
const PPP_IP_PROTOCOLS = [0x0021, 0x0057];
const MPLS_BOTTOM_OF_STACK = 0x100;

/** Passes the headers before the network layer, and says whether IP may follow. */
type LinkReader = (frame: Cursor) => boolean;

function ppp(frame: Cursor): boolean {
  if (frame.peek() === 0xff) frame.skip(2);
  return PPP_IP_PROTOCOLS.includes(frame.uint(2));
}

/** For link headers that have an EtherType, with so many bytes before and after it. */
function etherTyped(before: number, after = 0): LinkReader {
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
    return true;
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
