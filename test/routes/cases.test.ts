import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatAddress, parseAddresses, parseUpdates, readAddresses, tableOf } from '../../src/routes/index.ts';
import { needProgram, scratchFolder } from '../outside.ts';
import { listed, read } from './samples.ts';
import { bytes, ethernet, hex, ipv4Packet, pcap } from './wire.ts';

const file = (name) => readFileSync(new URL(`cases/${name}`, import.meta.url));
const messages = (warnings) => warnings.map(({ message }) => message).join('\n');
const [A, B, C] = ['192.0.2.0/24', '198.51.100.0/24', '203.0.113.0/24'];

test.each([
  ['frr-legend.txt', [`${A} eth0`, `${B} 192.0.2.1`]],
  ['frr-bgp-vrf-hop.txt', [`${B} 192.0.2.1`]],
  ['nxos-peer-routes.txt', [`${B} 192.0.2.1`]],
  ['asa-underscore-interface.txt', [`${A} outside`, `${B} _loop`, `${C} inside`]],
  ['huawei-table.txt', ['0.0.0.0/0 192.0.2.1', `${B} 192.0.2.2`, `${C} 192.0.2.3`]],
  ['mikrotik-print.txt', ['0.0.0.0/0 192.0.2.1', `${A} ether1`, `${B} 192.0.2.2`]],
  ['bird2-show-route.txt', [`${B} 192.0.2.1`, `${C} 192.0.2.2`, `${A} eth0`]],
  ['linux-route-n.txt', ['0.0.0.0/0 192.0.2.1', `${A} eth0`, `${B} eth1`, '203.0.113.0/25 192.0.2.2']],
  ['xr-route-detail.txt', [`${B} 192.0.2.1`]],
  ['frr-route.json', [`${B} 192.0.2.1`]],
  ['ip-route.json', ['0.0.0.0/0 192.0.2.1', `${B} 192.0.2.2`]],
  ['bgpdump-p.txt', [`${B} 192.0.2.1`, `${C} 192.0.2.7`]],
  ['bgpkit-parser.txt', [`${B} 192.0.2.1`, `${C} 192.0.2.2`]],
  ['hash-label.csv', ['10.0.0.0/8 Port #1', '11.0.0.0/8 Port #2']],
  ['description-column.csv', ['10.0.0.0/8 a', '11.0.0.0/8 b']],
  ['pad.bz2', ['10.0.0.0/8 a', '11.0.0.0/8 b']],
  ['localpref0.mrt', ['10.0.0.0/8 192.0.2.2']],
  ['as4path.mrt', ['10.0.0.0/8 100', '11.0.0.0/8 70000'], { label: 'origin-as' }],
])('%s gives its routes', (name, routes, options) =>
  expect(read(file(name), options)).toEqual({ routes, warnings: [] }),
);

