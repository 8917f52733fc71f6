import { macroPins } from '../../netlist/macros.ts';
import { inputsOf, type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { readSignals } from '../../netlist/signals.ts';
import type { Wire } from '../../netlist/wires.ts';
import { sum } from '../../support/lists.ts';
import type { Library } from '../liberty/model.ts';
import type { Binding } from './binding.ts';
import { reduceWire, type Shielding } from './wire.ts';

/** What lies beyond the gates: at the ports, and at the pins of RAMs and mutexes. */
export interface Boundary {
  /** Of every net that no gate drives. 0 by default. */
  inputSlewPs?: number;
  /** On a net that no gate reads, and for each pin of a RAM or mutex. 0 by default. */
  outputLoadFf?: number;
}

/** A netlist, and for each net the library's cell that its gate is. */
export interface BoundNetlist {
  readonly netlist: Netlist;
  readonly bindings: readonly (Binding | undefined)[];
}

export interface Loads {
  /** At `2 * net + level`: the capacitance of the net's wire and pins, for the edge to that level. */
  readonly loadFf: Float64Array;
  /** For the gates of a three-state output, the net beyond its switch, whose load they drive. */
  readonly buses: ReadonlyMap<Net, Net>;
  /** For routed nets: what resistance hides from the driver, and for each of the netlist's pins its Elmore delay. */
  readonly shieldings: ReadonlyMap<Net, Shielding>;
  readonly elmorePs?: Float64Array;
}

function findBuses({ netlist, bindings }: BoundNetlist): Map<Net, Net> {
  const gatesOf = new Map<string, Net[]>();
  for (const [gate, binding] of bindings.entries()) {
    if (binding?.output.threeState === undefined) continue;
    const port = `${netlist.scopeOf[gate]} ${binding.output.name}`;
    gatesOf.set(port, [...(gatesOf.get(port) ?? []), gate]);
  }
  const buses = new Map<Net, Net>();
  const signals = readSignals(netlist);
  for (let i = 0; gatesOf.size > 0 && i < signals.length; i++) {
    const { scope, name, nets } = signals.get(i);
    for (const gate of gatesOf.get(`${scope} ${name}`) ?? []) buses.set(gate, nets[0]);
  }
  return buses;
}

function reduceWires({ netlist, bindings }: BoundNetlist, wires: ReadonlyMap<Net, Wire>) {
  const { pins, pinStart } = netlist;
  const elmorePs = new Float64Array(pins.length);
  const shieldings = new Map<Net, Shielding>();
  for (const [net, wire] of wires) {
    const readers = [...wire.nodeOf].flatMap(([gate, node]) =>
      [...inputsOf(netlist, gate)].flatMap((input, pin) => (input === net ? [{ gate, pin, node }] : [])),
    );
    const pinsFf: number[] = [];
    for (const { gate, pin, node } of wire.includesPins ? [] : readers) {
      const [fallFf, riseFf] = (bindings[gate]?.isPrimary && bindings[gate].pins[pin]?.capacitanceFf) || [0, 0];
      pinsFf[node] = (pinsFf[node] ?? 0) + (fallFf + riseFf) / 2;
    }
    const reduced = reduceWire(wire, pinsFf);
    for (const { gate, pin, node } of readers) elmorePs[pinStart[gate] + pin] = reduced.elmorePs[node];
    if (reduced.shielding) shieldings.set(net, reduced.shielding);
  }
  return { elmorePs, shieldings };
}

/** A net's wire is the routed one if it has that, or else the library's estimate, or else none. */
export function calculateLoads(
  bound: BoundNetlist,
  pinFf: 'bestFf' | 'capacitanceFf' | 'worstFf',
  wireLoad: Library['wireLoadFf'],
  { outputLoadFf = 0 }: Boundary,
): Loads {
  const { netlist, bindings } = bound;
  const { netCount, pins, pinStart, cellOf, wires } = netlist;
  const buses = findBuses(bound);
  const loadFf = new Float64Array(2 * netCount);
  const fanOut = new Int32Array(netCount);
  const isRead = new Uint8Array(netCount);
  const add = (net: number, fallFf: number, riseFf: number) => {
    loadFf[2 * net] += fallFf;
    loadFf[2 * net + 1] += riseFf;
  };
  let areaUm2 = 0;
  for (let gate = 0; gate < netCount; gate++) {
    const binding = bindings[gate];
    for (let pin = pinStart[gate]; pin < pinStart[gate + 1]; pin++) {
      isRead[pins[pin]] = 1;
      const capacitanceFf = binding?.isPrimary ? binding.pins[pin - pinStart[gate]]?.[pinFf] : undefined;
      if (!capacitanceFf) continue;
      add(pins[pin], capacitanceFf[0], capacitanceFf[1]);
      fanOut[pins[pin]]++;
    }
    if (!binding) continue;
    if (binding.isPrimary) areaUm2 += binding.source.areaUm2;
    if (binding.cell.liberty?.role !== 'enable') add(buses.get(gate) ?? gate, ...binding.output.capacitanceFf);
  }
  for (const net of netlist.macros.flatMap((macro) => macroPins(macro).inputs)) {
    add(net, outputLoadFf, outputLoadFf);
    fanOut[net]++;
    isRead[net] = 1;
  }
  const modelFf = wireLoad?.(areaUm2);
  const byFanOut: number[] = [];
  for (let net = 0; net < netCount; net++) {
    const isOutput = !isRead[net] && cellOf[net] !== NO_CELL;
    const readers = fanOut[net] + Number(isOutput);
    byFanOut[readers] ??= readers > 0 && modelFf ? modelFf(readers) : 0;
    const wire = wires?.get(net);
    if (wire?.includesPins) loadFf.fill(0, 2 * net, 2 * net + 2);
    const moreFf = (wire ? sum(wire.capacitancesFf) : byFanOut[readers]) + (isOutput ? outputLoadFf : 0);
    add(net, moreFf, moreFf);
  }
  return { loadFf, buses, ...(wires ? reduceWires(bound, wires) : { shieldings: new Map() }) };
}
