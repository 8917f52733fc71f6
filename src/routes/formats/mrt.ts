import {
  checkedLength,
  hasHiddenPathIds,
  type Nlri,
  pathOf,
  type Reach,
  readAddress,
  readAttributes,
  readNlri,
  readPrefix,
  readUnicastWidth,
  widthOfFamily,
} from './bgp.ts';
import { Cursor, Damage, damageError } from './cursor.ts';
import type { Input } from './input.ts';
import type { PathSink, Peer } from './path.ts';

/** Record types and subtypes, from RFC 6396 and 8050. */
const HEADER_BYTES = 12;
const TABLE_DUMP = 12;
const TABLE_DUMP_V2 = 13;
const BGP4MP = 16;
const BGP4MP_ET = 17;
const KNOWN_TYPES = [11, TABLE_DUMP, TABLE_DUMP_V2, BGP4MP, BGP4MP_ET, 32, 33, 48, 49];
const PEER_INDEX_TABLE = 1;
const GEO_PEER_TABLE = 7;
/** A generic record, which has no width here, states its own family. */
const RIB_SUBTYPES = new Map<number, { width?: number; addPath: boolean }>([
  [2, { width: 32, addPath: false }],
  [4, { width: 128, addPath: false }],
  [6, { addPath: false }],
  [8, { width: 32, addPath: true }],
  [10, { width: 128, addPath: true }],
  [12, { addPath: true }],
]);
const STATE_CHANGES = [0, 5];
/** Messages received from a peer. Those that the collector itself sent are not its routes. */
const MESSAGE_SUBTYPES = new Map([
  [1, { asBytes: 2, addPath: false }],
  [4, { asBytes: 4, addPath: false }],
  [8, { asBytes: 2, addPath: true }],
  [9, { asBytes: 4, addPath: true }],
]);
const BGP_MARKER_BYTES = 16;
const BGP_UPDATE = 2;

/** MRT has no signature, but the type and subtype of its first record are small numbers that no text has. */
export function isMrt(bytes: Buffer): boolean {
  if (bytes.length < 8 || !KNOWN_TYPES.includes(bytes.readUInt16BE(4)) || bytes.readUInt16BE(6) > 12) return false;
  // In UTF-16 a carriage return and then a line feed or a tab look like type 13.
  const unicode =
    bytes.readUInt16BE(0) === 0xfeff ||
    bytes.readUInt16BE(0) === 0xfffe ||
    (bytes[0] === 0 && bytes[1] !== 0 && bytes[2] === 0);
  return !unicode;
}

class MrtReader {
  private peers: Peer[] | undefined;

  constructor(
    private readonly input: Input,
    private readonly sink: PathSink,
  ) {}

  record(type: number, subtype: number, body: Cursor): void {
    const rib = type === TABLE_DUMP_V2 ? RIB_SUBTYPES.get(subtype) : undefined;
    if (rib) this.rib(body, rib.width, rib.addPath);
    else if (type === TABLE_DUMP) this.oldEntry(body, widthOfFamily(subtype));
    else if (type === TABLE_DUMP_V2 && subtype === PEER_INDEX_TABLE) this.peerIndex(body);
    else if (type === BGP4MP || type === BGP4MP_ET) {
      if (type === BGP4MP_ET) body.skip(4);
      const message = MESSAGE_SUBTYPES.get(subtype);
      if (message) this.message(body, message.asBytes, message.addPath);
      else if (!STATE_CHANGES.includes(subtype)) this.skipped(`a BGP4MP record of subtype ${subtype}`);
    } else if (!KNOWN_TYPES.includes(type)) throw new Damage(`its type, ${type}, is not one of MRT's`);
    else if (type !== TABLE_DUMP_V2 || subtype !== GEO_PEER_TABLE) {
      this.skipped(`an MRT record of type ${type} and subtype ${subtype}`);
    }
  }

  private skipped(what: string): void {
    this.input.note('skipped', () => `skipped ${what}, since only unicast IP routes from peers are read`);
  }

