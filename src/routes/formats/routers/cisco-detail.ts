import { parseWrittenPrefix } from '../../prefix.ts';
import { looksLikeAddress } from '../fields.ts';
import type { Input } from '../input.ts';
import { NO_NEXT_HOP, NOT_INSTALLED, type PathSink } from '../path.ts';
import { RouterOutput } from './output.ts';
import { parseNextHop, wordsOf } from './words.ts';

const ROUTE_ENTRY = /^\s*Routing entry for ([^\s,]+)(?: (\d+\.[\d.]+))?/;
const DESCRIPTOR = /^\s*\*?\s*(?:directly connected,? (?:via )?([^\s,]+)|([\da-fA-F]*[.:][^\s,]*)(.*))/;

/** `show ip route PREFIX` of Cisco IOS, IOS XR and ASA, Quagga and FRR: a block for each route. */
export function readRouteDetail(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, 'show ip route');
  const marksBest = /^\s*Known via .*, best\s*$/m.test(input.text);
  let installed = true;
  output.read((line) => {
    const entry = ROUTE_ENTRY.exec(line);
    if (entry) {
      // Asked for a whole class, IOS lists its subnets in rows.
      if (/known subnets/.test(line)) throw input.refuse('it lists the subnets of a class', 'capture show ip route');
      return output.open(() => parseWrittenPrefix(entry[2] ? `${entry[1]}/${entry[2]}` : entry[1]));
    }
    if (/^\s*Known via/.test(line)) installed = !marksBest || /, best\s*$/.test(line);
    if (/\[\d+\/\d+\] via|is directly connected/.test(line)) throw output.unreadable();
    const [, device, gateway, rest = ''] = DESCRIPTOR.exec(line) ?? [];
    const discard = /^\s*\*?\s*(unreachable|blackhole)\b/.exec(line)?.[1];
    const hop = device ?? discard ?? (gateway && looksLikeAddress(gateway) ? gateway : undefined);
    if (hop === undefined) return;
    const isSpare = /\bBackup\b|repair-path/.test(rest);
    output.add(parseNextHop(hop), !installed || /\binactive\b/.test(line) ? NOT_INSTALLED : Number(isSpare));
  });
}

const BGP_ENTRY = /^\s*BGP routing table entry for ([^\s,]+)/;
/** A route distinguisher may stand before an IPv4 prefix with a colon, or before an IPv6 one in brackets. */
const DISTINGUISHED = /^(?:\[([\d.]+:\d+)\](?=[\da-f:]+\/)|([\d.]+:\d+):(?=\d+\.[\d.]+\/))?([\da-f.:]+\/\d+)$/i;
const BGP_PATH = /^\s*(\S+)(?: \([^)]*\))* from (?:[\da-fA-F]*[.:]|-|\S+\()/;

/** `show ip bgp PREFIX` and `show ip bgp detail`: a block for each prefix, in which a remark marks the best path. */
export function readBgpDetail(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, 'show ip bgp');
  let hop: string | undefined;
  /** NX-OS gives its verdict on a path before the next hop, and the others after it. */
  let verdict = '';
  let isOtherFamily = false;
  output.read((line) => {
    const entry = BGP_ENTRY.exec(line)?.[1];
    if (entry) {
      const [, bracketed, plain, prefix] = DISTINGUISHED.exec(entry) ?? [];
      isOtherFamily = prefix === undefined && /\[|:.*:.*[g-z]/i.test(entry);
      if (isOtherFamily) return output.skipOtherFamily();
      if (bracketed ?? plain) output.enter(bracketed ?? plain);
      return output.open(() => parseWrittenPrefix(prefix ?? entry));
    }
    if (isOtherFamily) return;
    if (/^\s*Paths: \(?0 available/.test(line)) return output.add(NO_NEXT_HOP, NOT_INSTALLED);
    if (/^\s*Path type:/.test(line)) verdict = line;
    const path = BGP_PATH.exec(line)?.[1];
    if (path !== undefined && (path === '-' || looksLikeAddress(path) || path === '::')) {
      hop = path === '-' ? NO_NEXT_HOP : parseNextHop(path);
      if (line.includes('(inaccessible')) verdict = 'invalid';
      // It stands in until its remarks are read, should they be missing.
      output.add(hop, /invalid/.test(verdict) ? NOT_INSTALLED : 1);
    } else if (hop !== undefined && /^\s*Origin /.test(line)) {
      if (/, best(?:,|\s*$| \()|is best path/.test(`${verdict},${line}`)) output.add(hop, 0);
      [hop, verdict] = [undefined, ''];
    }
  });
}

const CEF_ACTION = /^(?:attached|receive|drop|discard|multicast|no)$/i;

/** A next hop of CEF, which is an address or an action, and then perhaps an interface. */
function cefLabel([hop, next, afterNext]: readonly string[]): string {
  if (/^attached$/i.test(hop)) return (next === 'to' ? afterNext : next)?.replace(/,$/, '') ?? hop;
  return hop === 'no' ? 'no route' : parseNextHop(hop);
}

/** `show ip cef` and `show ipv6 cef` of Cisco IOS, plain or in detail, and `show forwarding route` of NX-OS. */
export function readCef(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, 'show ip cef');
  const add = (words: string[], rank = 0) => output.add(cefLabel(words), words[0] === 'no' ? NOT_INSTALLED : rank);
  const isHop = (word = '') => CEF_ACTION.test(word) || (looksLikeAddress(word) && !word.includes('/'));
  output.read((line) => {
    const words = wordsOf(line.replace(/^\s*\*/, ''));
    if (words[0].includes('/') && looksLikeAddress(words[0])) {
      output.open(() => parseWrittenPrefix(words[0].replace(/,$/, '')));
      if (words.length > 1 && !words[0].endsWith(',')) add(words.slice(1));
      else if (words.at(-1) === 'receive') add(['receive']);
    } else if (words[0] === 'via' && words[1] === '0.0.0.0,') {
      add([/^[A-Za-z]/.test(words[2] ?? '') ? words[2] : 'drop']);
    } else if (/^(?:nexthop|via)$/.test(words[0]) && words.length > 1) {
      add(words.slice(1), Number(/, repair\b/.test(line)));
    } else if (words[0] === 'recursive' && words[1] === 'via' && words.length > 2) {
      // What it resolves to follows, and is where packets go.
      add([words[2].replace(/[[/].*/, '')], 2);
    } else if (isHop(words[0]) && (words[0] !== 'no' || words[1] === 'route')) {
      if (!/^\s/.test(line) && looksLikeAddress(words[0])) throw output.unreadable();
      add(words);
    }
  });
}
