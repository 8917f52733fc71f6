import { formatPlace } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import { cellAt, type Net, type Netlist, type ScopeId, type Signal } from './netlist.ts';
import { readSignals } from './signals.ts';

/** The dotted path of a scope below the top, then `name`. */
export function pathOf(netlist: Netlist, scope: ScopeId, name = ''): string {
  const parts = name ? [name] : [];
  for (let id = scope; id > 0; id = netlist.scopes[id].parent) parts.unshift(netlist.scopes[id].name);
  return parts.join('.');
}

/** The declared index of a signal's bit, counted from its least significant one. */
export function bitIndex({ range }: Signal, position: number): number {
  if (!range) return position;
  return range[0] >= range[1] ? range[1] + position : range[1] - position;
}

/** For each net, the first signal that holds it, or -1. Made when first needed, since most runs name no net. */
const firstSignals = new WeakMap<Netlist, Int32Array>();

function firstSignal(netlist: Netlist, net: Net): Signal | undefined {
  const signals = readSignals(netlist);
  let first = firstSignals.get(netlist);
  if (!first) {
    first = new Int32Array(netlist.netCount).fill(-1);
    for (let i = signals.length - 1; i >= 0; i--) for (const held of signals.get(i).nets) first[held] = i;
    firstSignals.set(netlist, first);
  }
  return first[net] >= 0 ? signals.get(first[net]) : undefined;
}

export function hasName(netlist: Netlist, net: Net): boolean {
  return firstSignal(netlist, net) !== undefined;
}

/** What a net that stands in no signal is called within its scope. */
export const anonymousName = (net: Net): string => `_n${net}`;

export function netName(netlist: Netlist, net: Net): string {
  const signal = firstSignal(netlist, net);
  if (!signal) return pathOf(netlist, netlist.scopeOf[net], anonymousName(net));
  const isVector = signal.nets.length > 1 || signal.range;
  const index = isVector ? `[${bitIndex(signal, signal.nets.indexOf(net))}]` : '';
  return pathOf(netlist, signal.scope, signal.name + (signal.members?.[signal.nets.indexOf(net)] ?? index));
}

/** A gate as messages name it, such as "TH22 add.g4 driving add.z_0 (adder.v:14:3)". */
export function describeGate(netlist: Netlist, gate: Net): string {
  const cell = cellAt(netlist, gate);
  if (!cell) return netName(netlist, gate);
  const instance = netlist.instanceNames[gate];
  const place = netlist.places[gate];
  const named = instance === undefined ? '' : ` ${pathOf(netlist, netlist.scopeOf[gate], instance)}`;
  return `${cell.name}${named} driving ${netName(netlist, gate)}${place ? ` (${formatPlace(place)})` : ''}`;
}

/** The nets that a path names, least significant first. The top's name in front is optional; `[i]` picks one bit. */
export function findNets(netlist: Netlist, path: string): readonly Net[] {
  const top = `${netlist.name}.`;
  const found = lookUp(netlist, path) ?? (path.startsWith(top) ? lookUp(netlist, path.slice(top.length)) : undefined);
  if (found) return found;
  const known = netlist.signals.map((signal) => pathOf(netlist, signal.scope, signal.name));
  throw unknownName('net', path, known);
}

function findSignal(netlist: Netlist, path: string): Signal | undefined {
  const signals = readSignals(netlist);
  for (let i = 0; i < signals.length; i++) {
    const signal = signals.get(i);
    if (path.endsWith(signal.name) && pathOf(netlist, signal.scope, signal.name) === path) return signal;
  }
  return undefined;
}

/** The nets of a struct's member, or of one bit of it. */
function findMembers(netlist: Netlist, path: string): readonly Net[] | undefined {
  const signals = readSignals(netlist);
  for (let i = 0; i < signals.length; i++) {
    const { scope, name, nets, members } = signals.get(i);
    if (!members) continue;
    const start = pathOf(netlist, scope, name);
    const found = nets.filter((_, bit) =>
      ['.', '['].some((next) => `${start}${members[bit]}.`.startsWith(path + next)),
    );
    if (path.startsWith(start) && found.length > 0) return found;
  }
  return undefined;
}

function lookUp(netlist: Netlist, path: string): readonly Net[] | undefined {
  const whole = findSignal(netlist, path);
  if (whole) return whole.nets;
  const [, vector, index] = /^(.*)\[(-?\d+)\]$/.exec(path) ?? [];
  const signal = vector === undefined ? undefined : findSignal(netlist, vector);
  const bit = signal?.nets.find((_, position) => bitIndex(signal, position) === Number(index));
  if (bit !== undefined) return [bit];
  const members = findMembers(netlist, path);
  if (members) return members;
  const net = Number(/_n(\d+)$/.exec(path)?.[1]);
  return net < netlist.netCount && netName(netlist, net) === path ? [net] : undefined;
}
