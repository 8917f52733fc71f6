import { looksLikeAddress } from '../fields.ts';
import type { Input } from '../input.ts';
import { NOT_INSTALLED, type PathSink } from '../path.ts';
import { RouterOutput } from './output.ts';
import { parseNextHop, parsePrefixOrHost, wordsOf } from './words.ts';

/** An item's number and flags, of which either may be missing, and the rest. */
const ITEM = /^\s*(\d+\s+)?((?:[A-Za-z+]{1,5}\s+){0,3})(;;;.*|[a-z-]+=.*|[\da-f]*[.:].*)/;
const DISCARDS = { B: 'blackhole', U: 'unreachable', P: 'prohibit' };

interface Item {
  flags: string;
  gateway?: string;
  table?: string;
}

/** The gateway in the columns after a network. A preferred source and a letter for its state may stand before it, and a distance after. */
function gatewayIn(columns: string[], hasSource: boolean): string | undefined {
  const named = columns.filter((word) => !/^(?:\d+|[ru])$/.test(word));
  return hasSource && named.length > 1 && looksLikeAddress(named[0]) ? named[1] : named[0];
}

/** `/ip route print` and `/ipv6 route print` of RouterOS 6 and 7: in columns, `detail` or `terse`. */
export function readMikrotik(input: Input, sink: PathSink): void {
  const output = new RouterOutput(input, sink, '/ip route print');
  // The header may start with the # of the numbers' column, and so look like a comment.
  const header = /^.*DST-ADDRESS.*/m.exec(input.text)?.[0] ?? '';
  /** An item may take several lines, so it is added when it is known to be whole. */
  let item: Item | undefined;

  function addItem(): void {
    if (!item || !output.waiting) return;
    const { flags, gateway, table = 'main' } = item;
    const label = Object.entries(DISCARDS).find(([flag]) => flags.includes(flag))?.[1] ?? gateway;
    if (table !== 'main')
      input.note('table', () => `skipped a route of policy table ${table}`, 'list that table alone');
    const isUsed = flags.includes('A') && table === 'main';
    // RouterOS 7 shows a blackhole as a route with no gateway.
    output.add(parseNextHop(label ?? 'blackhole'), isUsed ? 0 : NOT_INSTALLED);
  }

  function readProperties(text: string, into: Item): void {
    const property = (name: string) => new RegExp(`(?:^|\\s)(?:${name})="?([^\\s"]+)`).exec(text)?.[1];
    const destination = property('dst-address');
    if (destination) output.open(() => parsePrefixOrHost(destination));
    // Of several gateways, the first that can be reached.
    const gateways = property('gateway')?.split(',');
    into.gateway ??= gateways?.find((hop) => !text.includes(`${hop} unreachable`)) ?? gateways?.[0];
    into.table ??= property('routing-mark|routing-table');
  }

  function readColumns(text: string, into: Item): void {
    const [network, ...columns] = wordsOf(text);
    if (/(?:^|\s)[^\s%]*\.\.\.(?:\s|$)/.test(text))
      throw input.refuse('its columns are cut to fit a screen', 'use print terse');
    output.open(() => parsePrefixOrHost(network));
    if (header.includes('ROUTING-TABLE'))
      into.table = columns.splice(
        columns.findLastIndex((word) => /\D/.test(word)),
        1,
      )[0];
    into.gateway = gatewayIn(columns, header.includes('PREF-SRC'));
  }

  output.read((line) => {
    if (/^\s*(?:Flags:|Columns:|[\d:]{8} echo:)|DST-ADDRESS/.test(line)) return;
    const [, number, flags = '', rest] = ITEM.exec(line) ?? [];
    const hasProperties = /(?:^|\s)[a-z-]+=/.test(line) && !rest?.startsWith(';;;');
    const isRow = !hasProperties && rest !== undefined && /^[^\s]*(?:\/\d|\.\.\.)/.test(rest);
    const isMarked = rest !== undefined && (number !== undefined || /[A-Z]/.test(flags));
    const repeatsNetwork = output.waiting && (isRow || line.includes('dst-address='));
    if (isMarked || repeatsNetwork || !item) {
      addItem();
      item = { flags };
    }
    if (hasProperties) readProperties(line, item);
    else if (isRow || (isMarked && !rest.startsWith(';;;'))) readColumns(rest, item);
  }, addItem);
}
