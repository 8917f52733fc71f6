// Encoders for the binary formats, written from the RFCs and sharing nothing with the readers.

export const bytes = (...parts) => Buffer.concat(parts.flat().map((p) => (typeof p === 'number' ? Buffer.of(p) : p)));
export const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
export const u16 = (value, little = false) => (little ? Buffer.of(value, value >> 8) : Buffer.of(value >> 8, value));
export function u32(value, little = false) {
  const word = Buffer.of(value >>> 24, value >>> 16, value >>> 8, value);
  return little ? word.reverse() : word;
}
export const v4 = (text) => Buffer.from(text.split('.').map(Number));
/** 2001:db8:: and then one last byte. */
export const v6 = (last) => bytes(hex('20010db8'), Buffer.alloc(11), last);

const sized = (body) => bytes(u16(body.length), body);
export const record = (type, subtype, body) =>
  bytes(u32(1_400_000_000), u16(type), u16(subtype), u32(body.length), body);
export const attribute = (type, value) => bytes(0x40, type, value.length, value);
export const asPath = (numbers, encode = u32) =>
  attribute(
    2,
    bytes(
      2,
      numbers.length,
      numbers.map((n) => encode(n)),
    ),
  );
export const nextHop = (text) => attribute(3, v4(text));
export const localPreference = (value) => attribute(5, u32(value));

export function peerIndex(peers) {
  const entries = peers.map(([address, as]) => bytes(2, u32(0), v4(address), u32(as)));
  return record(13, 1, bytes(u32(0), u16(0), u16(peers.length), entries));
}

/** `prefix` is a length and its bytes; an entry is a peer's index and its attributes. */
export function rib(subtype, prefix, entries) {
  const pathId = subtype >= 8 ? [u32(7)] : [];
  const encoded = entries.map(([peer, ...all]) => bytes(u16(peer), u32(0), pathId, sized(bytes(all))));
  return record(13, subtype, bytes(u32(0), prefix, u16(entries.length), encoded));
}

export function update({ type = 16, subtype = 4, withdrawn = [], attributes = [], announced = [] }) {
  const as = subtype === 1 || subtype === 8 ? u16 : u32;
  const body = bytes(2, sized(bytes(withdrawn)), sized(bytes(attributes)), announced);
  const session = bytes(as(64500), as(64501), u16(0), u16(1), v4('192.0.2.1'), v4('192.0.2.2'));
  const message = bytes(Buffer.alloc(16, 0xff), u16(body.length + 18), body);
  return record(type, subtype, bytes(type === 17 ? [u32(5)] : [], session, message));
}

export const sampleDump = bytes(
  peerIndex([
    ['192.0.2.1', 64500],
    ['192.0.2.2', 4200000000],
  ]),
  rib(2, bytes(8, 10), [
    [0, asPath([64500, 1, 2]), nextHop('192.0.2.1')],
    [1, asPath([4200000000, 3]), nextHop('192.0.2.2')],
  ]),
  rib(8, bytes(0), [
    [0, asPath([64500]), nextHop('192.0.2.1')],
    [1, asPath([1, 2, 3]), nextHop('192.0.2.2'), localPreference(200)],
  ]),
  rib(2, bytes(17, 172, 16, 128), [
    [0, asPath([4]), nextHop('192.0.2.1')],
    [1, asPath([5]), nextHop('192.0.2.2')],
  ]),
  rib(4, bytes(32, hex('20010db8')), [
    [0, asPath([6]), attribute(14, bytes(32, v6(1), hex('fe80'), Buffer.alloc(14)))],
  ]),
  rib(6, bytes(u16(1), 1, 32, v4('255.255.255.255')), [[1]]),
);

export const sampleUpdates = bytes(
  update({
    withdrawn: bytes(8, 10),
    attributes: [asPath([1]), nextHop('192.0.2.9')],
    announced: bytes(8, 11, 9, 12, 128),
  }),
  update({ type: 17, subtype: 9, withdrawn: bytes(u32(1), 8, 11) }),
  update({
    subtype: 1,
    attributes: [
      asPath([1], u16),
      attribute(14, bytes(u16(2), 1, 16, v6(1), 0, 32, hex('20010db8'))),
      attribute(15, bytes(u16(2), 1, 0)),
    ],
  }),
);

export const ipv4Packet = (to) => bytes(hex('4500 0014 0000 0000 4011 0000'), v4('198.51.100.1'), v4(to));
export const ipv6Packet = (last) => bytes(hex('6000 0000 0000 3b40'), v6(99), v6(last));
export const ethernet = (types, payload) => bytes(Buffer.alloc(12, 2), hex(types), payload);

export function pcap(link, frames, little = true, magic = 0xa1b2c3d4) {
  const word = (value) => u32(value, little);
  const header = bytes(word(magic), u16(2, little), u16(4, little), [0, 0, 65535, link].map(word));
  return bytes(
    header,
    frames.map((frame) => bytes([0, 0, frame.length, frame.length].map(word), frame)),
  );
}

/** A packet is the index of its interface and its frame; an index of -1 makes a simple packet block. */
export function pcapng(links, packets, little = true) {
  const word = (value) => u32(value, little);
  const block = (type, content) => {
    const body = bytes(content, Buffer.alloc(-content.length & 3));
    return bytes(word(type), word(body.length + 12), body, word(body.length + 12));
  };
  return bytes(
    block(0x0a0d0d0a, bytes(word(0x1a2b3c4d), u16(1, little), u16(0), Buffer.alloc(8, 0xff))),
    links.map((link) => block(1, bytes(u16(link, little), u16(0), word(65535)))),
    block(4, word(0)),
    packets.map(([source, frame]) =>
      source < 0
        ? block(3, bytes(word(frame.length), frame))
        : block(6, bytes([source, 0, 0, frame.length, frame.length].map(word), frame)),
    ),
  );
}
