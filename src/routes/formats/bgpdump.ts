import { InputError } from '../../support/diagnostic.ts';
import { parseWrittenPrefix } from '../prefix.ts';
import { hopName, skipChatter } from './fields.ts';
import type { Input } from './input.ts';
import { bgpRank, NO_NEXT_HOP, type PathSink } from './path.ts';
import { parseNextHop } from './routers/words.ts';

const BGPKIT = 'bgpkit';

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

/** The fields of a line in the order of `bgpdump -m`. With `-p` an index follows the type; bgpkit-parser has no type. */
function fieldsOf(line: string): string[] {
  const fields = line.trim().split('|');
  if (/^[AW]$/.test(fields[0])) return [BGPKIT, fields[1], fields[0], ...fields.slice(2)];
  return /^(?:[ABW]|STATE)$/.test(fields[3]) ? fields.toSpliced(1, 1) : fields;
}

/** The output of `bgpdump -m`: type|time|action|peer|peer AS|prefix|[path id|]AS path|origin|next hop|preference|... */
export function readBgpdump(input: Input, sink: PathSink): void {
  input.eachLine((line) => {
    if (line.startsWith(';') || line.startsWith('type|timestamp|')) return;
    const fields = fieldsOf(line);
    if (fields.length < 3 && !/^(?:TABLE_DUMP|BGP4MP)/.test(fields[0])) return skipChatter(input, line);
    const [type, time, action, address, as, written] = fields;
    if (action === 'STATE') return;
    if (written === undefined) throw unreadable('it has no prefix');
    if (action !== 'B' && action !== 'A' && action !== 'W') throw unreadable('its third field is not B, A or W');
    const [prefix, peer, update] = [
      parseWrittenPrefix(written),
      { address: hopName(address), as },
      ACTIONS.get(action),
    ];
    const pathId = type.endsWith('_AP') ? Number(fields[6]) : undefined;
    if (update === 'withdraw') return sink({ prefix, peer, update, pathId });
    const [asPath, , hop, preference] = fields.slice(pathId === undefined ? 6 : 7);
    if (hop === undefined && time.includes('/')) {
      throw input.refuse('it is the output of bgpdump -M, which has no next hops', 'use bgpdump -m');
    }
    if (!/^\d+$/.test(preference ?? '')) throw unreadable('it lacks a next hop followed by a local preference');
    // Hops inside a confederation, which are in brackets, do not count toward the length.
    const hops = asPath
      .replace(/[([].*[)\]]/, '')
      .split(' ')
      .filter(Boolean);
    const label = hop === '' || hop === '255.255.255.255' ? NO_NEXT_HOP : parseNextHop(hop);
    // These programs write 0 for a path that states no preference.
    const rank = bgpRank(Number(preference) || undefined, hops.length);
    sink({ prefix, label, rank, peer, originAs: hops.at(-1), update, pathId, mayBeEntry: type === BGPKIT });
  });
}
