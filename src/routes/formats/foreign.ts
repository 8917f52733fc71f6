import type { InputError } from '../../support/diagnostic.ts';
import { looksLikeAddress } from './fields.ts';
import type { Input } from './input.ts';

const AS_CSV = 'save the prefixes and next hops as CSV; docs/reference/tables.md lists the layouts that are read';
const NOT_READ = 'a layout that is not read';
const THE_TABLE = 'capture the routing table, with show ip route or show ip bgp';

/** Output that is known and not read: a line that only it has, what it is, and the remedy. */
const FOREIGN: readonly (readonly [mark: RegExp, what: string, remedy?: string])[] = [
  [/^TYPE: (?:TABLE_DUMP|BGP4MP)/, "bgpdump's long form", 'use bgpdump -m, or give the MRT file itself'],
  [/^[RU]\|[RAWSBE]\|\d+/, 'the output of bgpreader', 'use bgpreader -m'],
  [/^[=+-]\|[\da-f.:]+\/\d+[ |]/, 'the output of bgpscanner', 'give the MRT file itself'],
  [/^Neighbor\s+(?:V|Spk)\s+AS\s/, 'a summary of BGP neighbours', THE_TABLE],
  [/^\S+ dev \S+ +(?:lladdr |FAILED|INCOMPLETE)/, 'the output of ip neighbour', 'use ip route'],
  [/^IP(?:v6)? Multicast Routing Table/, 'a multicast table', THE_TABLE],
  [/^Codes: M - Manual static|^Static-route for VRF|Configured Static Routes/, 'a list of static routes', THE_TABLE],
  [/indicates best RIP route|^OSPF.* Router with ID|^Topology \S+ Route Table:/, "one protocol's database", THE_TABLE],
  [/^Destination\s+Type\s+RtRef/, "Junos's forwarding table", 'capture show route'],
  [/^Network Destination\s+Netmask|^If\s+Metric\s+Network Destination/, "Windows's route print"],
  [/^Destination\s+Gateway\s+Flags\s+(?:Netif|Refs)/, 'the netstat -r of BSD or macOS'],
  [/^Iface\s+Destination\s+Gateway/, '/proc/net/route', 'use ip route'],
  [/^VIRTUAL ROUTER: /, 'a table of PAN-OS'],
  [/^IPv[46] Dest-Routes for/, 'a table of ScreenOS'],
  [/^Destination\s+Gateway\s+VLAN\s+Type/, 'a table of HP ProCurve'],
  [/^Destination\s+Gateway\s+Port\s+Cost/, 'a table of IronWare'],
  [/^Displaying ipv[46] routes selected for forwarding/, 'a table of ArubaOS-CX'],
  [/^Dest Prefix\[Flags\]|^BGP Router ID:\S+\s+AS:/, 'a table of Nokia SR OS'],
  [/^VPN\s+PREFIX\s+PROTOCOL/, 'a table of Cisco SD-WAN'],
  [/^Destination\s+Gateway\s+Interface\s+Kind/, 'a table of a Yamaha router'],
  [/^FP\s+Destination\/Mask/, 'a table of a Fujitsu Si-R'],
];

/** The refusal of a file that has this line, if the line marks output that is not read. */
export function foreignOutput(input: Input, line: string): InputError | undefined {
  const [, what, remedy = AS_CSV] = FOREIGN.find(([mark]) => mark.test(line)) ?? [];
  return what === undefined ? undefined : input.refuse(`it is ${what}, ${NOT_READ}`, remedy);
}

/** Whether what follows a prefix is a router's columns, with their metrics and gateway, and not a name. */
function hasRouterColumns(line: string): boolean {
  const [prefix, ...words] = line.split(/\s+/);
  if (/[,;|"]/.test(prefix) || !/\/\d+$/.test(prefix) || !looksLikeAddress(prefix) || words.length < 3) return false;
  if (/^(?:via|->|=>|[\d.]+)$/.test(words[0]) || looksLikeAddress(words[0])) return false;
  const numbers = words.filter((word) => /^\d+(?:\/\d+)?$/.test(word)).length;
  return numbers >= (words.some(looksLikeAddress) ? 1 : 3);
}

/** The refusal of lines with no known mark or header that would give junk for labels, if these would. */
export function unknownLayout(input: Input, lines: readonly string[]): InputError | undefined {
  if (!lines.some(hasRouterColumns)) return undefined;
  return input.refuse(`it is a router's table in ${NOT_READ}`, `${AS_CSV}; or insist with --table-format columns`);
}
