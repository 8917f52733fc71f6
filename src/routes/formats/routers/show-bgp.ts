import { scanAddress } from '../../prefix.ts';
import { looksLikeAddress } from '../fields.ts';
import type { Input } from '../input.ts';
import { NO_NEXT_HOP, NOT_INSTALLED, type PathSink } from '../path.ts';
import { RouterOutput } from './output.ts';
import { parseNetwork, parseNextHop } from './words.ts';

const STATUS = '[*>=|&#?+@sdhrSRmbfxactLlieEuVINU]';

/**
 * Status letters, an address, and the word after it. Headers are often out of line with their rows, so rows are read
 * by words and not by column. The letters may touch the address, and some are hex digits: the address takes all it can.
 */
const ROW = new RegExp(`^(\\s*(?:${STATUS}\\s*){0,6}?)((?:\\d+\\.|[\\da-fA-F]{1,4}:|::)\\S*)(?:\\s+(\\S+))?`);
/** A further path whose next hop is an interface or a host name. */
const NAMED_HOP = new RegExp(`^(\\s*(?:${STATUS} ?){0,6})(?:\\s{6,}|\\t+)([A-Za-z]\\S*|-)(?:\\s|$)`);

/** A route of EVPN, VPLS, multicast VPN or link state. */
const OTHER_FAMILY = new RegExp(`^\\s*(?:${STATUS}\\s*){1,6}(?:\\[\\w+\\]:?\\[|[\\d.]+:\\d+:VEID)`);
/** NX-OS prints the type of a path right before its network, and three of those letters are hex digits. */
const NXOS_LEGEND = /^\s*Path type: i-internal/m;
const NXOS_TYPE = /^(\s*(?:[*sxSdh][>| &]|[>|]))([ace])(?=[\da-f]{1,4}:)|^( +)([ace])(?=\d[\da-f]{0,3}:\S*\/)/;

/** The best path, then a valid one, then any other; but never one that is invalid, only history, damped or deleted. */
function rankOf(status: string, marksValid: boolean): number {
  if (status.includes('>')) return 0;
  if (status.includes('*')) return /[dh]/.test(status) ? NOT_INSTALLED : 1;
  return /[dhx]/.test(status) || (marksValid && !/[srS=]/.test(status)) ? NOT_INSTALLED : 2;
}

/** Whether the first address on a row is its network rather than the next hop of a further path. */
function startsWithNetwork(indent: string, first: string, second: string | undefined, waiting: boolean): boolean {
  if (first.includes('/')) return true;
  if (waiting && indent.length >= 12) return false;
  if (second !== undefined && looksLikeAddress(second)) return true;
  if (waiting || indent.length >= 12 || indent.includes('\t')) return false;
  // With the blanks squeezed out, only a whole classful network can be told from a next hop.
  return second === undefined ? !first.includes(':') : first.endsWith('.0') && !/^[\dI]/.test(second);
}

/** `show ip bgp` of Cisco, Quagga, FRR and Arista, and the like columns of Junos's `show route receive-protocol`. */
export function readShowBgp(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, 'show ip bgp');
  const isNxos = NXOS_LEGEND.test(input.text);
  // Lists of advertised routes have no status, and in Junos's columns the star marks the active path.
  const marksValid = /^\s*[VIN]?\* ?>/m.test(input.text);
  let rank = 0;
  let isOtherFamily = false;
  const addPath = (hop: string) => output.add(hop === '-' ? NO_NEXT_HOP : parseNextHop(hop), rank);
  output.read((printed) => {
    const line = isNxos ? printed.replace(NXOS_TYPE, '$1$3$2$4 ') : printed;
    if (OTHER_FAMILY.test(line)) {
      isOtherFamily = true;
      return output.skipOtherFamily();
    }
    const row = ROW.exec(line);
    if (row && (looksLikeAddress(row[2]) || scanAddress(row[2]))) {
      const [, status, first, second] = row;
      const opens = startsWithNetwork(status, first, second, output.waiting);
      isOtherFamily &&= !opens;
      if (isOtherFamily) return;
      if (opens || !output.waiting || status.trim() !== '') rank = rankOf(status, marksValid);
      if (opens) output.open(() => parseNetwork(first));
      const hop = opens ? second : first;
      if (hop !== undefined) addPath(hop);
      return;
    }
    if (isOtherFamily) return;
    const named = NAMED_HOP.exec(line);
    if (named && /[*>=]/.test(named[1])) {
      rank = rankOf(named[1], marksValid);
      addPath(named[2]);
    } else if (named && output.waiting && !/^Network$/i.test(named[2])) addPath(named[2]);
    else output.otherLine(line);
  });
}
