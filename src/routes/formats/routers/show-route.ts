import { covers, maskLength, parseIpAddress, parseWrittenPrefix, prefixOf, type WrittenPrefix } from '../../prefix.ts';
import type { Prefix } from '../../table.ts';
import { looksLikeAddress } from '../fields.ts';
import type { Input } from '../input.ts';
import { NOT_INSTALLED, type PathSink } from '../path.ts';
import { RouterOutput } from './output.ts';
import { classfulLength, parseNetwork, parseNextHop } from './words.ts';

/** Protocol codes such as `O*E2`, `i L2`, `B>*` or `O[2]>*`, a network, and the rest. */
const ROW =
  /^\s*((?:[A-Za-z](?:\[\d+\])?[A-Za-z*>+%&=]{0,3}[12]?[*>]?\s*?(?:[A-Za-z*>+%&]{1,2}[12]?)?\s+(?:[*>+%&p]{1,2}\s+)?)?)((?:\d+\.|[\da-fA-F]{1,4}:|::)[^\s,]*),?\s*(.*)/;
const FURTHER_PATH =
  /^\s*(?:[*>=a-z]{1,2}\s*?\*?\s*)?(?:\[\d+\/\d+\]|via\s|(?:is )?directly connected|connected by VPN|unreachable \(|routing via )/;
/** The end of a row that was broken after "directly connected,": an age, an interface, or both. */
const WRAPPED_INTERFACE = /^(?:\s*\d[\w:]*, |\s+)([A-Za-z_][^\s,]*)(?:\s*$| \()/;
/** Quagga and its heirs list every protocol's route, and mark with `>` the one that is used. */
const MARKS_SELECTED = /^ *(?:[A-Za-z][\w[\] ]{0,6}\*?>[*=a-z]? +[\da-fA-F]*[.:]|> - selected route)/m;

function nextHopIn(rest: string): string | undefined {
  const word =
    /\bvia (?:::|0\.0\.0\.0), ([A-Za-z_][^\s,]*)/.exec(rest)?.[1] ??
    /\bvia ([^\s,]+)/.exec(rest)?.[1] ??
    /(?:directly connected|connected by VPN)(?: \([^)]*\))?, (?:\d[^\s,]*, )?([A-Za-z_][^\s,]*)/.exec(rest)?.[1] ??
    /\b(Null0?|blackhole|unreachable)\b/.exec(rest)?.[1] ??
    /(?:^\[\d+\/\d+\]|^is a summary).*, ([A-Za-z_][^\s,]*)\s*$/.exec(rest)?.[1];
  return word === undefined ? undefined : parseNextHop(word);
}

/** `show ip route` and `show ipv6 route` of Cisco IOS, IOS XR, NX-OS and ASA, Arista, Quagga and FRR. */
export function readShowRoute(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, 'show ip route');
  const marksSelected = MARKS_SELECTED.test(input.text);
  /** From the last "is subnetted" line: the class's network, and the length that its subnets share. */
  let subnetted: { major: Prefix; length: number } | undefined;
  let installed = true;
  let lastRest = '';

  function parseRow(word: string, rest: string): WrittenPrefix {
    if (word.includes('/')) return parseWrittenPrefix(word);
    const { address, width } = parseIpAddress(word);
    const [mask] = rest.split(/\s/, 1);
    if (mask.startsWith('255.')) return parseWrittenPrefix(`${word}/${mask}`);
    const length =
      maskLength(mask) ?? (subnetted && covers(subnetted.major, address, 32) ? subnetted.length : undefined);
    return length === undefined || width !== 32 ? parseNetwork(word) : { address, length, width };
  }

  function rankOf(text: string): number {
    if (!installed || /\sinactive\b/.test(text)) return NOT_INSTALLED;
    if (/\(!\)|\[RPR\]|^b\s|\blinkdown\b/.test(text)) return 2;
    // NX-OS stars the best unicast paths once, and the best multicast ones twice.
    return lastRest.includes('ubest') && !/^\*via/.test(text) ? 1 : 0;
  }

  function addPath(text: string): void {
    const label = nextHopIn(text);
    if (label !== undefined) output.add(label, rankOf(text));
  }

  output.read((line) => {
    if (FURTHER_PATH.test(line)) {
      if (marksSelected && /^\s*\*?>/.test(line)) installed = true;
      return addPath(line.trim());
    }
    const wrapped = output.waiting && /connected,\s*$/.test(lastRest) ? WRAPPED_INTERFACE.exec(line) : null;
    if (wrapped) return output.add(wrapped[1], rankOf(line));
    const row = ROW.exec(line);
    if (!row || !looksLikeAddress(row[2])) return output.otherLine(line);
    const [, codes, word, rest] = row;
    if (/\bis (?:variably )?subnetted/.test(rest)) {
      const { address, length, width } = parseRow(word, rest);
      const shared = width === 32 && !rest.includes('variably');
      subnetted = shared ? { major: prefixOf(address, classfulLength(address), 32), length } : undefined;
      return;
    }
    installed = marksSelected ? />(?!r)/.test(codes) : !rest.includes('ubest/mbest: 0/');
    lastRest = rest;
    output.open(() => parseRow(word, rest));
    addPath(rest);
  });
}
