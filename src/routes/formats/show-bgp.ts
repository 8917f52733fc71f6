import { scanAddress } from '../prefix.ts';
import { looksLikeAddress } from './fields.ts';
import type { Input } from './input.ts';
import type { PathSink } from './path.ts';
import { CurrentNetwork, eachRouterLine, otherLine, parseNetwork, parseNextHop } from './router.ts';

const STATUS = '[*>=|&#?+@sdhrSRmbfxactLlieEuVINU]';

/**
 * Status letters, an address, and the word after it. Headers are often out of line with their rows, so rows are read
 * by words and not by column. The letters may touch the address, and some are hex digits: the address takes all it can.
 */
const ROW = new RegExp(`^(\\s*(?:${STATUS}\\s*){0,6}?)((?:\\d+\\.|[\\da-fA-F]{1,4}:|::)\\S*)(?:\\s+(\\S+))?`);
/** A further path whose next hop is an interface or a host name. */
const NAMED_HOP = new RegExp(`^(\\s*(?:${STATUS} ?){0,6})(?:\\s{6,}|\\t+)([A-Za-z]\\S*|-)(?:\\s|$)`);

/** The best path, then a valid one, then one that is suppressed, damped or in the history. */
function rankOf(status: string): number {
  if (status.includes('>')) return 0;
  return status.includes('*') ? 1 : 2;
}

/** Whether the first address on a row is its network rather than the next hop of a further path. */
function startsWithNetwork(indent: string, first: string, second: string | undefined, waiting: boolean): boolean {
  if (first.includes('/')) return true;
  if (second !== undefined && looksLikeAddress(second)) return true;
  if (waiting || indent.length >= 12 || indent.includes('\t')) return false;
  // With the blanks squeezed out, only a whole classful network can be told from a next hop.
  return second === undefined ? !first.includes(':') : first.endsWith('.0') && !/^[\dI]/.test(second);
}

/** `show ip bgp` of Cisco, Quagga, FRR and Arista, and the like columns of Junos's `show route receive-protocol`. */
export function readShowBgp(input: Input, sink: PathSink): void {
  const network = new CurrentNetwork(input);
  let rank = 0;
  const addPath = (hop: string) =>
    sink({ prefix: network.take(), label: hop === '-' ? 'local' : parseNextHop(hop), rank });
  eachRouterLine(input, (line) => {
    const row = ROW.exec(line);
    if (row && (looksLikeAddress(row[2]) || scanAddress(row[2]))) {
      const [, status, first, second] = row;
      const opens = startsWithNetwork(status, first, second, network.waiting);
      if (opens || !network.waiting || status.trim() !== '') rank = rankOf(status);
      if (opens) network.open(() => parseNetwork(first));
      const hop = opens ? second : first;
      if (hop !== undefined) addPath(hop);
      return;
    }
    const named = NAMED_HOP.exec(line);
    if (named && /[*>=]/.test(named[1])) {
      rank = rankOf(named[1]);
      addPath(named[2]);
    } else if (named && network.waiting && !/^Network$/i.test(named[2])) addPath(named[2]);
    else otherLine(input, line, 'show ip bgp');
  });
  network.finish();
}
