import { bitIndex } from '../../netlist/names.ts';
import type { Netlist, Signal } from '../../netlist/netlist.ts';
import { Groups } from '../../support/lists.ts';
import { idText, isVector, type Layout, nameIn, TIME_UNITS, vcdName } from './layout.ts';
import { describePorts } from './port-note.ts';

/** A vector is usually declared bit by bit, which viewers join again: a change then costs one short line, whatever the width. */
function declareSignal(layout: Layout, signal: Signal): string {
  const name = nameIn(layout, signal);
  const [wordId, width] = [layout.wordIds.get(signal), signal.nets.length];
  if (wordId !== undefined) {
    const range = `[${bitIndex(signal, width - 1)}:${bitIndex(signal, 0)}]`;
    return `$var ${signal.isInteger ? 'integer' : 'wire'} ${width} ${idText(wordId)} ${name} ${range} $end\n`;
  }
  let lines = '';
  for (let position = signal.nets.length - 1; position >= 0; position--) {
    const index = isVector(signal) ? ` [${bitIndex(signal, position)}]` : '';
    lines += `$var wire 1 ${idText(layout.netIds[signal.nets[position]])} ${name}${index} $end\n`;
  }
  return lines;
}

function declareBus(layout: Layout, index: number): string {
  const bus = layout.buses[index];
  const width = bus.rail0.length;
  const range = width > 1 ? ` [${width - 1}:0]` : '';
  return `$var wire ${width} ${idText(layout.busIds[index])} ${nameIn(layout, bus)}${range} $end\n`;
}

/** The header of the file, in pieces. */
export function* declarations(netlist: Netlist, layout: Layout): Generator<string> {
  const zeros = Math.round(Math.log10(layout.unitFs));
  // Version 2 is version 1 with x and z on plain nets.
  yield `$version nclsim trace ${netlist.powerUp ? 2 : 1} $end\n`;
  yield '$comment A decoded dual-rail bus is z when NULL, x when partial, and u when both rails of a bit are high. $end\n';
  yield describePorts(netlist, layout) ?? '';
  yield `$timescale ${10 ** (zeros % 3)}${TIME_UNITS[Math.floor(zeros / 3)]} $end\n`;

  const { scopes } = netlist;
  const { signals, buses } = layout.inScopes;
  // Each scope that has something to show is a child of its parent. The others, and the top, have a key of their own.
  const isShown = new Uint8Array(scopes.length);
  for (let id = scopes.length - 1; id > 0; id--) {
    if (signals.count(id) + buses.count(id) > 0) isShown[id] = 1;
    isShown[scopes[id].parent] |= isShown[id];
  }
  const children = new Groups(scopes.length + 1, scopes.length, (id) =>
    id > 0 && isShown[id] ? scopes[id].parent : scopes.length,
  );
  const LEAVE = -1;
  const stack = [0];
  for (let id = stack.pop(); id !== undefined; id = stack.pop()) {
    if (id === LEAVE) {
      yield '$upscope $end\n';
      continue;
    }
    yield `$scope module ${vcdName(scopes[id].name)} $end\n`;
    for (const index of buses.of(id)) yield declareBus(layout, index);
    for (const index of signals.of(id)) yield declareSignal(layout, layout.signals[index]);
    stack.push(LEAVE);
    for (const child of children.of(id).toReversed()) stack.push(child);
  }
  yield '$enddefinitions $end\n';
}
