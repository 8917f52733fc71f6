// Finds the dual-rail buses and registers inside a netlist that was written by hand, which declares only its ports.
import type { Cell } from '../../netlist/cell.ts';
import {
  type Bus,
  type Channel,
  cellAt,
  inputsOf,
  type Net,
  type Netlist,
  type Signal,
} from '../../netlist/netlist.ts';
import { resetsOf } from '../../netlist/outside.ts';
import { railPairs } from '../../netlist/port-names.ts';
import { Groups, range } from '../../support/lists.ts';

/** Such a name is that of rail 0 wherever it has a twin. Any other pair must also be read as one by some gate. */
const PLAIN_RAIL = /[_.][f0]$|^f_|rail_?0$|false$/i;
const HANDSHAKE = /(^|_)(k[io]?|ack\w*|req\w*|done|comp|sleep|rst|reset|clk)\d*(_|$)/i;
/** A scope with more signals than this is searched without remembering the result. */
const CELL_SIGNALS = 32;

class Circuit {
  /** For each net, the pins that it drives; and for each pin, its gate. */
  private readonly loads: Groups;
  private readonly gateOf: Int32Array;

  constructor(readonly netlist: Netlist) {
    const { netCount, pins, pinStart } = netlist;
    this.loads = new Groups(netCount, pins.length, (pin) => pins[pin]);
    this.gateOf = new Int32Array(pins.length);
    for (let gate = 0; gate < netCount; gate++) this.gateOf.fill(gate, pinStart[gate], pinStart[gate + 1]);
  }

  readersOf(net: Net): Net[] {
    return Array.from(this.loads.of(net), (pin) => this.gateOf[pin]);
  }

  /** Whether some gate takes either of two nets alike, as completion does with the rails of a bit. */
  isSensed(a: Net, b: Net): boolean {
    return this.readersOf(this.loads.count(a) < this.loads.count(b) ? a : b).some((gate) => {
      const inputs = inputsOf(this.netlist, gate);
      if (a === b || !inputs.includes(a) || !inputs.includes(b)) return false;
      const { table, stateBits } = cellAt(this.netlist, gate) as Cell;
      const [first, second] = [a, b].map((net) => 1 << inputs.indexOf(net));
      const output = (row: number) => table[(row << stateBits) | table[0]] & 1;
      const isAlike = (row: number) => output(row | first) !== output(row) && output(row | second) !== output(row);
      return range(2 ** inputs.length).some((row) => !(row & (first | second)) && isAlike(row));
    });
  }

  /** The inputs of the gate that holds a net's level, behind any buffers, less its resets. */
  heldBy(net: Net, resets: ReadonlySet<Net>): Net[] {
    const seen = new Set([net]);
    for (const gate of seen) {
      const inputs = [...inputsOf(this.netlist, gate)];
      const cell = cellAt(this.netlist, gate);
      if (cell?.holdsState) return inputs.filter((input, pin) => !resets.has(input) && cell.pins[pin] !== 'rst');
      if (inputs.length === 1) seen.add(inputs[0]);
    }
    return [];
  }

  /** Each net's place along the flow of data from `starts`. No path leads through a net of `cut`. */
  flowOrder(starts: readonly Net[], cut: ReadonlySet<Net>): Int32Array {
    const { netCount } = this.netlist;
    const [places, seen] = [new Int32Array(netCount), new Uint8Array(netCount)];
    let left = netCount;
    for (const start of [...starts, ...range(netCount)]) {
      // A net is left only after all that it leads to, and is then on the stack as its complement.
      const stack = [start];
      for (let net = stack.pop(); net !== undefined; net = stack.pop()) {
        if (net < 0) places[~net] = --left;
        if (net < 0 || seen[net]) continue;
        seen[net] = 1;
        stack.push(~net);
        if (!cut.has(net)) for (const reader of this.readersOf(net)) stack.push(reader);
      }
    }
    return places;
  }
}

/** The buses that one scope's signals make: pairs by their names, and vectors whose bits alternate between the rails. */
function busesAmong(signals: readonly Signal[], circuit: Circuit, pairsOf: typeof railPairs): Bus[] {
  const free = new Map(signals.map((signal) => [signal.name, signal]));
  const isSensed = ({ rail0, rail1 }: Bus) => rail0.every((net, bit) => circuit.isSensed(net, rail1[bit]));
  const paired = pairsOf([...free.keys()]).flatMap(({ name, rails }) => {
    const [low, high] = rails.map((each) => free.get(each) as Signal);
    if (low.nets.length !== high.nets.length) return [];
    const bus = { scope: low.scope, name, rail0: low.nets, rail1: high.nets };
    const isNumbered = low.name.endsWith('0') && free.has(`${low.name.slice(0, -1)}2`);
    if (isNumbered || !((PLAIN_RAIL.test(low.name) && !HANDSHAKE.test(name)) || isSensed(bus))) return [];
    for (const each of rails) free.delete(each);
    return [bus];
  });
  const packed = [...free.values()].flatMap(({ scope, name, nets, range }) => {
    if (nets.length % 2 !== 0 || HANDSHAKE.test(name)) return [];
    const swap = Number(nets.length === 2 && range !== undefined && range[0] < range[1]);
    const [rail0, rail1] = [swap, 1 - swap].map((rail) => nets.filter((_, bit) => bit % 2 === rail));
    return [{ scope, name, rail0, rail1 }].filter(isSensed);
  });
  return [...paired, ...packed];
}

