import { type Code, codeOf, codesOf, handshakeOf, railsIn } from '../../netlist/channels.ts';
import type { Macro } from '../../netlist/macros.ts';
import { pathOf } from '../../netlist/names.ts';
import type { Bus, Net, Netlist } from '../../netlist/netlist.ts';

/**
 * A source, a sink or one side of a macro, as the handshake contract has it. It takes turns between 0 and 1, each once
 * all the nets that it waits for have changed, and its own nets then follow, each in its own time.
 */
export interface Actor {
  readonly kind: 'source' | 'sink' | 'ram-request' | 'ram-ko' | 'ram-answer' | 'grant';
  readonly name: string;
  readonly drives: readonly Net[];
  readonly waitsFor: readonly Net[];
  /** The coded words among `waitsFor`, and those among `drives`. */
  readonly takes: readonly Code[];
  readonly gives: readonly Code[];
  /** The acknowledges that it waits for are low to ask for DATA. */
  readonly asksLow?: boolean;
  /** Its nets fall when it turns to 1. */
  readonly inverted?: boolean;
  /** An actor that takes each turn before this one. */
  readonly follows?: Actor;
}

const present = (...buses: (Bus | undefined)[]) => buses.filter((bus) => bus !== undefined).map(codeOf);

function actorsOfMacro(netlist: Netlist, macro: Macro): Actor[] {
  const none = { takes: [], gives: [] };
  if (macro.kind === 'clocked-ram') return [];
  if (macro.kind === 'mutex') {
    const name = `mutex ${pathOf(netlist, macro.scope, macro.name)}`;
    const { grants, requests } = macro;
    return [0, 1].map((side) => ({
      ...none,
      kind: 'grant',
      name,
      drives: [grants[side]],
      waitsFor: [requests[side], grants[1 - side]],
    }));
  }
  const name = `RAM ${pathOf(netlist, macro.scope) || macro.memory.name}`;
  const takes = present(macro.address, macro.write, macro.dataIn);
  const gives = present(macro.dataOut, macro.isNull);
  const follows: Actor = { ...none, kind: 'ram-request', name, drives: [], waitsFor: railsIn(takes), takes };
  return [
    follows,
    { ...none, kind: 'ram-answer', name, drives: railsIn(gives), waitsFor: [macro.ki], gives, follows },
    { ...none, kind: 'ram-ko', name, drives: [macro.ko], waitsFor: railsIn(gives), inverted: true, follows },
  ];
}

/** Everything but gates that changes nets in an NCL circuit. */
export function actorsOf(netlist: Netlist): Actor[] {
  const actors = netlist.macros.flatMap((macro) => actorsOfMacro(netlist, macro));
  const { ports } = netlist;
  if (ports?.style !== 'ncl') return actors;
  for (const channel of ports.inputs) {
    const { acknowledges, idleLevel } = handshakeOf(channel);
    const takes = acknowledges.length === 0 ? ports.outputs.flatMap(codesOf) : [];
    const gives = codesOf(channel);
    actors.push({
      kind: 'source',
      name: `the source at ${channel.name}`,
      drives: railsIn(gives),
      waitsFor: [...acknowledges, ...railsIn(takes)],
      takes,
      gives,
      asksLow: idleLevel === 0,
    });
  }
  for (const channel of ports.outputs) {
    const { acknowledges, idleLevel } = handshakeOf(channel);
    if (acknowledges.length === 0) continue;
    const takes = codesOf(channel);
    actors.push({
      kind: 'sink',
      name: `the sink at ${channel.name}`,
      drives: acknowledges,
      waitsFor: railsIn(takes),
      takes,
      gives: [],
      inverted: idleLevel === 1,
    });
  }
  return actors;
}

/** For each net, the index of the actor that drives it, or -1. */
export function driversOf(netlist: Netlist, actors: readonly Actor[]): Int32Array {
  const drivers = new Int32Array(netlist.netCount).fill(-1);
  for (const [index, { drives }] of actors.entries()) for (const net of drives) drivers[net] = index;
  return drivers;
}
