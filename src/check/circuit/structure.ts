import { type Senses, sensesOf } from '../../netlist/cell.ts';
import { handshakeOf } from '../../netlist/channels.ts';
import { macroPins } from '../../netlist/macros.ts';
import { netName, pathOf } from '../../netlist/names.ts';
import { cellAt, inputsOf, type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { portNets, resetsOf } from '../../netlist/outside.ts';
import { railsOf } from '../../sim/tokens/words.ts';

/** The gates that hold a wavefront under one request. */
export interface Register {
  readonly request: Net;
  readonly gates: Net[];
}

/** A ring of inverters has no settled polarity, so the search for requests gives up on a net after this many turns. */
const MAX_POLARITY_TURNS = 4;

/** What the wiring alone tells of a netlist. It takes nothing from `channels`, so any netlist will do. */
export class Structure {
  /** Net n is read by `readers[readerStart[n]]` up to `readerStart[n + 1]`, on the pins in `readerPins`. */
  readonly readerStart: Int32Array;
  readonly readers: Int32Array;
  readonly readerPins: Uint8Array;
  /** For each distinct cell. */
  readonly senses: readonly Senses[];
  /** 1 for constants, the reset, and the gates that read nothing else. They stand still once reset has ended. */
  readonly still: Uint8Array;
  /** 1 for a net that leads to a port, a macro or a loop. No other net can do harm. */
  readonly live: Uint8Array;
  /** 1 for a net of request polarity: high asks for DATA. */
  readonly isRequest: Uint8Array;
  /** For a register's gate, its pins that carry requests, as a mask. */
  readonly requestPins: Uint16Array;
  readonly registers: readonly Register[];
  /** 1 for a net that depends on a loop, a macro or a request from outside. */
  readonly afterLoop: Uint8Array;

  /** 1 for a gate on, or between, loops that pass through no register, such as a gate with outside feedback. */
  readonly inLocalLoop: Uint8Array;

  constructor(private readonly netlist: Netlist) {
    const { netCount, pins, pinStart } = netlist;
    this.readerStart = new Int32Array(netCount + 1);
    for (const net of pins) this.readerStart[net + 1]++;
    for (let net = 0; net < netCount; net++) this.readerStart[net + 1] += this.readerStart[net];
    this.readers = new Int32Array(pins.length);
    this.readerPins = new Uint8Array(pins.length);
    const next = this.readerStart.slice();
    for (let gate = 0; gate < netCount; gate++) {
      for (let pin = pinStart[gate]; pin < pinStart[gate + 1]; pin++) {
        this.readerPins[next[pins[pin]]] = pin - pinStart[gate];
        this.readers[next[pins[pin]]++] = gate;
      }
    }
    this.senses = netlist.cells.map(sensesOf);
    const moved = new Set([
      ...portNets(netlist).inputs,
      ...netlist.macros.flatMap((macro) => macroPins(macro).outputs),
    ]);
    for (const { net } of resetsOf(netlist)) moved.delete(net);
    for (const net of (netlist.ports?.style === 'ncl' && netlist.ports.idleClocks) || []) moved.delete(net);
    this.still = this.fedOnlyBy((net) => !moved.has(net));
    const seeds = this.outsideAnswers(1);
    const fromMacros = new Set([
      ...seeds,
      ...this.outsideAnswers(0),
      ...netlist.macros.flatMap((macro) => macroPins(macro).outputs),
    ]);
    this.afterLoop = this.fedOnlyBy((net) => !fromMacros.has(net)).map((isPeeled) => isPeeled ^ 1);
    this.live = this.findLive();
    this.isRequest = this.findRequests(seeds);
    this.requestPins = new Uint16Array(netCount);
    this.registers = this.findRegisters();
    this.inLocalLoop = this.findLocalLoops();
  }

  readersOf(net: Net): Int32Array {
    return this.readers.subarray(this.readerStart[net], this.readerStart[net + 1]);
  }

  /** The mask of a gate's pins whose nets are marked. */
  pinsWith(gate: Net, marks: Uint8Array): number {
    const { pins, pinStart } = this.netlist;
    let mask = 0;
    for (let pin = pinStart[gate]; pin < pinStart[gate + 1]; pin++) mask |= marks[pins[pin]] << (pin - pinStart[gate]);
    return mask;
  }

  /** Whether no input but reset can move the gate's output the other way. */
  isMonotone(gate: Net): boolean {
    const cell = this.netlist.cellOf[gate];
    if (cell === NO_CELL) return true;
    const { lowering } = this.senses[cell];
    return this.netlist.cells[cell].stateBits === 1 && (lowering & ~this.pinsWith(gate, this.still)) === 0;
  }

  /** A request before its buffers. */
  rootOf(request: Net): Net {
    let root = request;
    for (let steps = 0; steps < this.netlist.netCount; steps++) {
      const inputs = inputsOf(this.netlist, root);
      if (inputs.length !== 1 || !this.isRequest[inputs[0]]) break;
      root = inputs[0];
    }
    return root;
  }

  /** A register goes by its channel, else by the scope that holds just its gates, else by its rails or its request. */
  nameOf({ request, gates }: Register): string {
    const { netlist } = this;
    const channel = netlist.channels.findLast(
      (known) => known.request === request && railsOf(known.buses).some((rail) => this.requestPins[rail]),
    );
    const isPort = netlist.ports?.outputs.some((port) => port === channel);
    let scope = netlist.scopeOf[gates[0]];
    const holds = (net: Net) => {
      let inner = netlist.scopeOf[net];
      while (inner > scope) inner = netlist.scopes[inner].parent;
      return inner === scope;
    };
    if (channel && !isPort) return channel.name;
    while (!gates.every(holds)) scope = netlist.scopes[scope].parent;
    const isShared = this.registers.some((other) => other.request !== request && holds(other.gates[0]));
    if (scope > 0 && !isShared) return pathOf(netlist, scope).replace(/\.register$/, '');
    const stems = new Set(
      gates.map((gate) => /^(.+?)(?:_?[01]|_[ft])?(?:\[\d+\])*$/.exec(netName(netlist, gate))?.[1]),
    );
    const stem = stems.size <= 3 ? [...stems].join('+') : undefined;
    return channel?.name ?? stem ?? `the register under ${netName(netlist, request)}`;
  }

  /** The acknowledges from sinks and RAMs that rest at this level. Those that rest high are requests. */
  private outsideAnswers(level: 0 | 1): Net[] {
    const { ports, macros } = this.netlist;
    const sinks = ports?.style === 'ncl' ? ports.outputs.map(handshakeOf) : [];
    return [
      ...sinks.flatMap(({ acknowledges, idleLevel }) => (idleLevel === level ? acknowledges : [])),
      ...macros.flatMap((macro) => (macro.kind === 'ncl-ram' && level === 1 ? macro.ko : [])),
    ];
  }

  /** Marks the accepted nets that have no gate, the gates that are cut, and every gate whose inputs are all marked. */
  private fedOnlyBy(accepts: (net: Net) => boolean, isCut = (_gate: Net) => false): Uint8Array {
    const { netCount, pinStart, cellOf } = this.netlist;
    const marks = new Uint8Array(netCount);
    const waiting = new Int8Array(netCount);
    const ready: Net[] = [];
    for (let net = 0; net < netCount; net++) {
      waiting[net] = isCut(net) ? 0 : pinStart[net + 1] - pinStart[net];
      if (cellOf[net] === NO_CELL ? accepts(net) : waiting[net] === 0) ready.push(net);
    }
    for (const net of ready) {
      marks[net] = 1;
      for (let i = this.readerStart[net]; i < this.readerStart[net + 1]; i++) {
        if (--waiting[this.readers[i]] === 0) ready.push(this.readers[i]);
      }
    }
    return marks;
  }

  private findLive(): Uint8Array {
    const { netlist, readerStart } = this;
    const uses = new Int32Array(netlist.netCount).map((_, net) => readerStart[net + 1] - readerStart[net]);
    for (const net of portNets(netlist).outputs) uses[net]++;
    for (const macro of netlist.macros) for (const net of macroPins(macro).inputs) uses[net]++;
    const unused: Net[] = [];
    for (let net = 0; net < netlist.netCount; net++) if (uses[net] === 0) unused.push(net);
    for (const gate of unused) for (const net of inputsOf(netlist, gate)) if (--uses[net] === 0) unused.push(net);
    return Uint8Array.from(uses, (count) => Number(count > 0));
  }

  /** What is left once gates with no input left, and then gates with no reader left, have been taken away. */
  private findLocalLoops(): Uint8Array {
    const isLeft = this.fedOnlyBy(
      () => true,
      (gate) => this.requestPins[gate] > 0,
    ).map((isPeeled) => isPeeled ^ 1);
    const left = [...isLeft.keys()].filter((gate) => isLeft[gate]);
    for (const gate of left) {
      if (!isLeft[gate] || this.readersOf(gate).some((reader) => isLeft[reader])) continue;
      isLeft[gate] = 0;
      left.push(...inputsOf(this.netlist, gate));
    }
    return isLeft;
  }

  /** A request is an inverted completion, one from outside, or a gate that joins or buffers nothing but requests. */
  private findRequests(seeds: readonly Net[]): Uint8Array {
    const { netCount, cellOf, pinStart } = this.netlist;
    const isRequest = new Uint8Array(netCount);
    const turns = new Uint8Array(netCount);
    const stale: Net[] = [];
    const turn = (net: Net) => {
      isRequest[net] ^= 1;
      for (const reader of this.readersOf(net)) stale.push(reader);
    };
    for (const net of new Set(seeds)) turn(net);
    for (let gate = 0; gate < netCount; gate++)
      if (cellOf[gate] >= 0 && this.senses[cellOf[gate]].lowering) stale.push(gate);
    for (const gate of stale) {
      if (!this.afterLoop[gate]) continue;
      const moving = ((1 << (pinStart[gate + 1] - pinStart[gate])) - 1) & ~this.pinsWith(gate, this.still);
      const { raising, lowering } = this.senses[cellOf[gate]];
      const requests = this.pinsWith(gate, isRequest);
      const asks = (raising & moving) === 0 ? requests === 0 : (lowering & moving) === 0 && requests === moving;
      if (Number(asks) !== isRequest[gate] && turns[gate]++ < MAX_POLARITY_TURNS) turn(gate);
    }
    return isRequest;
  }

  private findRegisters(): Register[] {
    const { netlist } = this;
    const byRequest = new Map<Net, Register>();
    for (let gate = 0; gate < netlist.netCount; gate++) {
      if (!cellAt(netlist, gate)?.holdsState || this.isRequest[gate] || !this.live[gate]) continue;
      const pins = this.pinsWith(gate, this.isRequest);
      if (pins === 0 || !this.isMonotone(gate)) continue;
      this.requestPins[gate] = pins;
      const request = this.rootOf(inputsOf(netlist, gate)[31 - Math.clz32(pins)]);
      if (!byRequest.has(request)) byRequest.set(request, { request, gates: [] });
      byRequest.get(request)?.gates.push(gate);
    }
    return [...byRequest.values()];
  }
}

/** Keyed by the pins, which copies of a netlist with other delays share. */
const known = new WeakMap<Int32Array, { cellOf: Int32Array; structure: Structure }>();

export function structureOf(netlist: Netlist): Structure {
  let entry = known.get(netlist.pins);
  if (entry?.cellOf !== netlist.cellOf) {
    entry = { cellOf: netlist.cellOf, structure: new Structure(netlist) };
    known.set(netlist.pins, entry);
  }
  return entry.structure;
}
