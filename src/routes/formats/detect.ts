import { readBgpdump } from './bgpdump.ts';
import { captureFormat } from './capture.ts';
import { readColumns } from './columns.ts';
import type { Input } from './input.ts';
import { readIpRoute } from './ip-route.ts';
import { readJunos } from './junos.ts';
import { isMrt, readMrt } from './mrt.ts';
import type { PathSink } from './path.ts';
import { readShowBgp } from './show-bgp.ts';
import { readShowRoute } from './show-route.ts';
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
} satisfies Record<string, (input: Input, sink: PathSink, bitsWidth?: number) => void>;

export type RouteFormat = keyof typeof READERS;
export const ROUTE_FORMATS = Object.keys(READERS) as readonly RouteFormat[];

const ADDRESS = String.raw`(?:\d+\.\d+\.\d|[\da-fA-F]{0,4}:[\da-fA-F]{0,4}:)`;
const pattern = (source: string) => new RegExp(source.replaceAll('ADDRESS', ADDRESS));

/** A line that only this format has, and that an entry of a plain table cannot be. The first to match decides. */
const MARKS: readonly (readonly [RouteFormat, RegExp])[] = [
  ['bgpdump', /^(?:TABLE_DUMP|BGP4MP)\w*\|/],
  ['junos', /(?:^|\s)[*+-]?\[[A-Za-z][\w-]*\/\d+[\]/]|^A\s+(?:V\s+)?Destination\s+P\s+Prf/],
  [
    'show-ip-route',
    pattern(String.raw`(?:^|\s)\[\d+/\d+\]|is directly connected|is (?:variably )?subnetted|ubest/mbest`),
  ],
  ['show-ip-bgp', /^(?:Network\s+Next Hop|Prefix\s+Nexthop)\s+(?:Metric|MED)\s+(?:LocPrf|Lclpref|AIGP)/],
  [
    'show-ip-bgp',
    pattern(
      String.raw`^(?:[VINU]?[rsdhS]?[*>][*>=a-zA-Z ]{0,6}|[sdhr] i?)\s*ADDRESS\S*(?:\s+ADDRESS|/\d+(?:$|\s+[A-Za-z]))`,
    ),
  ],
  [
    'ip-route',
    pattern(
      String.raw`^(?:[a-z]+\s+)?(?:default|ADDRESS\S*)\s(?:.*\s)?(?:dev|proto|metric)\s+\S|^(?:blackhole|unreachable|prohibit)\s+(?:default|ADDRESS)`,
    ),
  ],
  [
    'updates',
    pattern(String.raw`^"?(?:[Aa]nnounce|[Ww]ithdraw|ANNOUNCE|WITHDRAW|[AW+-])"?[\s,;"]*(?:ADDRESS|[01]*\*)`),
  ],
];

const SAMPLED_CHARACTERS = 2 ** 16;
const SAMPLED_LINE_CHARACTERS = 200;

/** The start of a line, less comments and quoted labels, which may say anything. */
function withoutFreeText(line: string): string {
  return line
    .trim()
    .slice(0, SAMPLED_LINE_CHARACTERS)
    .replace(/(?:^|\s)(?:#|\/\/).*|^[;!].*/, '')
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
  for (const line of head.split('\n').map(withoutFreeText)) {
    const mark = MARKS.find(([, marks]) => marks.test(line));
    if (mark) return mark[0];
  }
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
