import { parseWrittenPrefix } from '../prefix.ts';
import { looksLikeAddress } from './fields.ts';
import type { Input } from './input.ts';
import type { PathSink } from './path.ts';
import { CurrentNetwork, eachRouterLine, otherLine, parseNextHop } from './router.ts';

const NETWORK = /^\s*([*+-]?)\s*(?:[?VIN]\s+)?((?:\d+\.|[\da-fA-F]{1,4}:|::)\S*\/\S*)(.*)/;
/** The start of a path: `*[BGP/170]`, or in the terse form a protocol letter and a preference. */
const PATH = /^\s*([*+@-]?)\s*(?:\[[\w-]+\/\d+|(?:[?VIN]\s+)?[A-Z]\s+\d+\b)/;
const HOP = /(>)\s*(?:to\s+|via\s+)?([^\s,]+)|^\s*(?:to|via)\s+([^\s,]+)|\b(Discard|Reject|Receive|Local|MultiRecv)\b/;

/** Junos's `show route` and `show route terse`. The active path wins, and in it the next hop marked `>`. */
export function readJunos(input: Input, sink: PathSink): void {
  const network = new CurrentNetwork(input);
  let active = false;
  eachRouterLine(input, (line) => {
    if (/^\s*(?:AS path:|\+ = Active|\S+: \d+ destinations)/.test(line)) return;
    const row = NETWORK.exec(line);
    if (row && looksLikeAddress(row[2])) {
      network.open(() => parseWrittenPrefix(row[2]));
      active = /[*+]/.test(row[1]);
    }
    const rest = row ? row[3] : line;
    const path = PATH.exec(rest);
    if (path) active = /[*+]/.test(path[1]) || (row !== null && active);
    const hop = HOP.exec(rest);
    if (hop) {
      const label = parseNextHop(hop[2] ?? hop[3] ?? hop[4]);
      sink({ prefix: network.take(), label, rank: (active ? 0 : 2) + (hop[3] ? 1 : 0) });
    } else if (!row && !path) {
      // The terse form lists the next hops that are not selected on lines of their own.
      if (!network.prefix || !/^\s+[^\s/]+\s*$/.test(line)) otherLine(input, line, 'show route');
    }
  });
  network.finish();
}
