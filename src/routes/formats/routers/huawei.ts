import { parseWrittenPrefix } from '../../prefix.ts';
import { looksLikeAddress } from '../fields.ts';
import type { Input } from '../input.ts';
import { NOT_INSTALLED, type PathSink } from '../path.ts';
import { RouterOutput } from './output.ts';
import { gatewayOr, wordsOf } from './words.ts';

/** The fields of a route that is printed as a block of `Name : value`. */
const FIELD = /(?<![A-Za-z])(Destination|PrefixLength|NextHop|State|Interface) *: +(\S+)/g;

/** `display ip routing-table` and `display ipv6 routing-table` of Huawei VRP and Comware, in rows or verbose. */
export function readHuawei(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, 'display ip routing-table');
  let block: Record<string, string> = {};

  function readFields(fields: Record<string, string>): void {
    const { Destination: destination, PrefixLength: length } = fields;
    if (destination) output.open(() => parseWrittenPrefix(length ? `${destination}/${length}` : destination));
    block = { ...(destination ? {} : block), ...fields };
    // The interface comes last of these.
    if (!fields.Interface || !block.NextHop) return;
    output.add(
      gatewayOr(block.NextHop, block.Interface),
      /^(?:Inactive|Invalid)/.test(block.State) ? NOT_INSTALLED : 0,
    );
  }

  output.read((line) => {
    const fields = [...line.matchAll(FIELD)].map(([, name, value]) => [name, value]);
    if (fields.length > 0) return readFields(Object.fromEntries(fields));
    if (/^\s*[A-Za-z][\w ]*:(?:\s|$)/.test(line)) return;
    const words = wordsOf(line);
    const opens = words[0].includes('/') && looksLikeAddress(words[0]);
    if (opens) output.open(() => parseWrittenPrefix(words[0]));
    const at = words.findIndex((word, i) => (i > 0 || !opens) && looksLikeAddress(word));
    // A further path has the protocol, preference and cost before its next hop, or nothing.
    const isPath = at >= 0 && (opens || (at === 0 ? words.length <= 2 : /^\d+$/.test(words[1])));
    if (isPath) output.add(gatewayOr(words[at], words[at + 1]));
    else if (!opens) output.otherLine(line);
  });
}
