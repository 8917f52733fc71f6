import { covers, maskLength, parseIpAddress, parseWrittenPrefix, prefixOf, type WrittenPrefix } from '../prefix.ts';
import type { Prefix } from '../table.ts';
import { looksLikeAddress } from './fields.ts';
import type { Input } from './input.ts';
import type { PathSink } from './path.ts';
import { CurrentNetwork, classfulLength, eachRouterLine, otherLine, parseNetwork, parseNextHop } from './router.ts';

/** Protocol codes such as `O*E2`, `i L2` or `B>*`, a network, and the rest. */
const ROW =
  /^\s*((?:[A-Za-z][A-Za-z*>+%&=]{0,3}[12]?[*>]?\s*?(?:[A-Za-z*>+%&]{1,2}[12]?)?\s+)?)((?:\d+\.|[\da-fA-F]{1,4}:|::)[^\s,]*),?\s*(.*)/;
const FURTHER_PATH = /^\s*[*>a-z]?\*?\s*(?:\[\d+\/\d+\]|via\s|(?:is )?directly connected)/;

function nextHopIn(rest: string): string | undefined {
  const word =
    /\bvia ([^\s,]+)/.exec(rest)?.[1] ??
    /directly connected, (?:\d[^\s,]*, )?([A-Za-z][^\s,]*)/.exec(rest)?.[1] ??
    /\b(Null0|blackhole|unreachable)\b/.exec(rest)?.[1] ??
    /(?:^\[\d+\/\d+\]|^is a summary).*, ([A-Za-z][^\s,]*)\s*$/.exec(rest)?.[1];
  return word === undefined ? undefined : parseNextHop(word);
}

/** `show ip route` and `show ipv6 route` of Cisco IOS, NX-OS and ASA, Quagga and FRR. */
export function readShowRoute(input: Input, sink: PathSink): void {
  const network = new CurrentNetwork(input);
  /** From the last "is subnetted" line: the class's network, and the length that its subnets share. */
  let subnetted: { major: Prefix; length: number } | undefined;
  let selected = false;

  function parseRow(word: string, rest: string): WrittenPrefix {
    if (word.includes('/')) return parseWrittenPrefix(word);
    const { address, width } = parseIpAddress(word);
    const length =
      maskLength(rest.split(/\s/, 1)[0]) ??
      (subnetted && covers(subnetted.major, address, 32) ? subnetted.length : undefined);
    return length === undefined || width !== 32 ? parseNetwork(word) : { address, length, width };
  }

  function addPath(text: string): void {
    const label = nextHopIn(text);
    if (label === undefined) return;
    const active = selected || /^\s*\*+\s*via/.test(text);
    sink({ prefix: network.take(), label, rank: active ? 0 : 1 });
  }

  eachRouterLine(input, (line) => {
    if (FURTHER_PATH.test(line)) return addPath(line.trim());
    const row = ROW.exec(line);
    if (!row || !looksLikeAddress(row[2])) return otherLine(input, line, 'show ip route');
    const [, codes, word, rest] = row;
    if (/\bis (?:variably )?subnetted/.test(rest)) {
      const { address, length, width } = parseRow(word, rest);
      const shared = width === 32 && !rest.includes('variably');
      subnetted = shared ? { major: prefixOf(address, classfulLength(address), 32), length } : undefined;
      return;
    }
    selected = codes.includes('>');
    network.open(() => parseRow(word, rest));
    addPath(rest);
  });
  network.finish();
}