test.each([
  [
    'Huawei verbose',
    'Destination: 10.0.0.0/8\n NextHop: 192.0.2.1 Neighbour: 0.0.0.0\n State: Inactive Adv\n RelayNextHop: 0.0.0.0 Interface: GE1\nDestination: 10.0.0.0/8\n NextHop: 192.0.2.2\n State: Active Adv\n RelayNextHop: 0.0.0.0 Interface: GE2\n',
  ],
  [
    'BIRD 1',
    '10.0.0.0/8  via 192.0.2.1 on eth0 [a 10:00:01] (100) [AS1i]\n   multipath [b 2024-01-01] * E2 (150/10/1) [1.1.1.1]\n\tvia 192.0.2.2 on eth0 weight 1\n\tBGP.next_hop: 192.0.2.9\n',
  ],
  [
    'RouterOS 6',
    'Flags: X - disabled, A - active\n #   DST-ADDRESS   PREF-SRC   GATEWAY   DISTANCE\n 0  S  10.0.0.0/8   192.0.2.1   2\n 1 A S  ;;; main link\n     10.0.0.0/8  192.0.2.9  192.0.2.2   1\n',
  ],
  [
    'RouterOS detail',
    ' 0 X S dst-address=10.0.0.0/8 gateway=192.0.2.1\n 1 A S dst-address=10.0.0.0/8\n   gateway=192.0.2.2 distance=1\n',
  ],
  ['IOS XR backup', 'O 10.0.0.0/8 [110/0] via 192.0.2.1, 1d, Gi0 (!)\n   [110/2] via 192.0.2.2, 1d, Gi1\n'],
  [
    'NX-OS multicast',
    '10.0.0.0/8, ubest/mbest: 1/1\n  **via 192.0.2.1, [1/0], 1d, static\n  *via 192.0.2.2, [1/0], 1d, static\n',
  ],
  [
    'FRR detail',
    'Routing entry for 10.0.0.0/8\n  Known via "ospf", distance 110\n    192.0.2.1, via eth0\nRouting entry for 10.0.0.0/8\n  Known via "static", distance 1, best\n  * 192.0.2.2, via eth0\n',
  ],
  [
    'BGP detail',
    'BGP routing table entry for 1:1:10.0.0.0/8, version 2\n  192.0.2.7\n  1\n    192.0.2.1 from 192.0.2.1 (1.1.1.1)\n      Origin IGP, valid, group-best\n    192.0.2.2 (metric 4) from 192.0.2.8 (1.1.1.1)\n      Origin IGP, valid, best\n',
  ],
  [
    'Junos extensive',
    '10.0.0.0/8 (1 entry, 1 announced)\nTSI:\n  Nexthop: Self\n  *OSPF Preference: 10\n  Next hop: 192.0.2.1 via ge-0\n  Next hop: 192.0.2.2 via ge-1, selected\n',
  ],
  ['CEF', 'Prefix   Next Hop   Interface\n10.0.0.0/8   192.0.2.2   Gi0\n             192.0.2.1   Gi1\n'],
  [
    'route -n',
    'Destination Gateway Genmask Flags Metric Ref Use Iface\n10.0.0.0 192.0.2.1 255.0.0.0 UG 600 0 0 a\n10.0.0.0 192.0.2.2 255.0.0.0 UG 100 0 0 b\n',
  ],
  ['ip -j', '[{"dst":"10.0.0.0/8","nexthops":[{"gateway":"192.0.2.1","flags":["dead"]},{"gateway":"192.0.2.2"}]}]'],
  [
    'FRR BGP JSON',
    'r1# show ip bgp json\n{"routes":{"10.0.0.0/8":[{"valid":true,"nexthops":[{"ip":"192.0.2.1"}]},{"bestpath":true,"nexthops":[{"ip":"192.0.2.2"}]}]}}\nr1#',
  ],
])('in %s the path in use wins', (_, text) =>
  expect(read(text)).toEqual({ routes: ['10.0.0.0/8 192.0.2.2'], warnings: [] }),
);

