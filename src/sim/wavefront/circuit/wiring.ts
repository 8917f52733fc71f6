import { isPlainDualRail } from '../../../netlist/channels.ts';
import { type Memory, macroPins, type NclRamPort } from '../../../netlist/macros.ts';
import { describeGate, netName, pathOf } from '../../../netlist/names.ts';
import { type Bus, type Channel, type Net, type Netlist, NO_CELL } from '../../../netlist/netlist.ts';
import { range } from '../../../support/lists.ts';
import { railsOf } from '../../tokens/words.ts';
import { Refusal } from '../refusal.ts';
import { BY_RESET, BY_TOKENS, findRest, type NclPorts, pinLevels, type Rest } from './rest.ts';
import { isHeld, type Rule, ruleOf } from './rules.ts';

/** A net, or from `netCount` up a handshake that the ports keep without a wire. */
export type Node = number;

/** All that waits on one request: a register's gates, the RAM ports beside it, or an input port. */
export interface Stage {
  readonly id: number;
  /** The nodes at which the request arrives, behind any buffers. */
  readonly requests: Set<Node>;
  readonly gates: Net[];
  /** It holds a token that nothing upstream does, so what it takes in belongs to the next wave. */
  startsFull: boolean;
  /** It is empty, and its request still acknowledges such a token further on. */
  startsBlocked: boolean;
}

/** A gate's rule, on its own nets. */
export interface Gate {
  readonly kind: 'gate';
  readonly causes: readonly Node[];
  readonly requests: readonly Node[];
  readonly holds: readonly Node[];
  readonly firing: readonly (readonly Node[])[];
  readonly returning: readonly (readonly Node[])[];
  readonly reset?: Net;
  stage?: Stage;
}

/** Whether a gate waits for nothing but its causes, and returns once all of those have. */
export const isPlain = ({ causes, returning, stage, holds, reset }: Gate): boolean =>
  returning[0] === causes && !stage && holds.length === 0 && reset === undefined;

/** Whether a plain gate fires for either of two causes. */
export const isEither = ({ causes, firing }: Gate): boolean => causes.length === 2 && firing.length === 2;

/** It drives its `ko`, which stands for the whole port, and the rails of its reply. */
export interface Ram {
  readonly kind: 'ram';
  readonly port: NclRamPort;
  readonly causes: readonly Node[];
  readonly requests: readonly Node[];
  readonly rails: readonly Net[];
  stage?: Stage;
}

export interface Source {
  readonly kind: 'source';
  readonly channel: Channel;
  readonly requests: readonly Node[];
  readonly rails: readonly Net[];
  stage?: Stage;
}

export interface Sink {
  readonly kind: 'sink';
  readonly channel: Channel;
  readonly causes: readonly Node[];
  readonly node: Node;
}

export type Driver = Gate | Ram | Source | Sink;

export const requestBuses = ({ address, write }: NclRamPort): Bus[] => (write ? [address, write] : [address]);

/** Refuses what can be told from the ports and macros alone. */
export function checkStructure(netlist: Netlist): NclPorts {
  const { ports, macros } = netlist;
  if (ports?.style === 'sync') throw new Refusal('it is clocked, and its glitches depend on delays');
  if (!ports || ports.inputs.length === 0) throw new Refusal('it has no input port');
  if (!isPlainDualRail(ports)) throw new Refusal('its ports are not all dual-rail under ki and ko');
  if (netlist.fights?.length) throw new Refusal('it has gates that can be pulled up and down at once');
  if (netlist.cells.some((cell) => cell.fourStates?.makesUnknowns))
    throw new Refusal('it has gates that can give x or z');
  for (const macro of macros) {
    if (macro.kind === 'ncl-ram') continue;
    const what = macro.kind === 'mutex' ? 'an arbiter, whose choices depend on delays' : 'a clocked RAM';
    throw new Refusal(`${pathOf(netlist, macro.scope) || 'its top'} has ${what}`);
  }
  return ports;
}

const NONE: readonly Node[] = [];
const pinLists: number[][] = [];
function pinsIn(mask: number): readonly number[] {
  pinLists[mask] ??= range(32 - Math.clz32(mask)).filter((pin) => (mask >> pin) & 1);
  return pinLists[mask];
}

const [UNSEEN, OPEN, PLACED] = [0, 1, 2];

