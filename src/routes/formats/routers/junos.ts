import { parseWrittenPrefix } from '../../prefix.ts';
import { looksLikeAddress } from '../fields.ts';
import type { Input } from '../input.ts';
import { NO_NEXT_HOP, NOT_INSTALLED, type PathSink } from '../path.ts';
import { RouterOutput } from './output.ts';
import { parseNextHop } from './words.ts';

const NETWORK = /^\s*([*+-]?)\s*(?:[?VIN]\s+)?((?:\d+\.|[\da-fA-F]{1,4}:|::)\S*\/\S*)(.*)/;
/** The start of a path: `*[BGP/170]`, or in the terse form a protocol letter and a preference. */
const PATH = /^\s*([*+@-]?)\s*(?:\[[\w-]+(?:\/\d+| *\])|(?:[?VIN]\s+)?[A-Z]\s+\d+\b)/;
const HOP =
  /(>)\s*(?:to\s+|via\s+)?([^\s,]+)|^\s*(?:to(?! table)|via)\s+([^\s,]+)|\b(Discard|Reject|Receive|Local|MultiRecv)\b|^\s*to table (\S+)/;

/** Junos's `show route` and `show route terse`. The active path wins, and in it the next hop marked `>`. */
export function readJunos(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, 'show route');
  let active = false;
  let isHidden = false;
  output.read((line) => {
    if (/^\s*(?:AS path:|\+ = Active)/.test(line)) return;
    const row = NETWORK.exec(line);
    if (row && looksLikeAddress(row[2])) {
      output.open(() => parseWrittenPrefix(row[2]));
      active = /[*+]/.test(row[1]);
    }
    const rest = row ? row[3] : line;
    const path = PATH.exec(rest);
    if (path) active = /[*+]/.test(path[1]) || (row !== null && active);
    // A hidden route has no preference.
    if (row || path) isHidden = /\[[\w-]+ *\]/.test(rest);
    if (/^\s*Unusable/.test(rest)) return output.add(NO_NEXT_HOP, NOT_INSTALLED);
    const hop = HOP.exec(rest);
    if (hop) {
      const label = parseNextHop(hop[2] ?? hop[3] ?? hop[4] ?? hop[5]);
      output.add(label, isHidden ? NOT_INSTALLED : (active ? 0 : 2) + (hop[3] ? 1 : 0));
    } else if (!row && !path) {
      // The terse form lists the next hops that are not selected on lines of their own.
      if (!output.prefix || !/^\s+[^\s/]+\s*$/.test(line)) output.otherLine(line);
    }
  });
}

const DETAILED_NETWORK = /^\s*(\*?)\s*(\S+) \(\d+ entr(?:y|ies), \d+ announced\)/;
const DETAILED_PATH = /^\s*([*+@-]?)\s*[\w-]+\s+Preference: /;
const DETAILED_HOP =
  /^\s*Next ?hop: (?:ELNH Address \S+ )?(?:via )?([^\s,]+)|^\s*Next hop type: (Discard|Reject|Receive|Local|MultiRecv|Multicast|Unusable)/;

/** Junos's `show route detail` and `extensive`. The active path wins, and in it the next hop that is `selected`. */
export function readJunosDetail(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, 'show route');
  let active = false;
  /** Before the first path, `extensive` lists what is advertised, with next hops that are not this router's. */
  let isAdvertised = false;
  output.read((line) => {
    const network = DETAILED_NETWORK.exec(line);
    if (network) output.open(() => parseWrittenPrefix(network[2]));
    const start = network ?? DETAILED_PATH.exec(line);
    if (start) [active, isAdvertised] = [/[*+]/.test(start[1]), false];
    isAdvertised ||= /^\s*TSI:/.test(line);
    const [, hop, type] = DETAILED_HOP.exec(line) ?? [];
    if (isAdvertised || (hop ?? type) === undefined) return;
    const rank = (active ? 0 : 2) + (/\bselected\b/.test(line) ? 0 : 1);
    output.add(parseNextHop(hop ?? type), type === 'Unusable' ? NOT_INSTALLED : rank);
  });
}
