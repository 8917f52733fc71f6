import { parseWrittenPrefix } from '../../prefix.ts';
import { looksLikeAddress } from '../fields.ts';
import type { Input } from '../input.ts';
import { NOT_INSTALLED, type PathSink } from '../path.ts';
import { RouterOutput } from './output.ts';
import { parseNextHop, wordsOf } from './words.ts';

/** The protocol and time in brackets, the mark of the best route, and the preference. */
const SOURCE = /\[\S+ [^\]]*\]\s*([*!]?)\s*(?:[A-Za-z]\w* )?\(\d+/;
const DISCARD = /^(?:blackhole|unreachable|prohibit(?:ed)?)$/;

/** `show route` of BIRD. Version 1 has the next hop in a route's row, and later ones on the lines under it. */
export function readBird(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, 'show route');
  let rank = 0;
  output.read((line) => {
    const words = wordsOf(line);
    const source = SOURCE.exec(line);
    const opens = !words[0].endsWith(':') && looksLikeAddress(words[0]);
    if (opens && /max-?\d*|-\d+$/.test(words[0])) return output.skipOtherFamily();
    if (opens) output.open(() => parseWrittenPrefix(words[0]));
    // ! marks a best route that the kernel would not take.
    if (source) rank = source[1] === '!' ? NOT_INSTALLED : source[1] === '*' ? 0 : 1;
    const [kind, hop] = words.slice(opens ? 1 : 0);
    if ((kind === 'via' || kind === 'dev') && hop) output.add(parseNextHop(hop), rank);
    else if (DISCARD.test(kind)) output.add(kind, rank);
    else if (!opens && !source && !/^\s+[\w.]+:|^\s+\(|^BIRD /.test(line)) output.otherLine(line);
  });
}
