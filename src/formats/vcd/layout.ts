import { bitIndex } from '../../netlist/names.ts';
import type { Bus, Net, Netlist, Signal } from '../../netlist/netlist.ts';
import { describePorts } from './port-note.ts';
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
  /** Names within the scope, made distinct and free of spaces. */
  names: Map<Signal | Bus, string>;
  /** The unit of the file's times, which VCD wants to be a power of ten. */
  unitFs: number;
}

export const vcdName = (name: string): string => name.replace(/[\s\p{Cc}]/gu, '_').replaceAll('$end', '_end') || '_';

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

function distinctNames({ signals, buses }: Selection): Map<Signal | Bus, string> {
  const names = new Map<Signal | Bus, string>();
  const taken = new Set<string>();
  for (const item of [...signals, ...buses]) {
    const plain = vcdName(item.name);
    const stem = 'rail0' in item && taken.has(`${item.scope} ${plain}`) ? `${plain}_value` : plain;
    let name = stem;
    for (let copy = 2; taken.has(`${item.scope} ${name}`); copy++) name = `${stem}~${copy}`;
    taken.add(`${item.scope} ${name}`);
    names.set(item, name);
  }
  return names;
}

export function layOut(netlist: Netlist, selection: Selection): Layout {
  const nets = new Set<Net>();
  for (const signal of selection.signals) for (const net of signal.nets) nets.add(net);
  let idLength = 1;
  while (ALPHABET.length ** idLength < nets.size + selection.buses.length) idLength++;
  const netIds = new Uint32Array(netlist.netCount);
  let next = 0;
  for (const net of nets) netIds[net] = identifier(next++, idLength);
  const busIds = selection.buses.map(() => identifier(next++, idLength));
  let unitFs = 1;
  while (netlist.tickFs % (unitFs * 10) === 0 && unitFs < 1e17) unitFs *= 10;
  return { ...selection, idLength, netIds, busIds, names: distinctNames(selection), unitFs };
}

/** A vector is declared bit by bit, which viewers join again: a change then costs one short line, whatever the width. */
function declareSignal(layout: Layout, signal: Signal): string {
  const name = layout.names.get(signal);
  const lines = signal.nets.map((net, position) => {
    const index = isVector(signal) ? ` [${bitIndex(signal, position)}]` : '';
    return `$var wire 1 ${idText(layout.netIds[net])} ${name}${index} $end\n`;
  });
  return lines.reverse().join('');
}

/** The header of the file, in pieces. */
export function* declarations(netlist: Netlist, layout: Layout): Generator<string> {
  const zeros = Math.round(Math.log10(layout.unitFs));
  yield '$version nclsim trace 1 $end\n';
  yield '$comment A decoded dual-rail bus is z when NULL, x when partial, and u when both rails of a bit are high. $end\n';
  yield describePorts(netlist, layout) ?? '';
  yield `$timescale ${10 ** (zeros % 3)}${TIME_UNITS[Math.floor(zeros / 3)]} $end\n`;

  const contents = netlist.scopes.map((): string[] => []);
  layout.buses.forEach((bus, i) => {
    const width = bus.rail0.length;
    const range = width > 1 ? ` [${width - 1}:0]` : '';
    contents[bus.scope].push(`$var wire ${width} ${idText(layout.busIds[i])} ${layout.names.get(bus)}${range} $end\n`);
  });
  for (const signal of layout.signals) contents[signal.scope].push(declareSignal(layout, signal));
  const children = netlist.scopes.map((): number[] => []);
  for (let id = netlist.scopes.length - 1; id > 0; id--) {
    if (contents[id].length + children[id].length > 0) children[netlist.scopes[id].parent].push(id);
  }
  const LEAVE = -1;
  const stack = [0];
  for (let id = stack.pop(); id !== undefined; id = stack.pop()) {
    if (id === LEAVE) {
      yield '$upscope $end\n';
      continue;
    }
    yield `$scope module ${vcdName(netlist.scopes[id].name)} $end\n${contents[id].join('')}`;
    stack.push(LEAVE);
    for (const child of children[id]) stack.push(child);
  }
  yield '$enddefinitions $end\n';
}
