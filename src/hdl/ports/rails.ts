import type { Net } from '../../netlist/netlist.ts';
import { railPairs } from '../../netlist/port-names.ts';
import { InputError } from '../../support/diagnostic.ts';
import { unknownName } from '../../support/suggest.ts';
import { isNone, listOf, type PortOptions, type TopPort } from './top-port.ts';

/** A field in a dual-rail or one-of-N code. */
export interface Railed {
  name: string;
  ports: readonly TopPort[];
  /** `rails[value][digit]`. */
  rails: readonly (readonly Net[])[];
}

/** Names such as a0 and a1, and two-bit vectors, are common in Boolean logic too. These are not. */
export const isPlainlyRailed = ({ ports }: Railed): boolean => /[_.][ft0]$|^[ft]_|rail_?0$|false$/i.test(ports[0].name);

/** Even a clocked circuit has names such as a_0 and a_1, but not these. */
export const isSurelyRailed = ({ ports }: Railed): boolean =>
  ports.length > 1 && /[_.]f$|^f_|rail_?0$|false$/i.test(ports[0].name);

/** Sorts the nets of one port into `count` rails, by its type or else in turn. */
function packed(port: TopPort, count: number, name = port.name): Railed {
  const railOf = (bit: number) => port.rails?.[bit] ?? (port.isRising ? count - 1 - (bit % count) : bit % count);
  const rails = Array.from({ length: count }, (_, rail) => port.nets.filter((_, bit) => railOf(bit) === rail));
  return { name, ports: [port], rails };
}

const isAlike = (ports: readonly TopPort[]) =>
  ports.every(({ direction, nets }) => direction === ports[0].direction && nets.length === ports[0].nets.length);

/** The runs of ports such as x_0, x_1, x_2, or x_rail0 and so on. */
function numbered(ports: readonly TopPort[]): Railed[] {
  const byName = new Map(ports.map((port) => [port.name, port]));
  return ports.flatMap(({ name }) => {
    if (!/\D0$/.test(name)) return [];
    const run: TopPort[] = [];
    const next = () => byName.get(`${name.slice(0, -1)}${run.length}`);
    for (let port = next(); port; port = next()) run.push(port);
    const stem = name.replace(/[_.]?(rail_?)?0$/i, '') || name;
    return isAlike(run) ? [{ name: stem, ports: run, rails: run.map(({ nets }) => nets) }] : [];
  });
}

function flaggedCode(ports: readonly TopPort[], text: string): Railed {
  const [name, given] = text.split('=');
  const port = ports.find((each) => each.name === name);
  const run = numbered(ports).find((each) => each.name === name && each.rails.length > 1);
  if (run && !port) return run;
  const known = ports.map((each) => each.name);
  if (!port) throw unknownName('a port for --one-of named', name, known);
  const count = given === undefined ? port.nets.length : Number(given);
  if (Number.isInteger(count) && count > 1 && port.nets.length % count === 0) return packed(port, count);
  throw new InputError(`cannot cut the ${port.nets.length}-bit port ${name} into digits of ${given ?? count} rails`, {
    remedy: `give --one-of ${name}=N, where N is at least 2 and divides the width`,
  });
}

/** One-of-N codes by name: three or more numbered rails, ACT's `x.d`, and vectors such as `x_1of4`. */
function codesByName(ports: readonly TopPort[]): Railed[] {
  // Numbered ports of two bits are more likely a dual-rail bit each.
  const runs = numbered(ports).filter(({ rails }) => rails.length > 2 && rails[0].length !== 2);
  const vectors = ports.flatMap((port) => {
    const [, stem, size] = /^(.+?)(?:\.d|_?1of(\d+)|_?one_?hot)$/i.exec(port.name) ?? [];
    const count = size === undefined ? port.nets.length : Number(size);
    return stem && count > 1 && port.nets.length % count === 0 ? [packed(port, count, stem)] : [];
  });
  return [...runs, ...vectors];
}

function pairsOf(ports: readonly TopPort[], patterns?: readonly string[]): Railed[] {
  const byName = new Map(ports.map((port) => [port.name, port]));
  return railPairs([...byName.keys()], patterns).flatMap(({ name, rails }) => {
    const pair = rails.flatMap((each) => byName.get(each) ?? []);
    // Teak and Balsa put r before the rail's number.
    const field = name.replace(/(?<=_\d+)r$/, '');
    return isAlike(pair) ? [{ name: field, ports: pair, rails: pair.map(({ nets }) => nets) }] : [];
  });
}

/** The ports that can be read as rails, in their order. Whether they are rails depends on the other ports. */
export function findRailed(ports: readonly TopPort[], options: PortOptions): Railed[] {
  const given = isNone('--rails', options.rails) ? [] : options.rails && listOf(options.rails);
  const patterns = given ? given.filter((text) => text !== 'interleaved') : undefined;
  const unread = patterns?.find((text) => !/^[^*,]*\*[^*,]*,[^*,]*\*[^*,]*$/.test(text));
  if (unread !== undefined) {
    throw new InputError(`cannot read ${unread} as names of rails`, { remedy: "give '*_n,*_p', interleaved or none" });
  }
  const found = new Map<TopPort, Railed>();
  const rest = () => ports.filter((port) => !found.has(port));
  const add = (fields: readonly Railed[]) => {
    for (const field of fields) for (const port of field.ports) found.set(port, field);
  };
  add(listOf(options.oneOf).map((text) => flaggedCode(ports, text)));
  if (!isNone('--rails', options.rails)) {
    add(rest().flatMap((port) => (port.rails ? [packed(port, Math.max(...new Set(port.rails)) + 1)] : [])));
    if (!given) add(codesByName(rest()));
    const pairs = pairsOf(rest(), patterns);
    // Among ports that are all of two bits, and not all pairs, s0 and s1 are two of them.
    const arePacked = !given && 2 * pairs.length < rest().length && rest().every(({ nets }) => nets.length === 2);
    add(arePacked ? pairs.filter(isPlainlyRailed) : pairs);
    const isInterleaved = listOf(options.rails).includes('interleaved');
    const even = rest().filter(({ nets }) => (isInterleaved ? nets.length % 2 === 0 : nets.length === 2));
    add(even.map((port) => packed(port, 2)));
  }
  return [...new Set(ports.flatMap((port) => found.get(port) ?? []))];
}
