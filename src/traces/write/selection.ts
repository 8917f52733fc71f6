import { anonymousName, hasName, pathOf } from '../../netlist/names.ts';
import type { Bus, Channel, Netlist, ScopeId, Signal } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { unknownName } from '../../support/suggest.ts';
import { decodedFields, type ShownBus } from './decoded.ts';
import { innerBuses } from './inner-buses.ts';

export interface TraceFilter {
  /** Dotted paths of scopes or signals, in which `*` stands for any text within one name. Everything by default. */
  scopes?: readonly (string | { path: string; depth?: number })[];
  /** Levels to keep from each scope down, as in `$dumpvars`: 1 is the scope alone, and 0, the default, is all. */
  depth?: number;
  /** Leave out the nets that stand in no signal. */
  namedOnly?: boolean;
}

export interface Selection {
  signals: Signal[];
  buses: ShownBus[];
  /** Those found in a netlist that was written by hand, upstream first. */
  registers: Channel[];
}

/** For each scope, how many levels from it down are kept; and the signals and buses that were asked for by name. */
interface Wanted {
  levels: Float64Array;
  named: Set<Signal | Bus>;
}

function pathMatcher(netlist: Netlist, typed: string): (path: string) => boolean {
  const escaped = typed.replace(/[\\^$.+?()[\]{}|]/g, '\\$&').replace(/\*+/g, '[^.]*');
  const pattern = new RegExp(`^${escaped}$`);
  return (path) =>
    path === '' ? typed === netlist.name : pattern.test(path) || pattern.test(`${netlist.name}.${path}`);
}

function resolve(netlist: Netlist, buses: readonly Bus[], { scopes = [], depth }: TraceFilter): Wanted {
  const levelsOf = (given = 0) => {
    if (!Number.isInteger(given) || given < 0) {
      throw new InputError(`cannot trace to a depth of ${given}`, { remedy: 'give a whole number, or 0 for all' });
    }
    return given || Number.POSITIVE_INFINITY;
  };
  const wanted: Wanted = { levels: new Float64Array(netlist.scopes.length), named: new Set() };
  if (scopes.length === 0) {
    wanted.levels[0] = levelsOf(depth);
    return wanted;
  }
  const paths = netlist.scopes.map((_, id) => pathOf(netlist, id));
  const items = [...netlist.signals, ...buses];
  const pathTo = ({ scope, name }: Signal | Bus) => (scope === 0 ? name : `${paths[scope]}.${name}`);
  for (const entry of scopes) {
    const { path, depth: own = depth } = typeof entry === 'string' ? { path: entry } : entry;
    const matches = pathMatcher(netlist, path);
    const found = paths.flatMap((candidate, id) => (matches(candidate) ? [id] : []));
    for (const id of found) wanted.levels[id] = Math.max(wanted.levels[id], levelsOf(own));
    if (found.length > 0 && !path.includes('*')) continue;
    const named = items.filter((item) => matches(pathTo(item)));
    for (const item of named) wanted.named.add(item);
    if (found.length + named.length > 0) continue;
    const error = unknownName('scope or signal', path, [...paths.slice(1), ...items.map(pathTo)]);
    const children = paths.filter((_, id) => netlist.scopes[id].parent === 0).slice(0, 12);
    throw error.diagnostic.remedy ? error : unknownName('scope or signal', path, [netlist.name, ...children]);
  }
  return wanted;
}

/** What a filter keeps. Throws, with a suggestion, on a path that names nothing. */
export function select(netlist: Netlist, filter: TraceFilter): Selection {
  const { buses: inner, registers } = innerBuses(netlist);
  const buses = [...netlist.buses, ...decodedFields(netlist), ...inner];
  const { levels, named } = resolve(netlist, buses, filter);
  netlist.scopes.forEach(({ parent }, id) => {
    if (parent >= 0) levels[id] = Math.max(levels[id], levels[parent] - 1);
  });
  const inside = (scope: ScopeId) => levels[scope] > 0;
  const keep = (item: Signal | Bus) => inside(item.scope) || named.has(item);
  const signals = netlist.signals.filter((signal) => signal.nets.length > 0 && keep(signal));
  for (let net = 0; net < netlist.netCount && !filter.namedOnly; net++) {
    const scope = netlist.scopeOf[net];
    if (inside(scope) && !hasName(netlist, net)) signals.push({ scope, name: anonymousName(net), nets: [net] });
  }
  return { signals, registers, buses: buses.filter((bus) => bus.rail0.length > 0 && keep(bus)) };
}
