import { InputError } from '../../../support/diagnostic.ts';
import { parseWrittenPrefix } from '../../prefix.ts';
import { looksLikeAddress } from '../fields.ts';
import type { Input } from '../input.ts';
import { NOT_INSTALLED, type PathSink } from '../path.ts';
import { ipRouteReader } from './ip-route.ts';
import { RouterOutput } from './output.ts';
import { parseNextHop } from './words.ts';

type Fields = Record<string, unknown>;

const isFields = (value: unknown): value is Fields => typeof value === 'object' && value !== null;
const listOf = (value: unknown): Fields[] => (Array.isArray(value) ? value.filter(isFields) : []);
const textOf = (value: unknown) => (typeof value === 'string' || typeof value === 'number' ? String(value) : undefined);

/** A route or a next hop of `ip -j route`, as the words that `ip route` prints for it. */
function ipWords(entry: Fields): string[] {
  const via = entry.gateway ?? (isFields(entry.via) ? entry.via.host : undefined);
  const family = isFields(entry.via) && entry.via.family === 'inet6' ? ['inet6'] : [];
  const named = ['dev', 'table', 'metric', 'pref'].flatMap((key) =>
    entry[key] === undefined ? [] : [key, entry[key]],
  );
  const flags: unknown[] = Array.isArray(entry.flags) ? entry.flags : [];
  return [...(via === undefined ? [] : ['via', ...family, via]), ...named, ...flags].flatMap((w) => textOf(w) ?? []);
}

function frrLabel(hop: Fields): string {
  const label = textOf(hop.ip ?? hop.interfaceName) ?? (hop.unreachable || hop.blackhole ? 'unreachable' : undefined);
  if (label === undefined) throw new InputError('cannot use this route because it has no next hop');
  return parseNextHop(label);
}

/** A route of `show ip route json`, or a path of `show ip bgp json`. FRR leaves out the flags that are false. */
function addFrrRoute(output: RouterOutput, route: Fields, marksActive: boolean): void {
  const isBgpPath = route.protocol === undefined;
  const isBest = Boolean(route.bestpath);
  for (const hop of listOf(route.nexthops)) {
    const isUsed = isBgpPath ? route.valid || isBest : route.selected && !route.failed && (hop.active || !marksActive);
    output.add(frrLabel(hop), isUsed ? Number(isBgpPath && !isBest) : NOT_INSTALLED);
  }
}

/** The JSON of Linux's `ip -j route`, and of FRR's `show ip route json` and `show ip bgp json`, for one VRF or all. */
export function readJson(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, 'JSON');
  const readIpWords = ipRouteReader(output);
  // Output that was filtered may have lost the flag altogether.
  const marksActive = input.text.includes('"active"');
  let entries = 0;

  function entry(name: string, read: () => void): void {
    entries++;
    try {
      read();
      output.close();
    } catch (error) {
      input.fault(error, { file: `${input.file}, route ${name}` });
    }
  }

  function readIpRoutes(routes: Fields[]): void {
    for (const route of routes) {
      const destination = textOf(route.dst);
      // The entries of `ip -j neighbour` have a destination too, and a state.
      if (destination === undefined || 'state' in route) {
        input.note('entry', () => 'skipped an entry that is not a route');
        continue;
      }
      entry(destination, () => {
        readIpWords([textOf(route.type) ?? 'unicast', destination, ...ipWords(route)]);
        for (const hop of listOf(route.nexthops)) readIpWords(['nexthop', ...ipWords(hop)]);
      });
    }
  }

  /** `path` holds the keys that lead here, which tell one VRF from another. */
  function readFrrTables(table: Fields, path: string[]): void {
    for (const [key, value] of Object.entries(table)) {
      const routes = listOf(value);
      if (looksLikeAddress(key) && routes.some((route) => 'nexthops' in route)) {
        output.enter(path.join());
        entry(key, () => {
          output.open(() => parseWrittenPrefix(key));
          for (const route of routes) addFrrRoute(output, route, marksActive);
        });
      } else if (isFields(value) && path.length < 4 && !/Multicast|Flowspec|Evpn/.test(key)) {
        readFrrTables(value, [...path, key]);
      }
    }
  }

  const document = parseDocument(input);
  if (Array.isArray(document)) readIpRoutes(listOf(document));
  else if (isFields(document)) readFrrTables(document, []);
  if (entries > 0) return;
  throw input.refuse('it is JSON with no routes of FRR or ip -j', 'give the text form, or CSV of prefix and next hop');
}

/** Where JSON starts, after any prompt or title. */
export const JSON_START = /^[ \t]*(?:\{\s*["}]|\[\s*[{\]"[])/m;

function parseDocument(input: Input): unknown {
  const { text } = input;
  const end = Math.max(text.lastIndexOf('}'), text.lastIndexOf(']')) + 1;
  try {
    return JSON.parse(text.slice(Math.max(text.search(JSON_START), 0), end));
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    throw input.refuse(`its JSON is damaged or truncated: ${cause}`, 'save the output of one command, whole');
  }
}