test.each([
  ['S>* 10.0.0.0/8 [1/0] via 192.0.2.2, eth0\nB>r 11.0.0.0/8 [20/0] via 192.0.2.1, eth0\n', '11.0.0.0/8'],
  ['S>* 10.0.0.0/8 [1/0] via 192.0.2.2, eth0\nO   11.0.0.0/8 [110/0] via 192.0.2.1, eth0\n', '11.0.0.0/8'],
  [
    '10.0.0.0/8, ubest/mbest: 1/0\n *via 192.0.2.2, [1/0]\n11.0.0.0/8, ubest/mbest: 0/0\n via 192.0.2.1, [1/0]\n',
    '11.0.0.0/8',
  ],
  ['*> 10.0.0.0/8 192.0.2.2 0 1 i\n  i11.0.0.0/8 192.0.2.1 0 1 i\n', '11.0.0.0/8'],
  ['*> 10.0.0.0/8 192.0.2.2 0 1 i\n h 11.0.0.0/8 192.0.2.1 0 1 i\n', '11.0.0.0/8'],
  [
    '*> 10.0.0.0/8 192.0.2.2 0 1 i\nFor address family: IPv4 Multicast\n*> 11.0.0.0/8 192.0.2.1 0 1 i\n',
    'IPv4 Multicast',
  ],
  [
    '*  10.0.0.0/8 192.0.2.2 0 1 i\n*> [5][1:1][0][8][11.0.0.0]/17\n              192.0.2.1 0 1 i\n',
    'another address family',
  ],
  [
    'inet.3: 1 destinations\n10.0.0.0/8 *[LDP/9] 1d\n > to 192.0.2.1 via a\ninet.0: 1 destinations\n10.0.0.0/8 *[OSPF/10] 1d\n > to 192.0.2.2 via a\n',
    'inet.3',
  ],
  ['10.0.0.0/8 via 192.0.2.2 dev a\n11.0.0.0/8 from 12.0.0.0/8 via 192.0.2.1 dev a\n', 'some sources'],
])('what is not forwarded by is left out and named (%#)', (text, named) => {
  const { routes, warnings } = read(text);
  expect(routes).toEqual(['10.0.0.0/8 192.0.2.2']);
  expect(messages(warnings)).toContain(named);
});

test('an inactive next hop is passed over', () => {
  const { routes, warnings } = read(file('frr-inactive-hop.txt'));
  expect(routes).toEqual([`${A} eth0`, `${B} 192.0.2.4`]);
  expect(messages(warnings)).toBe('left out 198.51.100.128/25, which has no active next hop');
});

test.each([
  ['C 2001:db8::/64 is directly connected,\n   01:52:24, Loopback0\n', '2001:db8::/64 Loopback0'],
  ['V 10.0.0.0 255.0.0.0\n   connected by VPN (advertised), outside\n', '10.0.0.0/8 outside'],
  ['Path type: i-internal, e-external\n*>e122::/16  fd00::1  0 1 i\n', '122::/16 fd00::1'],
  ['10.0.0.0/8,is directly connected\n', '10.0.0.0/8 is directly connected'],
  ['R1>show ip route\nS 10.0.0.0/8 [1/0] via 192.0.2.1\n', '10.0.0.0/8 192.0.2.1'],
  ['Prefix\tNext Hop\tInterface\n10.0.0.0/8\tPort 1\teth0\n', '10.0.0.0/8 Port 1'],
  ['10.0.0.0/8 uplink to dev lab\n', '10.0.0.0/8 uplink to dev lab'],
  ['10.0.0.0/8 Port #1 # spare\n', '10.0.0.0/8 Port #1'],
  ['name,prefix,hop\n#REF!,10.0.0.0/8,a\n', '10.0.0.0/8 a'],
])('%j is read', (text, route) => expect(read(text)).toEqual({ routes: [route], warnings: [] }));

test.each([
  [file('bgpdump-human-time.txt'), 'use bgpdump -m'],
  [file('na-row.csv'), "table:3: cannot use this row because #N/A is a spreadsheet's error"],
  ['prefix,hop\n10.0.0.0/8,#DIV/0!\n', '#DIV/0!'],
  ['hop,prefix\na,#VALUE!\nb,10.0.0.0/8\n', '#VALUE!'],
  ['10.0.0.0/8 a\n#REF! b\n', '#REF!'],
  ['VIRTUAL ROUTER: default (id 1)\n10.0.0.0/8 192.0.2.1 10 A S\n', 'PAN-OS'],
  ['10.0.0.0/8 Static 60 0 RD 192.0.2.1 Gi0\n', 'a layout that is not read'],
  ['{"routes": []}', 'JSON with no routes'],
  ['[{"dst":"10.0.0.0/8"},', 'its JSON is damaged'],
])('refusal %# names its cause', (content, cause) => expect(() => read(content)).toThrow(cause));

