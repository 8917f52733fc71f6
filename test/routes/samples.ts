import { formatPrefix, parseTable } from '../../src/routes/index.ts';

export const listed = ({ width, routes, hops }) => routes.map((r) => `${formatPrefix(r, width)} ${hops[r.hop] ?? '-'}`);

export function read(content, options = {}) {
  const warnings = [];
  const table = parseTable(content, { warn: (warning) => warnings.push(warning), ...options });
  return { routes: listed(table), warnings };
}

const TWO = ['10.0.0.0/8 a', '192.168.1.0/24 b'];
const NUMBERED = ['1.0.0.0/24 13335', '1.0.4.0/22 24'];

/** For each way of writing a table: the text, the routes that it means, and any options. */
export const SAMPLES = {
  plain: ['10.0.0.0/8 a\n192.168.1.0/24 b\n', TWO],
  'dotted masks': ['10.0.0.0 255.0.0.0 a\n192.168.1.0/255.255.255.0 b\n', TWO],
  'static routes': ['ip route 10.0.0.0 255.0.0.0 a\nip route 192.168.1.0/24 b\n', TWO],
  'padded octets': ['010.000.000.000/8 a\n192.168.001.000/24 via b\n', TWO],
  csv: ['prefix,next_hop\n10.0.0.0/8,a\n"192.168.1.0/24","b"\n', TWO],
  'csv in another order': ['Site name;Next hop;Network;Length\nNew York;a;10.0.0.0;8\n;b;192.168.1.0;24\n', TWO],
  'csv with the hop first': ['gateway,prefix\n192.0.2.1,10.0.0.0/8\n', ['10.0.0.0/8 192.0.2.1']],
  'header with blanks': [
    'Prefix   Next Hop\n------   --------\n10.0.0.0/8   a\nPrefix   Next Hop\n192.168.1.0/24   b\n',
    TWO,
  ],
  'columns lined up with tabs': ['Prefix\t\t\tNext hop\n10.0.0.0/8\t\ta\n192.168.1.0/24\tb\n', TWO],
  'a column before the hop': ['prefix metric nexthop\n10.0.0.0/8 1 a\n192.168.1.0/24 2 b\n', TWO],
  'a data frame': [',network,length,hop\n0,10.0.0.0,8.0,a\n1,192.168.1.0,24.0,b\n', TWO],
  'names with blanks': ['10.0.0.0/8 port 1\n11.0.0.0/8 port 2 # spare\n', ['10.0.0.0/8 port 1', '11.0.0.0/8 port 2']],
  pyasn: ['; IP-ASN32-DAT file\n; Prefixes-v4   : 2\n; \n1.0.0.0/24\t13335\n1.0.4.0/22\t24\n', NUMBERED],
  pfx2as: ['1.0.0.0\t24\t13335\n1.0.4.0\t22\t24\n1.0.8.0\t21\t7_8,9\n', [...NUMBERED, '1.0.8.0/21 7_8,9']],
  'bare prefixes': ['10.0.0.0/8\n0.0.0.0/0\n', ['10.0.0.0/8 10.0.0.0/8', '0.0.0.0/0 0.0.0.0/0']],
  bits: ['* a\n1010* b\n11110000 c\n0*** d\n', ['* a', '1010* b', '11110000* c', '0* d'], { width: 8 }],
  ipv6: [
    '2001:DB8::/32 FE80:0::1\n::/0 fe80::1\nfd00:0:0:1::/64 b\n',
    ['2001:db8::/32 fe80::1', '::/0 fe80::1', 'fd00:0:0:1::/64 b'],
  ],
  'route -n': [
    `Kernel IP routing table
Destination     Gateway         Genmask         Flags Metric Ref    Use Iface
0.0.0.0         192.0.2.1       0.0.0.0         UG    100    0        0 eth0
10.1.0.0        192.0.2.2       255.255.0.0     UG    0      0        0 eth0
`,
    ['0.0.0.0/0 192.0.2.1', '10.1.0.0/16 192.0.2.2'],
  ],
  bgpdump: [
    `TABLE_DUMP2|1|B|192.0.2.1|1|10.0.0.0/8|1 2 3|IGP|192.0.2.1|0|0||NAG||
TABLE_DUMP2|1|B|192.0.2.2|2|10.0.0.0/8|2 {3,4}|IGP|192.0.2.2|0|0||NAG||
TABLE_DUMP2_AP|1|B|192.0.2.2|2|11.0.0.0/8|7|2 3|IGP|192.0.2.3|100|0||NAG||
`,
    ['10.0.0.0/8 192.0.2.2', '11.0.0.0/8 192.0.2.3'],
  ],
  'Cisco show ip bgp': [
    `edge#show ip bgp
BGP table version is 9, local router ID is 192.0.2.250
Status codes: s suppressed, d damped, h history, * valid, > best, i - internal,
              r RIB-failure, S Stale
RPKI validation codes: V valid, I invalid, N Not found

Network             Next Hop            Metric LocPrf Weight Path
r> 0.0.0.0          192.0.2.1                              0 1 i
V*  10.0.0.0        192.0.2.1                              0 1 2 i
V*>                 192.0.2.2                0    100      0 2 i
N*>i172.16.0.0      192.0.2.3                              0 3 ?
 --More-- \b\b\b\b\b\b\b\b\b         \b\b\b\b\b\b\b\b\b* i198.51.100.128/27
                    192.0.2.4                0    100      0 4 i
*>i                 192.0.2.5                0    100      0 5 i
 h 203.0.113.0      192.0.2.6                              0 6 i
*                   192.0.2.7                              0 7 i
s> 203.0.114.0/23   0.0.0.0                  0         32768 i

Total number of prefixes 6
edge#
`,
    [
      '0.0.0.0/0 192.0.2.1',
      '10.0.0.0/8 192.0.2.2',
      '172.16.0.0/16 192.0.2.3',
      '198.51.100.128/27 192.0.2.5',
      '203.0.113.0/24 192.0.2.7',
      '203.0.114.0/23 0.0.0.0',
    ],
  ],
  'show ip bgp with no header': ['*  10.0.0.0 192.0.2.1 0 1 i\n*> 192.0.2.2 0 2 i\n', ['10.0.0.0/8 192.0.2.2']],
  'FRR IPv6': [
    `   Network          Next Hop            Metric LocPrf Weight Path
*>ifd00::/8         fe80::1                  0    100      0 i
*  2001:db8:aaaa:bbbb::/64
                    2001:DB8:ffff:ffff::1
                                             0             0 1 i
*>                  2001:db8:ffff:ffff::2
                                             0             0 2 i
*= 2001:db8:1::/48  swp1                                   0 3 i
*>                  swp2                                   0 3 i
*> ::/0             ::(leaf1)                0         32768 i

Displayed  4 routes and 6 total paths
`,
    ['fd00::/8 fe80::1', '2001:db8:aaaa:bbbb::/64 2001:db8:ffff:ffff::2', '2001:db8:1::/48 swp2', '::/0 ::'],
    { family: 6 },
  ],
  'Junos columns': [
    `inet.0: 2 destinations, 3 routes (2 active, 0 holddown, 0 hidden)
  Prefix\t\t  Nexthop\t       MED     Lclpref    AS path
  10.0.0.0/8              192.0.2.1                               1 2 I
* 10.0.0.0/8              192.0.2.2            5                  2 I
* 11.0.0.0/8              Self                                    I
`,
    ['10.0.0.0/8 192.0.2.2', '11.0.0.0/8 Self'],
  ],
  'Junos show route': [
    `user@edge> show route

inet.0: 3 destinations, 4 routes (3 active, 0 holddown, 0 hidden)
+ = Active Route, - = Last Active, * = Both

10.0.0.0/8          [BGP/170] 1w2d 03:04:05, localpref 90, from 192.0.2.9
                      AS path: 1 2 I, validation-state: unverified
                    > to 192.0.2.1 via ge-0/0/0.0
                   *[BGP/170] 03:04:05, localpref 100
                      AS path: 2 I
                      to 192.0.2.2 via ge-0/0/1.0
                    > to 192.0.2.3 via ge-0/0/2.0
192.0.2.0/24       *[Direct/0] 5d 01:00:00
                    > via ge-0/0/0.0
198.51.100.128/25
                   *[Static/5] 5d 01:00:00
                      Discard
`,
    ['10.0.0.0/8 192.0.2.3', '192.0.2.0/24 ge-0/0/0.0', '198.51.100.128/25 Discard'],
  ],
  'Junos terse': [
    `A V Destination        P Prf   Metric 1   Metric 2  Next hop        AS path
* ? 10.0.0.0/8         B 170        100                             1 2 I
  unverified                                       >192.0.2.1
                                                    192.0.2.8
  ?                    B 170         90                             3 I
  unverified                                       >192.0.2.2
* ? 11.0.0.0/8         S   5                        Reject
`,
    ['10.0.0.0/8 192.0.2.1', '11.0.0.0/8 Reject'],
  ],
  'Cisco show ip route': [
    `Codes: C - connected, S - static, B - BGP, * - candidate default
Gateway of last resort is 192.0.2.1 to network 0.0.0.0

     172.16.0.0/26 is subnetted, 2 subnets
O E2    172.16.1.64 [110/20] via 192.0.2.2, 1d18h, Serial0/0
                    [110/20] via 192.0.2.3, 1d18h, Serial0/1
i L2    172.16.2.0
           [115/10] via 192.0.2.4, Serial0/0
B    172.17.0.0 [200/0], 2w0d, Null0
     10.0.0.0/8 is variably subnetted, 2 subnets, 2 masks
C       10.0.1.0/24 is directly connected, Serial0/0/0:0
B       10.3.0.0/24 is directly connected, 3w4d, Vlan5
S       10.2.0.0 255.255.0.0 [1/0] via 192.0.2.5, outside
O*E2 0.0.0.0/0 [110/1] via 192.0.2.1, 00:05:35, Serial0/0
`,
    [
      '172.16.1.64/26 192.0.2.2',
      '172.16.2.0/26 192.0.2.4',
      '172.17.0.0/16 Null0',
      '10.0.1.0/24 Serial0/0/0:0',
      '10.3.0.0/24 Vlan5',
      '10.2.0.0/16 192.0.2.5',
      '0.0.0.0/0 192.0.2.1',
    ],
  ],
  'FRR show ip route': [
    `O   10.0.0.0/8 [110/10] via 192.0.2.1, eth0, weight 1, 00:00:09
B>* 10.0.0.0/8 [20/0] via 192.0.2.2, eth0, weight 1, 00:00:09
  *                   via 192.0.2.3, eth1, weight 1, 00:00:09
S>* 11.0.0.0/8 [1/0] unreachable (blackhole), weight 1, 00:00:09
C>* 192.0.2.0/24 is directly connected, eth0, 00:00:09
`,
    ['10.0.0.0/8 192.0.2.2', '11.0.0.0/8 unreachable', '192.0.2.0/24 eth0'],
  ],
  'Cisco show ipv6 route': [
    'C   2001:DB8::/64 [0/0]\n     via Ethernet0/0, directly connected\nB   FD00::/8 [20/0]\n     via FE80::1, Ethernet0/0\n',
    ['2001:db8::/64 Ethernet0/0', 'fd00::/8 fe80::1'],
  ],
  'NX-OS': [
    '10.0.0.0/8, ubest/mbest: 1/0\n     via 192.0.2.1, [200/0], 1d, bgp-1\n    *via 192.0.2.2%default, Eth1/1, [110/41], 1d, ospf-1\n',
    ['10.0.0.0/8 192.0.2.2'],
  ],
  'ip route': [
    `default via 192.0.2.1 dev wlan0 proto dhcp metric 600
default via 192.0.2.2 dev eth0 proto dhcp metric 100
blackhole 10.9.0.0/16
10.0.0.0/8 proto bgp metric 20
\tnexthop via 192.0.2.3 dev eth0 weight 1
\tnexthop via 192.0.2.4 dev eth1 weight 1
192.0.2.0/24 dev eth2 proto kernel scope link src 192.0.2.9 linkdown
192.0.2.0/24 dev eth0 proto kernel scope link src 192.0.2.9
198.51.100.7 via inet6 fe80::1 dev eth0
`,
    [
      '0.0.0.0/0 192.0.2.2',
      '10.9.0.0/16 blackhole',
      '10.0.0.0/8 192.0.2.3',
      '192.0.2.0/24 eth0',
      '198.51.100.7/32 fe80::1',
    ],
  ],
  'ip -6 route': [
    'default dev wg0 metric 1024 pref medium\n::1 dev lo metric 256 pref medium\n',
    ['::/0 wg0', '::1/128 lo'],
  ],
};
