import { railPairs } from '../../kernel/guards.ts';
import { type Cell, defineCell, headingOf } from '../../netlist/cell.ts';
import { findCell } from '../../netlist/library.ts';
import { type Bus, cellAt, inputsOf, type Net, type Netlist } from '../../netlist/netlist.ts';
import { structureOf } from '../circuit/structure.ts';
import { NONE } from '../runs/history.ts';

/** A gate of the circuit, or one that stands for a piece of its surroundings. It drives the net of its own index. */
export interface Element {
  readonly cell: Cell;
  readonly inputs: readonly Net[];
  /** The other side of a free choice, which may take the turn from it: the twin rail of an input, or the other grant. */
  readonly rival: Net;
  /** It stands for both rails of a bit being high, and must never be excited. */
  readonly isAlarm?: boolean;
  /** For an alarm that stands for interference instead: the gate that suffers it. */
  readonly fightsAt?: Net;
  /** For a source's rail: what its rise puts in a token. */
  readonly sends?: { port: string; field: string; value: bigint };
}

/** A circuit with its sources, sinks and mutexes as gates, so that it needs nothing from outside. */
export interface ClosedCircuit {
  readonly elements: readonly (Element | undefined)[];
  readonly levels: Uint8Array;
}

const CHOICE = defineCell('CHOICE', ['request', 'rival'], (inputs, level) => inputs === 1 || (inputs === 3 && level));
const cellOf = (name: string) => findCell(name) as Cell;

/** Why the circuit cannot be closed, if it cannot. */
export function obstacleToClosing(netlist: Netlist): string | undefined {
  const { ports, macros, cells } = netlist;
  if (macros.some(({ kind }) => kind !== 'mutex')) return 'it has a RAM';
  if (cells.some(({ stateBits }) => stateBits > 1)) return 'a cell has hidden state';
  if (ports?.style !== 'ncl') return undefined;
  const isConditional = [...ports.inputs, ...ports.outputs].some(({ buses }) => buses.some((bus) => bus.conditional));
  if (isConditional) return 'a port has a conditional bus';
  const isUnpaced = ports.outputs.length === 0 && ports.inputs.some(({ request }) => request === undefined);
  return isUnpaced ? 'an input has neither a request nor outputs to follow' : undefined;
}

/** `afterReset` has the level of each net as reset ends. */
export function closeCircuit(netlist: Netlist, afterReset: Uint8Array): ClosedCircuit {
  const { live, still } = structureOf(netlist);
  const levels = [...afterReset];
  const elements = levels.map((_, net): Element | undefined => {
    const cell = cellAt(netlist, net);
    return cell && live[net] ? { cell, inputs: [...inputsOf(netlist, net)], rival: NONE } : undefined;
  });
  const heading = ({ cell, inputs }: Element, level: number) =>
    headingOf(
      cell,
      inputs.reduce((word, net, pin) => word | (levels[net] << pin), 0),
      level,
    );
  const add = (name: string, inputs: readonly Net[], isAlarm = false) => {
    const element = { cell: cellOf(name), inputs, rival: NONE, isAlarm };
    levels.push(isAlarm ? 0 : heading(element, 0));
    return elements.push(element) - 1;
  };
  const completion = (buses: readonly Bus[]) =>
    buses
      .flatMap(({ rail0, rail1 }) => rail0.map((rail, bit) => add('OR2', [rail, rail1[bit]])))
      .reduce((all, bit) => add('C2', [all, bit]));
  const choose = (rails: readonly Net[], requests: readonly Net[], sends?: (side: number) => Element['sends']) => {
    for (const [side, net] of rails.entries()) {
      const rival = rails[1 - side];
      elements[net] = { cell: CHOICE, inputs: [requests[side], rival], rival, sends: sends?.(side) };
    }
  };

  // Reset ends everywhere at once.
  if (netlist.reset) levels[netlist.reset.net] = netlist.reset.activeLevel ^ 1;
  for (let isMoving = true; isMoving; ) {
    isMoving = false;
    for (const [net, element] of elements.entries()) {
      if (!element || !still[net] || heading(element, levels[net]) === levels[net]) continue;
      levels[net] ^= 1;
      isMoving = true;
    }
  }
  for (const macro of netlist.macros) if (macro.kind === 'mutex') choose(macro.grants, macro.requests);
  if (netlist.ports?.style === 'ncl') {
    const { inputs, outputs } = netlist.ports;
    for (const { buses, request } of outputs) {
      if (request !== undefined) elements[request] = { cell: cellOf('INV'), inputs: [completion(buses)], rival: NONE };
    }
    let follower: Net | undefined;
    for (const { name: port, buses, request } of inputs) {
      if (request === undefined) follower ??= add('INV', [completion(outputs.flatMap((output) => output.buses))]);
      const pace = request ?? follower ?? NONE;
      for (const { name: field, rail0, rail1 } of buses) {
        for (const [bit, rail] of rail0.entries()) {
          choose([rail, rail1[bit]], [pace, pace], (side) => ({ port, field, value: BigInt(side) << BigInt(bit) }));
        }
      }
    }
  }
  const pairs = railPairs(netlist);
  for (let i = 0; i < pairs.length; i += 2) {
    const rails = pairs.slice(i, i + 2);
    if (rails.every((rail) => live[rail] && !elements[rail]?.sends)) add('AND2', rails, true);
  }
  for (const { gate, cell, inputs } of netlist.fights ?? []) {
    if (!live[gate]) continue;
    elements.push({ cell, inputs, rival: NONE, isAlarm: true, fightsAt: gate });
    levels.push(0);
  }
  return { elements, levels: Uint8Array.from(levels) };
}