function findBuses(circuit: Circuit): Bus[] {
  const { signals, scopes, buses: declared } = circuit.netlist;
  const inScopes = new Groups(scopes.length, signals.length, (i) => signals[i].scope);
  // Each instance of a cell has the same names.
  const known = new Map<string, ReturnType<typeof railPairs>>();
  const pairsOf = (names: readonly string[]) => {
    if (names.length > CELL_SIGNALS) return railPairs(names);
    const pairs = known.get(names.join(' ')) ?? railPairs(names);
    known.set(names.join(' '), pairs);
    return pairs;
  };
  const portRails = new Set(declared.flatMap(({ rail0, rail1 }) => [...rail0, ...rail1]));
  return range(scopes.length).flatMap((scope) => {
    const own = Array.from(inScopes.of(scope), (i) => signals[i]);
    const open = own.filter(({ nets }) => nets.length > 0 && !(scope === 0 && nets.every((net) => portRails.has(net))));
    return busesAmong(open, circuit, pairsOf);
  });
}

/** A register is the buses whose gates all wait for one net that is no rail: its request. */
function findRegisters(circuit: Circuit, found: readonly Bus[]): Channel[] {
  const { netlist } = circuit;
  const railsOf = (buses: readonly Bus[]) => buses.flatMap(({ rail0, rail1 }) => [...rail0, ...rail1]);
  const rails = new Set(railsOf([...netlist.buses, ...found]));
  const resets = new Set(resetsOf(netlist).map(({ net }) => net));
  const shown = new Set(railsOf(netlist.buses));
  const depths: number[] = [];
  for (const { parent } of netlist.scopes) depths.push(parent < 0 ? 0 : depths[parent] + 1);
  const byRequest = new Map<Net, Bus[]>();
  // Of the names that one bus has, that in the outermost scope is taken.
  for (const bus of found.toSorted((a, b) => depths[a.scope] - depths[b.scope] || b.rail0.length - a.rail0.length)) {
    const own = railsOf([bus]);
    if (own.every((net) => shown.has(net))) continue;
    const inputs = own.map((net) => circuit.heldBy(net, resets));
    const request = inputs[0].find((net) => !rails.has(net) && inputs.every((each) => each.includes(net)));
    if (request === undefined) continue;
    for (const net of own) shown.add(net);
    if (!byRequest.get(request)?.push(bus)) byRequest.set(request, [bus]);
  }
  const entries = netlist.ports?.style === 'ncl' ? netlist.ports.inputs.flatMap(({ buses }) => buses) : [];
  const undriven = [...rails].filter((net) => !cellAt(netlist, net));
  const places = circuit.flowOrder([...railsOf(entries), ...undriven], new Set(byRequest.keys()));
  const placeOf = (buses: readonly Bus[]) =>
    railsOf(buses).reduce((least, net) => Math.min(least, places[net]), Infinity);
  return [...byRequest]
    .map(([request, buses]) => ({ request, buses, place: placeOf(buses) }))
    .sort((a, b) => a.place - b.place)
    .map(({ request, buses }) => ({ name: instanceOf(netlist, buses[0]), buses, request }));
}

/** The module that drives a bus from within the bus's own scope, or else the bus's name. */
function instanceOf({ scopes, scopeOf }: Netlist, { scope, name, rail0, rail1 }: Bus): string {
  const childAbove = (net: Net) => {
    let id = scopeOf[net];
    while (id > 0 && scopes[id].parent !== scope) id = scopes[id].parent;
    return id;
  };
  const [first, ...others] = [...rail0, ...rail1].map(childAbove);
  return first > 0 && others.every((id) => id === first) ? scopes[first].name : name;
}

/** What a netlist has beyond what it declares. A design that nclsim built declares all, and so does one with a clock. */
export function innerBuses(netlist: Netlist): { buses: Bus[]; registers: Channel[] } {
  const { ports, cells, buses, channels } = netlist;
  const portCount = ports ? ports.inputs.length + ports.outputs.length : 0;
  const isDeclared = channels.length > portCount || buses.some(({ scope }) => scope !== 0);
  const isSelfTimed = ports
    ? ports.style === 'ncl'
    : cells.some((cell) => cell.holdsState && cell.clockPin === undefined && cell.stateBits === 1);
  if (isDeclared || !isSelfTimed) return { buses: [], registers: [] };
  const circuit = new Circuit(netlist);
  const found = findBuses(circuit);
  return { buses: found, registers: findRegisters(circuit, found) };
}