/** An NCL netlist as the wavefronts see it: what makes each net leave its rest, and in what order. */
export class Wiring {
  readonly ports: NclPorts;
  readonly rest: Rest;
  /** By node. Those that no token moves have none. */
  readonly drivers: (Driver | undefined)[];
  readonly sources: Source[];
  readonly sinks: Sink[];
  readonly rams: Ram[];
  readonly stages: Stage[];
  /** Memories that are written and have several ports, so that what a read finds can depend on delays. */
  readonly sharedMemories = new Set<Memory>();
  /** The nodes that have a driver, each after its causes. */
  readonly order: Node[] = [];
  private readonly feedback = new Set<Node>();
  private readonly rules = new Map<number, Rule | undefined>();

  /** `levels` are those at which the first wave finds the nets. */
  constructor(
    readonly netlist: Netlist,
    readonly levels: Uint8Array,
  ) {
    const ports = checkStructure(netlist);
    this.ports = ports;
    this.rest = findRest(netlist, ports, levels);
    this.drivers = Array.from({ length: netlist.netCount }, (_, net) => this.gateAt(net));
    const { drivers } = this;
    this.sinks = ports.outputs.map((channel) => {
      const node = channel.request ?? drivers.length;
      return this.drive([node], { kind: 'sink', channel, causes: railsOf(channel.buses), node });
    });
    this.sources = ports.inputs.map((channel) => {
      const rails = railsOf(channel.buses);
      return this.drive(rails, { kind: 'source', channel, requests: [channel.request ?? this.afterSinks()], rails });
    });
    this.rams = netlist.macros.flatMap((port) => (port.kind === 'ncl-ram' ? this.ramAt(port) : []));
    for (const { port } of this.rams) {
      const isShared =
        port.write && this.rams.some((other) => other.port !== port && other.port.memory === port.memory);
      if (isShared) this.sharedMemories.add(port.memory);
    }
    this.stages = this.findStages();
    const states = new Uint8Array(drivers.length);
    for (let node = 0; node < drivers.length; node++) if (drivers[node]) this.visit(node, states);
  }

  nameOf(node: Node): string {
    return node < this.netlist.netCount ? netName(this.netlist, node) : 'the ports';
  }

  /** Whether the first wave finds the node off its rest already. */
  startsAway(node: Node): boolean {
    return this.levels[node] !== this.rest.levels[node];
  }

  /** The nodes from a request back to where its buffers start. A completion tree's feedback is no buffer. */
  bufferChain(request: Node): Node[] {
    const { levels } = this.rest;
    const chain = [request];
    let length = 1;
    for (let gate = this.drivers[request]; isBuffer(gate); gate = this.drivers[gate.causes[0]]) {
      if (chain.includes(gate.causes[0]) || this.feedback.has(chain[chain.length - 1])) break;
      chain.push(gate.causes[0]);
      if (levels[gate.causes[0]] === levels[request]) length = chain.length;
    }
    return chain.slice(0, length);
  }

  private drive<D extends Driver>(nodes: readonly Node[], driver: D): D {
    for (const node of nodes) {
      if (this.drivers[node]) throw new Refusal(`${this.nameOf(node)} belongs to two ports`);
      this.drivers[node] = driver;
    }
    return driver;
  }

  private ramAt(port: NclRamPort): Ram {
    const causes = railsOf([...requestBuses(port), ...(port.dataIn ? [port.dataIn] : [])]);
    const { outputs } = macroPins(port);
    const rails = outputs.filter((net) => net !== port.ko);
    return this.drive(outputs, { kind: 'ram', port, causes, requests: [port.ki], rails });
  }

  /** A source with no request net follows the sinks, as if through a gate with no delay. */
  private afterSinks(): Node {
    const causes = this.sinks.map(({ node }) => node);
    const terms = causes.length > 0 ? [causes] : [];
    return (
      this.drivers.push({ kind: 'gate', causes, requests: NONE, holds: NONE, firing: terms, returning: terms }) - 1
    );
  }

