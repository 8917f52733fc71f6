import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { generateTable, parseAddresses, parseUpdates } from '../../src/routes/index.ts';
import { needProgram } from '../outside.ts';
import { listed, read } from './samples.ts';
import * as wire from './wire.ts';

const { bytes, ethernet, hex, ipv4Packet, ipv6Packet, pcap, pcapng, sampleDump, sampleUpdates } = wire;

describe('MRT', () => {
  const routes = (options) => read(sampleDump, { family: 4, ...options }).routes;

  test('local preference wins, then the shortest AS path, then the first', () => {
    expect(routes()).toEqual([
      '10.0.0.0/8 192.0.2.2',
      '0.0.0.0/0 192.0.2.2',
      '172.16.128.0/17 192.0.2.1',
      '255.255.255.255/32 local',
    ]);
    expect(routes({ family: 6 })).toEqual(['2001:db8::/32 2001:db8::1']);
  });

  test('peers are picked by address or AS', () => {
    const first = ['10.0.0.0/8 192.0.2.1', '0.0.0.0/0 192.0.2.1', '172.16.128.0/17 192.0.2.1'];
    expect(routes({ peers: ['192.0.2.1'] })).toEqual(first);
    expect(routes({ skipPeers: ['AS4200000000'] })).toEqual(first);
    expect(() => routes({ peers: ['AS1'] })).toThrow('cannot find peer AS1; choose from 192.0.2.1 (AS64500)');
    expect(() => read('10.0.0.0/8 a', { peers: ['AS1'] })).toThrow('it does not record peers');
  });

  test('the origin AS can be the label', () => {
    expect(routes({ label: 'origin-as' }).map((route) => route.split(' ')[1])).toEqual(['3', '3', '4', '4200000000']);
  });

  test('updates of both families, with add-path and extended times', () => {
    const of = (width) => {
      const { updates, hops } = parseUpdates(sampleUpdates, { width, hops: [] }, { warn() {} });
      return listed({ width, routes: updates, hops });
    };
    expect(of(32)).toEqual(['10.0.0.0/8 -', '11.0.0.0/8 192.0.2.9', '12.128.0.0/9 192.0.2.9', '11.0.0.0/8 -']);
    expect(of(128)).toEqual(['::/0 -', '2001:db8::/32 2001:db8::1']);
  });

  test('a damaged record is refused with its offset, and multicast is skipped with a warning', () => {
    const damaged = bytes(sampleDump, wire.rib(2, bytes(33, 1, 2, 3, 4, 5), []));
    expect(() => read(damaged)).toThrow(`record at byte ${sampleDump.length} because it has a prefix of length 33`);
    expect(read(damaged, { family: 4, skipBadLines: true }).routes).toEqual(routes());
    expect(read(bytes(sampleDump, wire.rib(3, bytes(8, 9), [[0]])), { family: 4 }).warnings).toHaveLength(1);
  });

  test('a cut inside the last record is a truncation', () => {
    for (let cut = 1; cut < 34; cut++) {
      expect(() => read(sampleDump.subarray(0, -cut))).toThrow('it is truncated');
      expect(read(sampleDump.subarray(0, -cut), { family: 4, allowTruncated: true }).routes).toEqual(
        routes().slice(0, 3),
      );
    }
  });
});

describe('captures', () => {
  const packet = ipv4Packet('10.0.0.1');

  test.each([
    ['Ethernet', 1, ethernet('0800', packet)],
    ['two VLAN tags', 1, ethernet('88a8 0001 8100 0002 0800', packet)],
    ['MPLS', 1, ethernet('8847 00010040 00011140', packet)],
    ['PPPoE', 1, ethernet('8864 1100 0001 0016 0021', packet)],
    ['raw IP', 101, packet],
    ['loopback', 0, bytes(hex('02000000'), packet)],
    ['PPP', 9, bytes(hex('ff03 0021'), packet)],
    ['Cisco HDLC', 104, bytes(hex('0f00 0800'), packet)],
    ['Linux cooked', 113, bytes(Buffer.alloc(14), hex('0800'), packet)],
    ['Linux cooked 2', 276, bytes(hex('0800'), Buffer.alloc(18), packet)],
  ])('%s', (_, link, frame) => {
    const files = [
      pcap(link, [frame, frame]),
      pcap(link, [frame, frame], false, 0xa1b23c4d),
      pcapng(
        [link],
        [
          [0, frame],
          [-1, frame],
        ],
      ),
      bytes(pcapng([147, link], [[1, frame]], false), pcapng([link], [[0, frame]])),
    ];
    for (const file of files) expect(parseAddresses(file, 32)).toEqual([0x0a000001n, 0x0a000001n]);
  });

  test('every packet left out is counted', () => {
    const frames = [
      ethernet('0806', Buffer.alloc(28)),
      ethernet('86dd', ipv6Packet(1)),
      ethernet('0800', packet.subarray(0, 19)),
    ];
    const warnings = [];
    const file = pcap(1, [...frames, ethernet('0800', packet)]);
    expect(parseAddresses(file, 32, { warn: ({ message }) => warnings.push(message) })).toHaveLength(1);
    expect(warnings.join()).toMatch(/not IP.*IPv6 packet.*ends before/);
    expect(parseAddresses(file, 128, { warn() {} })).toEqual([(0x20010db8n << 96n) | 1n]);
  });

  test('a cut capture is a truncation', () => {
    for (const file of [
      pcap(101, [packet, packet]),
      pcapng(
        [101],
        [
          [0, packet],
          [0, packet],
        ],
      ),
    ]) {
      for (let cut = 1; cut < 36; cut++) {
        expect(() => parseAddresses(file.subarray(0, -cut), 32)).toThrow('it is truncated');
        expect(parseAddresses(file.subarray(0, -cut), 32, { allowTruncated: true, warn() {} })).toHaveLength(1);
      }
    }
  });
});

describe.each(['gzip', 'bzip2'])('%s', (method) => {
  const routes = listed(generateTable({ prefixes: 6000 }));
  const text = `${routes.join('\n')}\n`;
  const pack = (context, input) =>
    method === 'gzip' ? gzipSync(input) : execFileSync(needProgram(context, 'bzip2'), ['-1'], { input });

  test('joined streams are read to the end', (context) => {
    expect(read(bytes(pack(context, text.slice(0, 999)), pack(context, text.slice(999)))).routes).toEqual(routes);
  });

  test('a truncated file is refused, or gives only whole routes', (context) => {
    const packed = pack(context, text);
    for (const cut of [1, 5, 10, 11, 900]) {
      expect(() => read(packed.subarray(0, -cut))).toThrow(/it is truncated.*--allow-truncated/);
    }
    const part = read(packed.subarray(0, -900), { allowTruncated: true });
    expect(part.routes.length).toBeGreaterThan(3000);
    expect(part.routes).toEqual(routes.slice(0, part.routes.length));
    expect(part.warnings).toHaveLength(1);
  });

  test('a flipped bit is damage, even with allowTruncated', (context) => {
    const packed = pack(context, text);
    packed[packed.length >> 1] ^= 4;
    expect(() => read(packed, { allowTruncated: true })).toThrow(`its ${method} data is damaged`);
  });

  test('the size limit holds after decompression, to the byte', (context) => {
    const packed = pack(context, text);
    expect(read(packed, { maxBytes: text.length }).routes).toHaveLength(6000);
    expect(() => read(packed, { maxBytes: text.length - 1 })).toThrow(
      /limit of \d+ bytes after decompression.*--max-size/,
    );
  });
});
