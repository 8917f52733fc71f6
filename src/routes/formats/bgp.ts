import { formatAddress, type WrittenPrefix } from '../prefix.ts';
import { type Cursor, Damage } from './cursor.ts';
import { bgpRank, NO_NEXT_HOP, type Path, type Peer } from './path.ts';

/** Path attributes, from RFC 4271, 4760 and 6793. */
const AS_PATH = 2;
const NEXT_HOP = 3;
const LOCAL_PREF = 5;
const AGGREGATOR = 7;
const MP_REACH_NLRI = 14;
const MP_UNREACH_NLRI = 15;
const AS4_PATH = 17;
const AS4_AGGREGATOR = 18;
/** What a speaker of two-byte AS numbers is told in place of a larger one. */
const AS_TRANS = 23456;
const EXTENDED_LENGTH = 0x10;
const AS_SET = 1;
const AS_SEQUENCE = 2;
const UNICAST = 1;

/** Prefixes of one family inside an attribute. The width is undefined for anything but unicast IP. */
export interface Reach {
  width: number | undefined;
  prefixes: Cursor;
}

export interface Attributes {
  nextHop?: string;
  multiprotocolNextHop?: string;
  localPreference?: number;
  asPathLength: number;
  originAs?: string;
  reach?: Reach;
  unreach?: Reach;
}

export function widthOfFamily(family: number): number | undefined {
  if (family === 1) return 32;
  return family === 2 ? 128 : undefined;
}

/** Reads an address family and a subsequent one. */
export function readUnicastWidth(cursor: Cursor): number | undefined {
  const width = widthOfFamily(cursor.uint(2));
  return cursor.uint(1) === UNICAST ? width : undefined;
}

export function readAddress(cursor: Cursor, width: number): string {
  return formatAddress(cursor.address(width), width);
}

export function checkedLength(length: number, width: number): number {
  if (length > width) throw new Damage(`it has a prefix of length ${length}, which is more than ${width}`);
  return length;
}

/** A length, then only the bytes that it needs. */
export function readPrefix(cursor: Cursor, width: number): WrittenPrefix {
  const length = checkedLength(cursor.uint(1), width);
  return { address: cursor.address(width, (length + 7) >> 3), length, width };
}

/** A prefix of an update, with its path identifier under add-path. */
export type Nlri = Pick<Path, 'prefix' | 'pathId'>;

export function readNlri(cursor: Cursor, width: number, addPath: boolean): Nlri[] {
  const found: Nlri[] = [];
  while (cursor.left > 0)
    found.push({ pathId: addPath ? cursor.uint(4) : undefined, prefix: readPrefix(cursor, width) });
  return found;
}

/**
 * Whether prefixes have path identifiers that their record does not declare, as some collectors write them. The high
 * bytes of an identifier would read as the default route, several times over.
 */
export function hasHiddenPathIds(prefixes: Cursor, width: number): boolean {
  if (prefixes.peek() !== 0) return false;
  const attempt = (addPath: boolean) => {
    try {
      return readNlri(prefixes.copy(), width, addPath);
    } catch (error) {
      if (error instanceof Damage) return undefined;
      throw error;
    }
  };
  const defaults = attempt(false)?.filter(({ prefix }) => prefix.length === 0).length;
  return defaults !== 1 && attempt(true) !== undefined;
}

/** A set counts as one hop, and hops inside a confederation as none. */
function readAsPath(cursor: Cursor, asBytes: number): { length: number; origin?: string } {
  let [length, origin]: [number, string?] = [0, undefined];
  while (cursor.left > 0) {
    const [type, count] = [cursor.uint(1), cursor.uint(1)];
    const numbers = cursor.take(count * asBytes);
    if (count > 0 && type === AS_SEQUENCE) {
      length += count;
      numbers.skip(numbers.left - asBytes);
      origin = String(numbers.uint(asBytes));
    } else if (count > 0 && type === AS_SET) {
      length++;
      origin = `{${Array.from({ length: count }, () => numbers.uint(asBytes)).join(',')}}`;
    }
  }
  return { length, origin };
}

/** Of a global and a link-local IPv6 next hop, the global one. */
function readMultiprotocolNextHop(cursor: Cursor): string | undefined {
  const hop = cursor.take(cursor.uint(1));
  if (hop.left === 4) return readAddress(hop, 32);
  return hop.left === 16 || hop.left === 32 ? readAddress(hop, 128) : undefined;
}

function readReach(value: Cursor, into: Attributes): void {
  // Table dumps should keep only the next hop (RFC 6396, 4.3.4), but some keep it all, which starts with a zero.
  if (value.peek() !== 0 || value.left === 1) {
    into.multiprotocolNextHop = readMultiprotocolNextHop(value);
    return;
  }
  const width = readUnicastWidth(value);
  into.multiprotocolNextHop = readMultiprotocolNextHop(value);
  if (value.left > 0) value.skip(1);
  into.reach = { width, prefixes: value };
}

export function readAttributes(cursor: Cursor, asBytes: number): Attributes {
  const found: Attributes = { asPathLength: 0 };
  let widePath: ReturnType<typeof readAsPath> | undefined;
  let [aggregator, hasWideAggregator] = [AS_TRANS, false];
  while (cursor.left > 0) {
    const [flags, type] = [cursor.uint(1), cursor.uint(1)];
    const value = cursor.take(cursor.uint(flags & EXTENDED_LENGTH ? 2 : 1));
    if (type === AS_PATH) ({ length: found.asPathLength, origin: found.originAs } = readAsPath(value, asBytes));
    else if (type === AS4_PATH && asBytes === 2) widePath = readAsPath(value, 4);
    else if (type === AGGREGATOR && value.left === 6) aggregator = value.uint(2);
    else if (type === AS4_AGGREGATOR) hasWideAggregator = true;
    else if (type === NEXT_HOP) found.nextHop = readAddress(value, 32);
    else if (type === LOCAL_PREF) found.localPreference = value.uint(4);
    else if (type === MP_REACH_NLRI) readReach(value, found);
    else if (type === MP_UNREACH_NLRI) found.unreach = { width: readUnicastWidth(value), prefixes: value };
  }
  // AS4_PATH is stale when an old speaker has shortened the path or aggregated the route (RFC 6793, 4.2.3).
  const isAggregated = hasWideAggregator && aggregator !== AS_TRANS;
  if (widePath?.origin && widePath.length <= found.asPathLength && !isAggregated) found.originAs = widePath.origin;
  return found;
}

/** `multiprotocol` says which of the two next hops belongs to the prefix, should there be both. */
export function pathOf(prefix: WrittenPrefix, attributes: Attributes, peer: Peer, multiprotocol: boolean): Path {
  const { nextHop, multiprotocolNextHop, localPreference, asPathLength, originAs } = attributes;
  const label = (multiprotocol ? (multiprotocolNextHop ?? nextHop) : (nextHop ?? multiprotocolNextHop)) ?? NO_NEXT_HOP;
  return { prefix, label, rank: bgpRank(localPreference, asPathLength), peer, originAs };
}
