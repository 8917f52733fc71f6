import { readBgpdump } from './bgpdump.ts';
import { captureFormat } from './capture.ts';
import { isColumnHeader, readColumns } from './columns.ts';
import { foreignOutput, unknownLayout } from './foreign.ts';
import type { Input } from './input.ts';
import { isMrt, readMrt } from './mrt.ts';
import type { PathSink } from './path.ts';
import { readBird } from './routers/bird.ts';
import { readBgpDetail, readCef, readRouteDetail } from './routers/cisco-detail.ts';
import { readHuawei } from './routers/huawei.ts';
import { readIpRoute } from './routers/ip-route.ts';
import { JSON_START, readJson } from './routers/json.ts';
import { readJunos, readJunosDetail } from './routers/junos.ts';
import { readMikrotik } from './routers/mikrotik.ts';
import { withoutPager } from './routers/output.ts';
import { readRouteN } from './routers/route-n.ts';
import { readShowBgp } from './routers/show-bgp.ts';
import { readShowRoute } from './routers/show-route.ts';
import { readUpdateText } from './update-text.ts';

const READERS = {
  mrt: readMrt,
  bgpdump: readBgpdump,
  'show-ip-bgp': readShowBgp,
  'show-ip-route': readShowRoute,
  junos: readJunos,
  'ip-route': readIpRoute,
  columns: readColumns,
  updates: readUpdateText,
  'route-detail': readRouteDetail,
  'bgp-detail': readBgpDetail,
  'junos-detail': readJunosDetail,
  cef: readCef,
  bird: readBird,
  huawei: readHuawei,
  mikrotik: readMikrotik,
  'route-n': readRouteN,
  json: readJson,
} satisfies Record<string, (input: Input, sink: PathSink, bitsWidth?: number) => void>;

export type RouteFormat = keyof typeof READERS;
export const ROUTE_FORMATS = Object.keys(READERS) as readonly RouteFormat[];

const ADDRESS = String.raw`(?:\d+\.\d+\.\d|[\da-fA-F]{0,4}:[\da-fA-F]{0,4}:)`;
const pattern = (source: string) => new RegExp(source.replaceAll('ADDRESS', ADDRESS));

