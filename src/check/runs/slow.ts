import type { Cell } from '../../netlist/cell.ts';
import { findCell } from '../../netlist/library.ts';
import type { Macro } from '../../netlist/macros.ts';
import { type Bus, type Net, type Netlist, NO_CELL, type Ports } from '../../netlist/netlist.ts';
import { toTicks } from '../../support/time.ts';
import type { Traced } from '../../traces/write/traced.ts';

/** A delay put in by hand. */
export interface Slowdown {
  net: Net;
  /** Only the rise (1) or the fall (0). Both by default. */
  level?: number;
  delayPs: number;
  /** Delays only the branch of the net that leads to this gate. */
  reader?: Net;
}

function extended<T extends Int32Array | Uint8Array | Float64Array>(array: T, value: number): T {
  const longer = new (array.constructor as new (length: number) => T)(array.length + 1);
  longer.set(array);
  longer[array.length] = value;
  return longer;
}

/** Adds a net like `like`, with no gate. */
function withNet(netlist: Netlist, like: Net): Netlist {
  return {
    ...netlist,
    netCount: netlist.netCount + 1,
    cellOf: extended(netlist.cellOf, NO_CELL),
    pinStart: extended(netlist.pinStart, netlist.pins.length),
    initial: extended(netlist.initial, netlist.initial[like] & 1),
    riseTicks: extended(netlist.riseTicks, 0),
    fallTicks: extended(netlist.fallTicks, 0),
    steady: extended(netlist.steady, 0),
    scopeOf: extended(netlist.scopeOf, netlist.scopeOf[like]),
    instanceNames: [...netlist.instanceNames, undefined],
    places: [...netlist.places, undefined],
  };
}

/** Drives a net that has no gate from a buffer with no delay. */
function withBuffer(netlist: Netlist, output: Net, input: Net): Netlist {
  const at = netlist.pinStart[output];
  const pins = extended(netlist.pins, 0).copyWithin(at + 1, at);
  pins[at] = input;
  return {
    ...netlist,
    gateCount: netlist.gateCount + 1,
    cells: [...netlist.cells, findCell('BUF') as Cell],
    cellOf: netlist.cellOf.with(output, netlist.cells.length),
    pinStart: netlist.pinStart.map((start, net) => start + Number(net > output)),
    pins,
    riseTicks: netlist.riseTicks.with(output, 0),
    fallTicks: netlist.fallTicks.with(output, 0),
  };
}

/** Moves the port or macro that drives one net to another. */
function withDriverMoved(netlist: Netlist, from: Net, to: Net): Netlist {
  const move = (net: Net) => (net === from ? to : net);
  const moveBus = (bus: Bus) => ({ ...bus, rail0: bus.rail0.map(move), rail1: bus.rail1.map(move) });
  const macros = netlist.macros.map((macro): Macro => {
    if (macro.kind === 'mutex') return { ...macro, grants: [move(macro.grants[0]), move(macro.grants[1])] };
    if (macro.kind === 'clocked-ram') return macro;
    return {
      ...macro,
      ko: move(macro.ko),
      dataOut: moveBus(macro.dataOut),
      isNull: macro.isNull && moveBus(macro.isNull),
    };
  });
  const { ports: old } = netlist;
  if (old?.style !== 'ncl') return { ...netlist, macros };
  const ports: Ports = {
    ...old,
    inputs: old.inputs.map(({ handshake, ...port }) => ({
      ...port,
      buses: port.buses.map(moveBus),
      handshake: handshake && {
        ...handshake,
        codes: handshake.codes.map((code) => ({ ...code, rails: code.rails.map((rail) => rail.map(move)) })),
        bundle: handshake.bundle && { ...handshake.bundle, request: move(handshake.bundle.request) },
      },
    })),
    outputs: old.outputs.map(({ handshake, ...port }) => ({
      ...port,
      request: port.request === from ? to : port.request,
      handshake: handshake && { ...handshake, acknowledges: handshake.acknowledges.map(move) },
    })),
  };
  return { ...netlist, macros, ports };
}

function withSlowdown(given: Netlist, { net, level, delayPs, reader }: Slowdown): Netlist {
  const added = given.netCount;
  let netlist = given;
  if (reader !== undefined) {
    netlist = withBuffer(withNet(given, net), added, net);
    const { pins, pinStart } = netlist;
    for (let pin = pinStart[reader]; pin < pinStart[reader + 1]; pin++) if (pins[pin] === net) pins[pin] = added;
  } else if (given.cellOf[net] === NO_CELL) {
    netlist = withDriverMoved(withBuffer(withNet(given, net), net, added), net, added);
  }
  const gate = reader === undefined ? net : added;
  const ticks = toTicks(delayPs, netlist.tickFs);
  return {
    ...netlist,
    riseTicks: level === 0 ? netlist.riseTicks : netlist.riseTicks.with(gate, ticks),
    fallTicks: level === 1 ? netlist.fallTicks : netlist.fallTicks.with(gate, ticks),
  };
}

/** A copy with the delays put in. Every net keeps its number; a wire or an input is delayed by an added buffer. */
export function slowed(netlist: Netlist, slowdowns: readonly Slowdown[]): Netlist {
  return slowdowns.reduce(withSlowdown, netlist);
}

/** A simulation of a slowed netlist as a trace should show it: with all its nets, but the ports and buses as given. */
export function asTraced({ netlist, kernel }: Traced, { ports, buses }: Netlist): Traced {
  return { netlist: { ...netlist, ports, buses }, kernel };
}
