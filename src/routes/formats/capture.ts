import type { Address } from '../prefix.ts';
import { Cursor, Damage, damageError } from './cursor.ts';
import type { Input } from './input.ts';
import { destinationOf, isKnownLink } from './packet.ts';

/** With times in microseconds, and in nanoseconds. */
const PCAP_MAGICS = [0xa1b2c3d4, 0xa1b23c4d];
const PCAP_HEADER_BYTES = 24;
const PCAP_RECORD_BYTES = 16;
const SECTION_HEADER = 0x0a0d0d0a;
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const INTERFACE_BLOCK = 1;
const OLD_PACKET_BLOCK = 2;
const SIMPLE_PACKET_BLOCK = 3;
const PACKET_BLOCK = 6;
const BLOCK_FRAME_BYTES = 12;
/** Above the snapshot length of any capture program, so a larger packet means damage and not truncation. */
const MAX_PACKET_BYTES = 2 ** 27;

type PacketSink = (link: number, start: number, end: number) => void;

function isEither(bytes: Buffer, offset: number, magics: readonly number[]): boolean {
  if (bytes.length < offset + 4) return false;
  return magics.includes(bytes.readUInt32BE(offset)) || magics.includes(bytes.readUInt32LE(offset));
}

export function captureFormat(bytes: Buffer): 'pcap' | 'pcapng' | undefined {
  if (isEither(bytes, 0, PCAP_MAGICS)) return 'pcap';
  return isEither(bytes, 0, [SECTION_HEADER]) && isEither(bytes, 8, [BYTE_ORDER_MAGIC]) ? 'pcapng' : undefined;
}

function readPcap(input: Input, view: DataView, packet: PacketSink): void {
  const size = view.byteLength;
  const little = PCAP_MAGICS.includes(view.getUint32(0, true));
  if (size < PCAP_HEADER_BYTES) input.cutShort('its header is unfinished');
  for (let offset = PCAP_HEADER_BYTES; offset < size; ) {
    const start = offset + PCAP_RECORD_BYTES;
    const length = start > size ? 0 : view.getUint32(offset + 8, little);
    if (length > MAX_PACKET_BYTES) throw input.refuse(`the packet at byte ${offset} has an impossible length`);
    if (start + length > size) input.cutShort(`the packet at byte ${offset} runs past its end`);
    else packet(view.getUint32(20, little) & 0xffff, start, start + length);
    offset = start + length;
  }
}

/** `block` spans one block with its frame. `links` holds the link type of each interface of the section so far. */
function readBlock(block: DataView, little: boolean, links: number[], packet: PacketSink): void {
  const type = block.getUint32(0, little);
  const end = block.byteLength - 4;
  const field = (offset: number, size: 2 | 4) => {
    if (offset + size > end) throw new Damage('it is too short for its type');
    return size === 2 ? block.getUint16(offset, little) : block.getUint32(offset, little);
  };
  const send = (source: number, start: number, length: number) => {
    if (source >= links.length) throw new Damage('it names an interface that has not been described');
    if (start + length > end) throw new Damage('its packet is longer than the block');
    packet(links[source], start, start + length);
  };
  if (type === SECTION_HEADER) links.length = 0;
  else if (type === INTERFACE_BLOCK) links.push(field(8, 2));
  else if (type === PACKET_BLOCK) send(field(8, 4), 28, field(20, 4));
  else if (type === OLD_PACKET_BLOCK) send(field(8, 2), 28, field(20, 4));
  else if (type === SIMPLE_PACKET_BLOCK) send(0, 12, Math.min(field(8, 4), end - 12));
}

function readPcapng(input: Input, view: DataView, packet: PacketSink): void {
  const links: number[] = [];
  let little = true;
  for (let offset = 0; offset < view.byteLength; ) {
    const left = view.byteLength - offset;
    const framed = left >= BLOCK_FRAME_BYTES;
    if (framed && view.getUint32(offset) === SECTION_HEADER) little = view.getUint32(offset + 8) !== BYTE_ORDER_MAGIC;
    const length: number = framed ? view.getUint32(offset + 4, little) : BLOCK_FRAME_BYTES;
    const possible = length >= BLOCK_FRAME_BYTES && length % 4 === 0 && length <= MAX_PACKET_BYTES;
    if (possible && length > left) {
      input.cutShort(`the block at byte ${offset} runs past its end`);
      return;
    }
    if (!possible || view.getUint32(offset + length - 4, little) !== length) {
      throw input.refuse(`the block at byte ${offset} has a wrong length`, 'get the file again');
    }
    try {
      const block = new DataView(view.buffer, view.byteOffset + offset, length);
      readBlock(block, little, links, (link, start, end) => packet(link, offset + start, offset + end));
    } catch (error) {
      input.fault(damageError(error, 'pcapng block', offset));
    }
    offset += length;
  }
}

/** Visits the destination of each IP packet in a pcap or pcapng capture. */
export function readCapture(input: Input, visit: (destination: Address) => void): void {
  const { bytes } = input;
  const read = captureFormat(bytes) === 'pcap' ? readPcap : readPcapng;
  read(input, new DataView(bytes.buffer, bytes.byteOffset, bytes.length), (link, start, end) => {
    if (!isKnownLink(link)) {
      input.note('link', () => `skipped a packet of link type ${link}`, 'capture on Ethernet, or as raw IP');
      return;
    }
    const destination = destinationOf(link, new Cursor(bytes, start, end));
    if (destination === 'short') input.note('short', () => 'skipped a packet that ends before its destination address');
    else if (destination) visit(destination);
    else input.note('other', () => 'skipped a packet that is not IP');
  });
}