/** A line that only this format has, and that an entry of a plain table cannot be. The first to match decides. */
const MARKS: readonly (readonly [RouteFormat, RegExp])[] = [
  ['bgpdump', /^(?:TABLE_DUMP|BGP4MP)\w*\||^[AW]\|[\d.]+\|[\da-f.:]+\|\d+\||^type\|timestamp\|peer_ip/],
  ['route-detail', /^Routing entry for (?!.*known subnets)/],
  ['bgp-detail', /^BGP routing table entry for /],
  ['junos-detail', /\(\d+ entr(?:y|ies), \d+ announced\)$/],
  [
    'cef',
    /^Prefix {2,}Next Hop {2,}Interface$|^IPv[46] routes for table |\/\d+, (?:version \d+, )?epoch \d|^(?:nexthop [\da-fA-F]*[.:]|attached to |receive for |no route$)/,
  ],
  ['bird', /^BIRD \S+ ready|\[\S+ [\d:. -]+(?: from \S+)?\] (?:[*!] )?(?:[A-Z]\w* )?\(\d+/],
  [
    'huawei',
    /^Destination\/Mask\s+Proto|^Destinations ?: \d+\s+Routes ?: \d|^Destination *: +[\da-fA-F.:]+(?:\/\d+|\s+PrefixLength)/,
  ],
  ['mikrotik', /\bDST-ADDRESS,?\s|(?:^|\s)dst-address=|^Flags: [XD] - (?:disabled|dynamic|DYNAMIC|DISABLED)/],
  ['route-n', /^Kernel IP(?:v6)? routing table|^Destination\s+Gateway\s+Genmask\s+Flags/],
  ['junos', /(?:^|\s)[*+-]?\[[A-Za-z][\w-]*\/\d+[\]/]|^A\s+(?:V\s+)?Destination\s+P\s+Prf/],
  [
    'show-ip-route',
    pattern(
      String.raw`(?:^|\s)\[\d+/\d+\]|is directly connected|is (?:variably )?subnetted|ubest/mbest|connected by VPN|^Gateway of last resort`,
    ),
  ],
  [
    'show-ip-bgp',
    /^(?:Network\s+Next Hop|Prefix\s+Nexthop)\s+(?:(?:Metric|MED)\s+(?:LocPre?f|Lclpref|AIGP)|From\s+AS Path|In [Ll]abel)/,
  ],
  [
    'show-ip-bgp',
    pattern(
      String.raw`^(?:[VINU]?[rsdhS]?[*>][*>=a-zA-Z ]{0,6}|[sdhr] i?)\s*ADDRESS\S*(?:\s+ADDRESS|/\d+(?:$|\s+[A-Za-z]))`,
    ),
  ],
  [
    'ip-route',
    pattern(
      String.raw`^(?:[a-z]+\s+)?(?:default|ADDRESS\S*)\s+(?:(?:via|from|tos|nhid|encap|table|src|scope)\s(?:.*\s)?)?(?:dev|proto|metric)\s+\S|^(?:blackhole|unreachable|prohibit)\s+(?:default|ADDRESS)`,
    ),
  ],
  [
    'updates',
    pattern(String.raw`^"?(?:[Aa]nnounce|[Ww]ithdraw|ANNOUNCE|WITHDRAW|[AW+-])"?[\s,;"]*(?:ADDRESS|[01]*\*)`),
  ],
];

const SAMPLED_CHARACTERS = 2 ** 16;
const SAMPLED_LINE_CHARACTERS = 200;

/** A row of CSV, whose later fields may say anything. A few routers put a comma after a prefix too. */
const DELIMITED_ROW = pattern(String.raw`^"?ADDRESS[^\s,;|]*\s*[,;|](?! (?:ubest|epoch|version \d+, epoch|\d+ ucast))`);

/** A prefix and one word. It marks no format, and most tables have nothing else, so no other pattern need see it. */
const PLAIN_ROW = /^\d[\da-f.:]*\/\d+[ \t]+[\w.:]+\r?$/;

/** The start of a line, less comments and quoted labels, which may say anything. */
function withoutFreeText(line: string): string {
  return withoutPager(line.slice(0, 10 * SAMPLED_LINE_CHARACTERS))
    .trim()
    .slice(0, SAMPLED_LINE_CHARACTERS)
    .replace(/(?:^|\s)(?:#(?!\s+DST-ADDRESS)|\/\/).*|^[;!].*/, '')
    .replace(/"[^"]*"/g, (quoted) => (/[\s[]/.test(quoted) ? '""' : quoted));
}

function detectFormat(input: Input): RouteFormat {
  if (captureFormat(input.bytes)) {
    throw input.refuse('it is a packet capture, which has no routes', 'give it as traffic, with --addresses');
  }
  if (isMrt(input.bytes)) return 'mrt';
  const head = input.text.slice(0, SAMPLED_CHARACTERS);
  if (/^\s*<(?:!doctype|html|\?xml)/i.test(head)) {
    throw input.refuse('it is a web page', 'check that the download did not fail, or save the table in it as text');
  }
  if (JSON_START.test(head)) return 'json';
  const lines = head
    .split('\n')
    .filter((line) => !PLAIN_ROW.test(line))
    .map(withoutFreeText);
  let isHeaded = false;
  for (const line of lines) {
    if (DELIMITED_ROW.test(line)) continue;
    const foreign = isHeaded ? undefined : foreignOutput(input, line);
    if (foreign) throw foreign;
    // Under a header, words in a row are data, whatever they say.
    const mark = MARKS.find(([format, marks]) => (!isHeaded || format === 'updates') && marks.test(line));
    if (mark) return mark[0];
    isHeaded ||= isColumnHeader(line);
  }
  const unknown = isHeaded ? undefined : unknownLayout(input, lines);
  if (unknown) throw unknown;
  return 'columns';
}

/** Sends every path in the file to `sink`, and says what format it was. `plain` is taken where nothing marks one. */
export function readPaths(
  input: Input,
  sink: PathSink,
  { format, width, plain = 'columns' }: { format?: RouteFormat; width?: number; plain?: RouteFormat },
): RouteFormat {
  const detected = format ?? detectFormat(input);
  const chosen = format ?? (detected === 'columns' ? plain : detected);
  READERS[chosen](input, sink, width);
  return chosen;
}
