import { InputError } from '../../../support/diagnostic.ts';
import type { WrittenPrefix } from '../../prefix.ts';
import { isPrefixLike } from '../columns.ts';
import { hopName } from '../fields.ts';
import type { Input } from '../input.ts';
import { NOT_INSTALLED, type PathSink } from '../path.ts';
import { RouterOutput } from './output.ts';
import { parseNextHop, parsePrefixOrHost, wordsOf } from './words.ts';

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
  if (word !== 'default') return parsePrefixOrHost(word);
  const gateway = wordAfter(words, 'via');
  let width = lastWidth;
  if (words.includes('pref')) width = 128;
  else if (gateway) width = gateway.includes(':') && !words.includes('inet6') ? 128 : 32;
  return { address: 0n, length: 0, width };
}

/** Returns the reader of the words of one line of `ip route`. */
export function ipRouteReader(output: RouterOutput): (words: string[]) => void {
  const { input } = output;
  let [lastWidth, metric, wanted] = [32, 0, true];

  function addPath(words: readonly string[], type?: string): void {
    const gateway = wordAfter(words, 'via');
    const label = gateway === undefined ? (type ?? wordAfter(words, 'dev')) : parseNextHop(gateway);
    if (label === undefined) return;
    const rank = metric + (words.includes('linkdown') ? LINK_DOWN_RANK : 0);
    output.add(hopName(label), words.includes('dead') ? NOT_INSTALLED : rank);
  }

  return (words) => {
    if (words[0] === 'nexthop') return wanted ? addPath(words) : undefined;
    const type = ROUTE_TYPE.test(words[0]) ? words.shift() : undefined;
    if (!type && !isPrefixLike(words[0])) return output.otherLine(words.join(' '));
    const table = wordAfter(words, 'table') ?? 'main';
    wanted = /^(?:main|local|default)$/.test(table);
    if (!wanted) return input.note('table', () => `skipped a route of policy table ${table}`, 'list that table alone');
    wanted = !words.includes('tos') && (wordAfter(words, 'from') ?? 'all') === 'all';
    if (!wanted) return input.note('source', () => 'skipped a route that is only for some sources or types of service');
    output.open(() => parseDestination(words, lastWidth));
    lastWidth = output.prefix?.width ?? lastWidth;
    metric = Number(wordAfter(words, 'metric') ?? 0);
    if (!(metric >= 0)) throw new InputError('cannot read this route because its metric is not a number');
    addPath(words, type === 'unicast' ? undefined : type);
  };
}

/** Linux's `ip route`. The lowest metric wins; a route's label is its gateway, else its type, else its device. */
export function readIpRoute(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, 'ip route');
  const readWords = ipRouteReader(output);
  output.read((line) => readWords(wordsOf(line.replace(/\s#.*/, ''))));
}