describe('add-path', () => {
  function updatesOf(content) {
    const warnings = [];
    const { updates, hops } = parseUpdates(content, tableOf(32, []), { warn: (warning) => warnings.push(warning) });
    return [listed({ width: 32, routes: updates, hops }), messages(warnings)];
  }

  test('a withdrawal leaves the other paths', () => {
    expect(updatesOf(file('addpath.mrt'))[0].at(-1)).toBe('20.0.0.0/8 192.0.2.2');
    const line = (action, id, rest = '') => `BGP4MP_AP|1|${action}|192.0.2.1|1|20.0.0.0/8|${id}${rest}\n`;
    const text = [1, 2].map((id) => line('A', id, `|1|IGP|192.0.2.${id}|0|0`)).join('') + line('W', 2) + line('W', 1);
    expect(updatesOf(text)[0].slice(2)).toEqual(['20.0.0.0/8 192.0.2.1', '20.0.0.0/8 -']);
  });

  test.each(['addpath-unmarked.mrt', 'addpath-unmarked-id0.mrt'])('is recognised in %s', (name) => {
    expect(updatesOf(file(name))).toEqual([[`${B} 192.0.2.1`], expect.stringContaining('add-path')]);
  });
});

test.each([
  ['a pseudowire', file('pseudowire.pcap')],
  ['a control word', pcap(1, [ethernet('8847 00020140 00000000', ethernet('0800', ipv4Packet('10.1.1.1')))])],
  ['a short PPP protocol', file('ppp-pfc.pcap')],
])('the destination is found behind %s', (_, capture) => {
  expect(parseAddresses(capture, 32).map((address) => formatAddress(address, 32))).toEqual(['10.1.1.1']);
});

describe.for(['xz', 'zstd'])('%s', (program) => {
  const rows = Array.from({ length: 20_000 }, (_, i) => `10.${i >> 8}.${i & 255}.0/24 hop${(i * i) % 9973}`);
  const pack = (context, lines) =>
    execFileSync(needProgram(context, program), ['-c', '-1'], { input: `${lines.join('\n')}\n` });

  test('is read whole, in one stream or several', (context) => {
    const parts = [rows.slice(0, 1), rows.slice(1, 4), rows.slice(4)].map((lines) => pack(context, lines));
    expect(read(bytes(...parts))).toEqual({ routes: rows, warnings: [] });
  });

  test('is refused when it is short, damaged or too large', (context) => {
    const packed = pack(context, rows);
    const short = packed.subarray(0, -200);
    expect(() => read(short)).toThrow('it is truncated');
    const { routes } = read(short, { allowTruncated: true });
    expect(routes).toEqual(rows.slice(0, routes.length));
    for (const at of [packed.length >> 1, packed.length - 3]) {
      expect(() => read(packed.with(at, packed[at] ^ 1))).toThrow('damaged');
    }
    expect(() => read(packed, { maxBytes: 100_000 })).toThrow('after decompression');
  });
});

test('a Zstandard window over the limit is refused', () => {
  expect(() => read(hex('28b52ffd 00 a0 010000'))).toThrow('over the limit of 128 MiB');
});

test('the first addresses of a file are read without the rest', async () => {
  const path = join(scratchFolder(), 'addresses.txt');
  writeFileSync(path, `${Array.from({ length: 100_000 }, (_, i) => i).join('\n')}\nnonsense\n`);
  const options = { maxBytes: 300_000 };
  expect(await readAddresses(path, 32, { ...options, count: 3 })).toEqual([0n, 1n, 2n]);
  expect((await readAddresses(path, 32, { count: 100_000 })).at(-1)).toBe(99_999n);
  await expect(readAddresses(path, 32, { ...options, count: 90_000 })).rejects.toThrow('limit');
  await expect(readAddresses(path, 32, { count: 100_001 })).rejects.toThrow('nonsense');
});
