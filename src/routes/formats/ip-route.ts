import { InputError } from '../../support/diagnostic.ts';
import { parseIpAddress, parseWrittenPrefix, type WrittenPrefix } from '../prefix.ts';
import { isPrefixLike } from './columns.ts';
import { hopName } from './fields.ts';
import type { Input } from './input.ts';
import type { PathSink } from './path.ts';
import { CurrentNetwork, eachRouterLine, otherLine, parseNextHop } from './router.ts';

const ROUTE_TYPE = /^(?:unicast|local|broadcast|anycast|multicast|blackhole|unreachable|prohibit|throw|nat)$/;
const LINK_DOWN_RANK = 2 ** 32;

function wordAfter(words: readonly string[], key: string): string | undefined {
  const at = words.indexOf(key);
  if (at < 0) return undefined;
  const value = words[at + (/^inet6?$/.test(words[at + 1]) ? 2 : 1)];
  if (value === undefined) throw new InputError(`cannot read this route because nothing follows "${key}"`);
  return value;
}

/** `default` does not say its family: the gateway, IPv6's own `pref`, or else the route before it does. */
function parseDestination(words: readonly string[], lastWidth: number): WrittenPrefix {
  const [word = ''] = words;
  if (word.includes('/')) return parseWrittenPrefix(word);
  if (word !== 'default') {
    const { address, width } = parseIpAddress(word);
    return { address, length: width, width };
  }
  const gateway = wordAfter(words, 'via');
  let width = lastWidth;
  if (words.includes('pref')) width = 128;
  else if (gateway) width = gateway.includes(':') && !words.includes('inet6') ? 128 : 32;
  return { address: 0n, length: 0, width };
}

/** Linux's `ip route`. The lowest metric wins; a route's label is its gateway, else its type, else its device. */
export function readIpRoute(input: Input, sink: PathSink): void {
  const network = new CurrentNetwork(input);
  let [lastWidth, metric, wanted] = [32, 0, true];

  function addPath(words: readonly string[], type?: string): void {
    const gateway = wordAfter(words, 'via');
    const label = gateway === undefined ? (type ?? wordAfter(words, 'dev')) : parseNextHop(gateway);
    if (label === undefined) return;
    const down = words.includes('linkdown') || words.includes('dead');
    sink({ prefix: network.take(), label: hopName(label), rank: metric + (down ? LINK_DOWN_RANK : 0) });
  }

  eachRouterLine(input, (line) => {
    const words = line.replace(/\s#.*/, '').trim().split(/\s+/);
    if (words[0] === 'nexthop') return wanted ? addPath(words) : undefined;
    const type = ROUTE_TYPE.test(words[0]) ? words.shift() : undefined;
    if (!type && !isPrefixLike(words[0])) return otherLine(input, line, 'ip route');
    const table = wordAfter(words, 'table') ?? 'main';
    wanted = /^(?:main|local|default)$/.test(table);
    if (!wanted) return input.note('table', () => `skipped a route of policy table ${table}`, 'list that table alone');
    network.open(() => parseDestination(words, lastWidth));
    lastWidth = network.prefix?.width ?? lastWidth;
    metric = Number(wordAfter(words, 'metric') ?? 0);
    if (!(metric >= 0)) throw new InputError('cannot read this route because its metric is not a number');
    addPath(words, type === 'unicast' ? undefined : type);
  });
  network.finish();
}
