// Static timing of what has no clock: the stages of an NCL netlist, or else its longest path.
import { type Senses, sensesOf } from '../../netlist/cell.ts';
import { macroPins } from '../../netlist/macros.ts';
import { netName, pathOf } from '../../netlist/names.ts';
import { cellAt, inputsOf, type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { Groups } from '../../support/lists.ts';
import { type Conditions, planDelays } from '../../technology/delays.ts';
import { Arrivals, type Edge, edgeOf, type PathStep } from './arrivals.ts';
import { delayBounds, type EdgeDelays, ticksFrom } from './bounds.ts';
import { logicOrder } from './order.ts';

/** The longest paths from the inputs and registers before a stage, through its logic and its own register. */
export interface StageTiming {
  name: string;
  dataPs: number;
  nullPs: number;
  dataPath: PathStep[];
  nullPath: PathStep[];
}

/** What a net does when a DATA wavefront passes: a rail rises, and a request falls. */
const [IDLE, RISES, FALLS] = [0, 1, 2];

function delaysOf(netlist: Netlist, conditions: Conditions): EdgeDelays & { senses: Senses[] } {
  const plan = planDelays(netlist, conditions);
  const { arcs } = delayBounds(netlist, conditions, plan).longest;
  return { riseTicks: plan.riseTicks, fallTicks: plan.fallTicks, senses: netlist.cells.map(sensesOf), arcs };
}

/** Follows rails and requests through the gates, whatever they are called. A gate that reads a rail follows that. */
function findPhases(netlist: Netlist, senses: readonly Senses[]): Uint8Array {
  const { pins, pinStart, cellOf, netCount, buses, channels, macros } = netlist;
  const gateOfPin = new Int32Array(pins.length);
  for (let gate = 0; gate < netCount; gate++) gateOfPin.fill(gate, pinStart[gate], pinStart[gate + 1]);
  const readers = new Groups(netCount, pins.length, (pin) => pins[pin]);
  const phases = new Uint8Array(netCount);
  const waiting: Record<number, [Net, number][]> = { [RISES]: [], [FALLS]: [] };
  const settle = (net: Net, phase: number) => {
    if (phases[net] !== IDLE) return;
    phases[net] = phase;
    for (const pin of readers.of(net)) {
      const gate = gateOfPin[pin];
      const [raises, lowers] = [senses[cellOf[gate]].raising, senses[cellOf[gate]].lowering].map(
        (mask) => (mask >> (pin - pinStart[gate])) & 1,
      );
      if (raises || lowers) waiting[phase].push([gate, raises ? phase : RISES + FALLS - phase]);
    }
  };
  const rails = buses.flatMap(({ rail0, rail1 }) => [...rail0, ...rail1]);
  for (const net of [...rails, ...macros.flatMap((macro) => (macro.kind === 'mutex' ? macro.grants : []))])
    settle(net, RISES);
  for (const { request } of channels) if (request !== undefined) settle(request, FALLS);
  for (
    let next = waiting[RISES].pop() ?? waiting[FALLS].pop();
    next;
    next = waiting[RISES].pop() ?? waiting[FALLS].pop()
  )
    settle(...next);
  return phases;
}

/** The gates at which a rail meets a request, by that request. Buffers on it are looked through. */
function findRegisters(netlist: Netlist, phases: Uint8Array, senses: readonly Senses[]): Map<Net, Net[]> {
  const named = new Set(netlist.channels.map(({ request }) => request));
  const registers = new Map<Net, Net[]>();
  // A cell of the user's may hold its state by reading its own output.
  const holdsState = (gate: Net) => cellAt(netlist, gate)?.holdsState || inputsOf(netlist, gate).includes(gate);
  const sensedInputs = (gate: Net) =>
    inputsOf(netlist, gate).filter((_, pin) => {
      const { raising, lowering } = senses[netlist.cellOf[gate]];
      return ((raising | lowering) >> pin) & 1;
    });
  for (let gate = 0; gate < netlist.netCount; gate++) {
    if (!holdsState(gate)) continue;
    const inputs = inputsOf(netlist, gate).filter((net) => net !== gate);
    let request = inputs.find((net) => phases[net] === FALLS);
    if (request === undefined || !inputs.some((net) => phases[net] === RISES)) continue;
    for (const seen = new Set<Net>(); !named.has(request) && !seen.has(request); ) {
      seen.add(request);
      const before = sensedInputs(request);
      if (before.length === 1 && phases[before[0]] !== IDLE) request = before[0];
    }
    if (!registers.get(request)?.push(gate)) registers.set(request, [gate]);
  }
  return registers;
}

/** The innermost block that holds all the gates, or else the name of their request. */
function stageName(netlist: Netlist, request: Net, gates: readonly Net[]): string {
  const { scopes, scopeOf } = netlist;
  let common = netlist.cells[netlist.cellOf[gates[0]]].liberty ? scopes[scopeOf[gates[0]]].parent : scopeOf[gates[0]];
  for (let scope of gates.map((gate) => scopeOf[gate])) {
    // A parent comes before its children.
    while (scope !== common && common > 0)
      [scope, common] = scope > common ? [scopes[scope].parent, common] : [scope, scopes[common].parent];
  }
  return common > 0 ? pathOf(netlist, common) : `asked by ${netName(netlist, request)}`;
}

const latestOf = (arrivals: Arrivals, edges: readonly Edge[]): Edge =>
  edges.reduce((latest, edge) => (arrivals.at(edge) > arrivals.at(latest) ? edge : latest));

/** Each stage's longest DATA and NULL paths. Every path counts, whether or not any token takes it. */
export function analyzeStages(netlist: Netlist, conditions: Conditions): StageTiming[] {
  const { pins, pinStart, cellOf, ports, macros } = netlist;
  const delays = delaysOf(netlist, conditions);
  const phases = findPhases(netlist, delays.senses);
  const registers = findRegisters(netlist, phases, delays.senses);
  const isRegister = new Set([...registers.values()].flat());
  const order = logicOrder(netlist, isRegister);

  const [toNull, toData] = [0, 1].map((level) => {
    const edgeAt = (net: Net) => edgeOf(net, phases[net] === FALLS ? level ^ 1 : level);
    const logic = new Arrivals(netlist, delays);
    for (const [net, phase] of phases.entries()) {
      if (isRegister.has(net) || (phase === RISES && cellOf[net] === NO_CELL)) logic.start(edgeAt(net), 0);
    }
    logic.propagate(order);
    const through = new Arrivals(netlist, delays);
    for (const gate of isRegister) {
      for (let pin = pinStart[gate]; pin < pinStart[gate + 1]; pin++) {
        if (phases[pins[pin]] === RISES && pins[pin] !== gate) through.follow(gate, pin, pin + 1, logic);
      }
    }
    return (ends: readonly Net[], areRegisters: boolean): PathStep[] => {
      const end = latestOf(areRegisters ? through : logic, ends.map(edgeAt));
      const path = areRegisters ? [...logic.pathTo(through.causeOf(end)), through.step(end)] : logic.pathTo(end);
      return path.filter(({ arrivalPs }) => arrivalPs >= 0);
    };
  });

  const outputs = ports?.style === 'ncl' ? ports.outputs : [];
  const stages = [
    ...[...registers].map(([request, ends]) => ({ name: stageName(netlist, request, ends), ends, areRegisters: true })),
    ...[
      ...macros.map((macro) => ({
        name: `into ${pathOf(netlist, macro.scope)}`,
        ends: macroPins(macro).inputs.filter((net) => phases[net] === RISES),
      })),
      ...outputs.map(({ name, buses }) => ({
        name: `output ${name}`,
        ends: buses.flatMap(({ rail0, rail1 }) => [...rail0, ...rail1]),
      })),
    ].map((stage) => ({ ...stage, areRegisters: false })),
  ];
  return stages.flatMap(({ name, ends, areRegisters }) => {
    const [dataPath, nullPath] = [toData, toNull].map((pathOf) => (ends.length > 0 ? pathOf(ends, areRegisters) : []));
    const [dataPs, nullPs] = [dataPath, nullPath].map((path) => path.at(-1)?.arrivalPs ?? 0);
    return dataPs + nullPs > 0 ? [{ name, dataPs, nullPs, dataPath, nullPath }] : [];
  });
}

/** The longest path from any input or register of a netlist that has neither a clock nor rails. A loop is cut once. */
export function longestPath(netlist: Netlist, conditions: Conditions): PathStep[] {
  const { cellOf, cells, netCount } = netlist;
  const delays = delaysOf(netlist, conditions);
  const arrivals = new Arrivals(netlist, delays);
  const order = logicOrder(netlist);
  for (let net = 0; net < netCount; net++) {
    const clockPin = cells[cellOf[net]]?.clockPin;
    if (cellOf[net] === NO_CELL) for (const level of [0, 1]) arrivals.start(edgeOf(net, level), 0);
    else if (clockPin !== undefined) {
      for (const level of [0, 1])
        arrivals.start(edgeOf(net, level), Math.max(...ticksFrom(delays, net, clockPin, level)));
    }
  }
  arrivals.propagate(order);
  const end =
    netCount > 0
      ? latestOf(
          arrivals,
          Array.from(cellOf, (_, net) => arrivals.outerEdge(net)),
        )
      : -1;
  return arrivals.pathTo(end).filter(({ arrivalPs }) => arrivalPs >= 0);
}
