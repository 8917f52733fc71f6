import { InputError } from '../../support/diagnostic.ts';
import { parseWrittenPrefix } from '../prefix.ts';
import { hopName, skipChatter } from './fields.ts';
import type { Input } from './input.ts';
import { bgpRank, NO_NEXT_HOP, type PathSink } from './path.ts';
import { parseNextHop } from './router.ts';

const ACTIONS = new Map([
  ['B', undefined],
  ['A', 'announce'],
  ['W', 'withdraw'],
] as const);

function unreadable(cause: string): InputError {
  return new InputError(`cannot read this line of bgpdump -m because ${cause}`, {
    remedy: 'correct it, or leave it out with --skip-bad-lines',
  });
}

/** The output of `bgpdump -m`: type|time|action|peer|peer AS|prefix|[path id|]AS path|origin|next hop|preference|... */
export function readBgpdump(input: Input, sink: PathSink): void {
  input.eachLine((line) => {
    if (line.startsWith(';')) return;
    const fields = line.trim().split('|');
    if (fields.length < 3 && !/^(?:TABLE_DUMP|BGP4MP)/.test(fields[0])) return skipChatter(input, line);
    const [type, , action, address, as, written] = fields;
    if (action === 'STATE') return;
    if (written === undefined) throw unreadable('it has no prefix');
    if (action !== 'B' && action !== 'A' && action !== 'W') throw unreadable('its third field is not B, A or W');
    const [prefix, peer, update] = [
      parseWrittenPrefix(written),
      { address: hopName(address), as },
      ACTIONS.get(action),
    ];
    if (update === 'withdraw') return sink({ prefix, peer, update });
    const [asPath, , hop, preference] = fields.slice(type.endsWith('_AP') ? 7 : 6);
    if (!/^\d+$/.test(preference ?? '')) throw unreadable('it lacks a next hop followed by a local preference');
    // Hops inside a confederation, which are in brackets, do not count toward the length.
    const hops = asPath
      .replace(/[([].*[)\]]/, '')
      .split(' ')
      .filter(Boolean);
    const label = hop === '' || hop === '255.255.255.255' ? NO_NEXT_HOP : parseNextHop(hop);
    sink({ prefix, label, rank: bgpRank(Number(preference), hops.length), peer, originAs: hops.at(-1), update });
  });
}