  private oldEntry(body: Cursor, width: number | undefined): void {
    if (!width) throw new Damage('its address family is neither IPv4 nor IPv6');
    body.skip(4); // view and sequence number
    const prefix = { address: body.address(width), length: checkedLength(body.uint(1), width), width };
    body.skip(5); // status and time
    const peer = { address: readAddress(body, width), as: String(body.uint(2)) };
    this.sink(pathOf(prefix, readAttributes(body.take(body.uint(2)), 2), peer, width === 128));
  }

  private peerIndex(body: Cursor): void {
    this.peers = undefined;
    body.skip(4); // the collector's identifier
    body.skip(body.uint(2)); // the view's name
    this.peers = Array.from({ length: body.uint(2) }, () => {
      const flags = body.uint(1);
      body.skip(4); // the peer's identifier
      return { address: readAddress(body, flags & 1 ? 128 : 32), as: String(body.uint(flags & 2 ? 4 : 2)) };
    });
  }

  private rib(body: Cursor, statedWidth: number | undefined, addPath: boolean): void {
    if (!this.peers) throw new Damage('no table of peers comes before it');
    body.skip(4); // sequence number
    const width = statedWidth ?? readUnicastWidth(body);
    if (!width) {
      this.skipped('a route of another address family');
      return;
    }
    const prefix = readPrefix(body, width);
    for (let entries = body.uint(2); entries > 0; entries--) {
      const peer = this.peers[body.uint(2)];
      if (!peer) throw new Damage('it names a peer that is not in the table of peers');
      body.skip(addPath ? 8 : 4); // time and path identifier
      this.sink(pathOf(prefix, readAttributes(body.take(body.uint(2)), 4), peer, width === 128));
    }
    if (body.left > 0) throw new Damage('it is longer than its entries');
  }

  private message(body: Cursor, asBytes: number, addPath: boolean): void {
    const as = String(body.uint(asBytes));
    body.skip(asBytes + 2); // the collector's AS and interface
    const peerWidth = widthOfFamily(body.uint(2));
    if (!peerWidth) throw new Damage("its peer's address family is neither IPv4 nor IPv6");
    const peer = { address: readAddress(body, peerWidth), as };
    body.skip(peerWidth / 8 + BGP_MARKER_BYTES);
    if (body.uint(2) !== body.left + BGP_MARKER_BYTES + 2) throw new Damage('its BGP message has the wrong length');
    if (body.uint(1) !== BGP_UPDATE) return;
    const withdrawn = body.take(body.uint(2));
    const attributes = readAttributes(body.take(body.uint(2)), asBytes);
    for (const reach of [{ width: 32, prefixes: withdrawn }, attributes.unreach]) {
      for (const nlri of this.prefixes(reach, addPath)) this.sink({ ...nlri, peer, update: 'withdraw' });
    }
    for (const reach of [{ width: 32, prefixes: body }, attributes.reach]) {
      for (const { prefix, pathId } of this.prefixes(reach, addPath)) {
        this.sink({ ...pathOf(prefix, attributes, peer, reach === attributes.reach), pathId, update: 'announce' });
      }
    }
  }

  private prefixes(reach: Reach | undefined, addPath: boolean): Nlri[] {
    if (reach && !reach.width && reach.prefixes.left > 0) this.skipped('an update of another address family');
    if (!reach?.width) return [];
    const isHidden = !addPath && hasHiddenPathIds(reach.prefixes, reach.width);
    if (isHidden) this.input.note('add-path', () => 'read an update as add-path, though its record does not say so');
    return readNlri(reach.prefixes, reach.width, addPath || isHidden);
  }
}

/** MRT table dumps (TABLE_DUMP, TABLE_DUMP_V2) and updates (BGP4MP), with add-path. */
export function readMrt(input: Input, sink: PathSink): void {
  const { bytes } = input;
  const reader = new MrtReader(input, sink);
  for (let offset = 0; offset < bytes.length; ) {
    const start = offset + HEADER_BYTES;
    const end = start > bytes.length ? start : start + bytes.readUInt32BE(offset + 8);
    if (end > bytes.length) {
      input.cutShort(`the MRT record at byte ${offset} runs past its end`);
      return;
    }
    try {
      reader.record(bytes.readUInt16BE(offset + 4), bytes.readUInt16BE(offset + 6), new Cursor(bytes, start, end));
    } catch (error) {
      input.fault(damageError(error, 'MRT record', offset));
    }
    offset = end;
  }
}
