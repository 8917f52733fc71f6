import type { Bus, Net, Netlist, Signal } from '../../netlist/netlist.ts';
import { Groups } from '../../support/lists.ts';
import type { Selection } from './selection.ts';

export const TIME_UNITS = ['fs', 'ps', 'ns', 'us', 'ms', 's'];

/** The printable characters but `$`, so that no identifier can read as a keyword. */
const ALPHABET = Array.from({ length: 94 }, (_, i) => 33 + i).filter((code) => code !== 36);

/** Where everything stands in a trace. All identifiers have one length, so that every change of a net has too. */
export interface Layout extends Selection {
  idLength: number;
  /** The identifier of each net, its first character in the lowest byte; 0 for a net that is left out. */
  netIds: Uint32Array;
  busIds: number[];
  /** The vectors that are written whole, and for each signal that is one, its identifier. Equal vectors share one. */
  words: { nets: readonly Net[]; id: number }[];
  wordIds: Map<Signal, number>;
  inScopes: { signals: Groups; buses: Groups };
  /** The names that had to change, to be distinct within their scope and free of spaces. */
  renamed: Map<Signal | Bus, string>;
  /** The unit of the file's times, which VCD wants to be a power of ten. */
  unitFs: number;
}

export function vcdName(name: string): string {
  if (/^[!-#%-~]+$/.test(name)) return name;
  return name.replace(/[\s\p{Cc}]/gu, '_').replaceAll('$end', '_end') || '_';
}

export const nameIn = ({ renamed }: Layout, item: Signal | Bus): string => renamed.get(item) ?? item.name;

export const isVector = (signal: Signal): boolean => signal.nets.length > 1 || signal.range !== undefined;

function identifier(index: number, length: number): number {
  let packed = 0;
  for (let i = 0, rest = index; i < length; i++, rest = Math.floor(rest / ALPHABET.length)) {
    packed |= ALPHABET[rest % ALPHABET.length] << (8 * i);
  }
  return packed;
}

export function idText(id: number): string {
  let text = '';
  for (let rest = id; rest > 0; rest >>>= 8) text += String.fromCharCode(rest & 255);
  return text;
}

function makeDistinct(scopeCount: number, { signals, buses }: Selection, inScopes: Layout['inScopes']) {
  const renamed = new Map<Signal | Bus, string>();
  for (let scope = 0; scope < scopeCount; scope++) {
    const taken = new Set<string>();
    const take = (item: Signal | Bus) => {
      const plain = vcdName(item.name);
      const stem = 'rail0' in item && taken.has(plain) ? `${plain}_value` : plain;
      let name = stem;
      for (let copy = 2; taken.has(name); copy++) name = `${stem}~${copy}`;
      taken.add(name);
      if (name !== item.name) renamed.set(item, name);
    };
    for (const index of inScopes.signals.of(scope)) take(signals[index]);
    for (const index of inScopes.buses.of(scope)) take(buses[index]);
  }
  return renamed;
}

export function layOut(netlist: Netlist, selection: Selection, wholeVectors = false): Layout {
  const nets: Net[] = [];
  const netIds = new Uint32Array(netlist.netCount);
  const aliases = new Map<string, Signal[]>();
  for (const signal of selection.signals) {
    const key = wholeVectors && signal.nets.length > 1 && signal.nets.join();
    if (!key) for (const net of signal.nets) netIds[net] ||= nets.push(net);
    else if (!aliases.get(key)?.push(signal)) aliases.set(key, [signal]);
  }
  let idLength = 1;
  while (ALPHABET.length ** idLength < nets.length + selection.buses.length + aliases.size) idLength++;
  let next = 0;
  for (const net of nets) netIds[net] = identifier(next++, idLength);
  const busIds = selection.buses.map(() => identifier(next++, idLength));
  const wordIds = new Map<Signal, number>();
  const words = [...aliases.values()].map((signals) => {
    const id = identifier(next++, idLength);
    for (const signal of signals) wordIds.set(signal, id);
    return { nets: signals[0].nets, id };
  });
  const scopeCount = netlist.scopes.length;
  const byScope = (items: readonly (Signal | Bus)[]) => new Groups(scopeCount, items.length, (i) => items[i].scope);
  const inScopes = { signals: byScope(selection.signals), buses: byScope(selection.buses) };
  const renamed = makeDistinct(scopeCount, selection, inScopes);
  let unitFs = 1;
  while (netlist.tickFs % (unitFs * 10) === 0 && unitFs < 1e17) unitFs *= 10;
  return { ...selection, idLength, netIds, busIds, words, wordIds, inScopes, renamed, unitFs };
}