  private gateAt(net: Net): Gate | undefined {
    const { netlist, rest } = this;
    const { cellOf, pinStart, pins } = netlist;
    if (cellOf[net] === NO_CELL || rest.moves[net] !== BY_TOKENS) return undefined;
    const cell = netlist.cells[cellOf[net]];
    const first = pinStart[net];
    let movable = 0;
    let resets = 0;
    for (let pin = 0; pin < cell.pins.length; pin++) {
      const input = pins[first + pin];
      if (rest.moves[input] === BY_TOKENS) movable |= 1 << pin;
      else if (rest.moves[input] === BY_RESET && this.startsAway(input)) resets |= 1 << pin;
    }
    const restingPins = pinLevels(netlist, net, rest.levels);
    const key = ((cellOf[net] * 2 ** 14 + restingPins) * 2 ** 14 + movable) * 2 + rest.levels[net];
    if (!this.rules.has(key)) this.rules.set(key, ruleOf(cell, restingPins, rest.levels[net], movable));
    const rule = this.rules.get(key);
    if (!rule) throw new Refusal(`${describeGate(netlist, net)} may glitch or keep state, unlike a threshold gate`);
    if (resets && (resets & (resets - 1) || !isHeld(cell, restingPins, this.levels[net], movable, resets))) {
      throw new Refusal(`${describeGate(netlist, net)} reads reset, but is not simply held by it`);
    }
    const netAt = (pin: number) => pins[first + pin];
    const netsOf = (mask: number) => (mask === 0 ? NONE : pinsIn(mask).map(netAt));
    for (const hold of netsOf(rule.holds)) this.feedback.add(hold);
    const causes = netsOf(rule.causes);
    const termOf = (mask: number) => (mask === rule.causes ? causes : netsOf(mask));
    return {
      kind: 'gate',
      causes,
      requests: netsOf(rule.requests),
      holds: netsOf(rule.holds),
      firing: rule.firing.map(termOf),
      returning: rule.returning.map(termOf),
      reset: netsOf(resets)[0],
      stage: undefined,
    };
  }

  private findStages(): Stage[] {
    const stages = new Map<string, Stage>();
    const roots = new Map<Node, Node>();
    const rootOf = (request: Node) => {
      if (!roots.has(request)) roots.set(request, this.bufferChain(request).pop() as Node);
      return roots.get(request);
    };
    for (let node = 0; node < this.drivers.length; node++) {
      const driver = this.drivers[node];
      if (!driver || driver.kind === 'sink' || driver.requests.length === 0 || driver.stage) continue;
      const key = driver.requests.map(rootOf).join();
      const stage = stages.get(key) ?? {
        id: stages.size,
        requests: new Set(),
        gates: [],
        startsFull: false,
        startsBlocked: false,
      };
      stages.set(key, stage);
      driver.stage = stage;
      for (const request of driver.requests) stage.requests.add(request);
      if (driver.kind === 'gate') stage.gates.push(node);
    }
    for (const stage of stages.values()) this.findStart(stage);
    return [...stages.values()];
  }

  private findStart(stage: Stage): void {
    const isAway = (node: Node) => this.startsAway(node);
    const isFed = (gate: Net) => (this.drivers[gate] as Gate).causes.some(isAway);
    const full = stage.gates.filter(isAway);
    const requests = [...stage.requests];
    stage.startsFull = !full.every(isFed);
    stage.startsBlocked = requests.some(isAway);
    const isTorn = stage.startsFull && stage.gates.some(isFed);
    if (isTorn || (stage.startsBlocked && (full.length > 0 || !requests.every(isAway)))) {
      throw new Refusal(`the handshake on ${this.nameOf(requests[0])} stands half done`);
    }
  }

  /** Depth first, on a stack of its own, as a long pipeline is deeper than the call stack. */
  private visit(root: Node, states: Uint8Array): void {
    for (const waiting = [root]; waiting.length > 0; ) {
      const node = waiting[waiting.length - 1];
      if (states[node] !== UNSEEN) {
        if (states[node] === OPEN) this.order.push(node);
        states[node] = PLACED;
        waiting.pop();
        continue;
      }
      states[node] = OPEN;
      for (const cause of this.causesInWave(node)) {
        if (states[cause] === OPEN) throw new Refusal(`${this.nameOf(cause)} is on a loop that holds no token`);
        if (states[cause] === UNSEEN && this.drivers[cause]) waiting.push(cause);
      }
    }
  }

  private causesInWave(node: Node): readonly Node[] {
    const driver = this.drivers[node] as Driver;
    if (driver.kind === 'source' || (driver.kind === 'gate' && driver.stage?.startsFull)) return NONE;
    return driver.kind === 'ram' && node !== driver.port.ko ? [driver.port.ko] : driver.causes;
  }
}

function isBuffer(driver: Driver | undefined): driver is Gate {
  return driver?.kind === 'gate' && driver.causes.length === 1 && driver.requests.length + driver.holds.length === 0;
}
