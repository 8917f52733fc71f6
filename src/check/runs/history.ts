import type { Kernel, TraceBatch } from '../../kernel/kernel.ts';
import { type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { type Actor, actorsOf, driversOf } from '../circuit/actors.ts';
import { excites } from '../circuit/cells.ts';
import { type Structure, structureOf } from '../circuit/structure.ts';

/** An index into a history's arrays. Events are in order of time. */
export type EventId = number;
export const NONE = -1;

/** A gate that was about to switch, and whose inputs turned back first. */
export interface Withdrawal {
  gate: Net;
  level: number;
  by: EventId;
}

const FIRST_CAPACITY = 1024;

function grown<T extends Int32Array | Uint16Array | Float64Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/**
 * Every change of a run, with its causes. An actor's turns are events too, on nets numbered from `netCount` up.
 *
 * Each event has slots for the events that helped it about. A gate has one slot a pin, and a helper that comes after
 * the gate has switched is filled in later: under other delays it could have been the cause.
 */
export class History {
  count = 0;
  /** `net << 1 | level`. */
  changes = new Int32Array(FIRST_CAPACITY);
  ticks = new Float64Array(FIRST_CAPACITY);
  /** The event before on the same net. */
  previous = new Int32Array(FIRST_CAPACITY);
  /** The cause that came last, and so set the time. */
  triggers = new Int32Array(FIRST_CAPACITY);
  /** A gate's inputs as it switched, and with the late helpers as well. */
  inputs = new Uint16Array(FIRST_CAPACITY);
  peakInputs = new Uint16Array(FIRST_CAPACITY);
  slotStart = new Int32Array(FIRST_CAPACITY + 1);
  slots = new Int32Array(4 * FIRST_CAPACITY);
  readonly withdrawals: Withdrawal[] = [];

  readonly structure: Structure;
  readonly actors: readonly Actor[];
  readonly drivers: Int32Array;
  readonly latest: Int32Array;
  readonly firstLevels: Uint8Array;
  readonly firstInputs: Uint16Array;
  /** Ends the recording. */
  readonly close: () => void;

  private readonly levels: Uint8Array;
  private readonly words: Uint16Array;
  private readonly states: Uint8Array;
  private readonly excitedBy: Int32Array;
  private readonly leaders: readonly number[];

  constructor(
    readonly netlist: Netlist,
    kernel: Kernel,
  ) {
    const { netCount } = netlist;
    this.structure = structureOf(netlist);
    this.actors = actorsOf(netlist);
    this.drivers = driversOf(netlist, this.actors);
    const indices = new Map(this.actors.map((actor, index) => [actor, index]));
    this.leaders = this.actors.map(({ follows }) => (follows ? (indices.get(follows) ?? NONE) : NONE));
    this.levels = new Uint8Array(netCount + this.actors.length);
    for (let net = 0; net < netCount; net++) this.levels[net] = kernel.level(net);
    for (const [index, { drives, inverted }] of this.actors.entries()) {
      this.levels[netCount + index] = Number(drives.some((net) => this.levels[net] !== Number(inverted ?? false)));
    }
    this.words = new Uint16Array(netCount).map((_, gate) => this.structure.pinsWith(gate, this.levels));
    this.states = netlist.initial.map((state, net) => (state & ~1) | this.levels[net]);
    this.firstLevels = this.levels.slice();
    this.firstInputs = this.words.slice();
    this.latest = new Int32Array(this.levels.length).fill(NONE);
    this.excitedBy = new Int32Array(netCount).fill(NONE);
    this.close = kernel.trace((batch) => this.record(batch));
  }

  netOf(event: EventId): Net {
    return this.changes[event] >> 1;
  }

  levelOf(event: EventId): number {
    return this.changes[event] & 1;
  }

  /** The actor whose turn this is, if it is no change of a real net. */
  actorAt(event: EventId): Actor | undefined {
    const index = this.netOf(event) - this.netlist.netCount;
    return index < 0 ? undefined : this.actors[index];
  }

  private record({ count, times, changes }: TraceBatch): void {
    for (let i = 0; i < count; i++) this.change(changes[i] >> 1, changes[i] & 1, times[i]);
  }

  private change(net: Net, level: number, tick: number): void {
    if (this.levels[net] === level) return;
    const event =
      this.netlist.cellOf[net] === NO_CELL ? this.driven(net, level, tick) : this.switched(net, level, tick);
    const { readerStart, readers, readerPins } = this.structure;
    for (let i = readerStart[net]; i < readerStart[net + 1]; i++) this.reach(readers[i], readerPins[i], event);
  }

  private switched(gate: Net, level: number, tick: number): EventId {
    const { pins, pinStart } = this.netlist;
    const before = this.latest[gate];
    const event = this.add(gate, level, tick, pinStart[gate + 1] - pinStart[gate]);
    for (let pin = pinStart[gate], slot = this.slotStart[event]; pin < pinStart[gate + 1]; pin++, slot++) {
      this.slots[slot] = this.latest[pins[pin]] > before ? this.latest[pins[pin]] : NONE;
    }
    this.inputs[event] = this.peakInputs[event] = this.words[gate];
    this.triggers[event] = this.excitedBy[gate];
    this.excitedBy[gate] = NONE;
    return event;
  }

  private driven(net: Net, level: number, tick: number): EventId {
    const index = this.drivers[net];
    const cause = index < 0 ? NONE : this.turn(index, level ^ Number(this.actors[index].inverted ?? false), tick);
    const event = this.add(net, level, tick, 1);
    this.slots[this.slotStart[event]] = this.triggers[event] = cause;
    return event;
  }

  /** The actor's turn to this level, which is recorded when the first of its nets shows it. */
  private turn(index: number, level: number, tick: number): EventId {
    const net = this.netlist.netCount + index;
    if (this.levels[net] === level) return this.latest[net];
    const { kind, waitsFor } = this.actors[index];
    // A RAM's answer falls in the very round in which ko rises, and the trace has no order within a round.
    if (kind === 'ram-ko' && level === 0) for (const rail of waitsFor) this.change(rail, 0, tick);
    const awaited = kind === 'ram-ko' && level === 1 ? [] : waitsFor;
    const causes = awaited.map((other) => this.latest[other]).filter((cause) => cause > this.latest[net]);
    if (this.leaders[index] !== NONE) causes.push(this.turn(this.leaders[index], level, tick));
    const event = this.add(net, level, tick, causes.length);
    this.slots.set(causes, this.slotStart[event]);
    this.triggers[event] = causes.reduce((last, cause) => Math.max(last, cause), NONE);
    return event;
  }

  private reach(gate: Net, pin: number, event: EventId): void {
    const cellIndex = this.netlist.cellOf[gate];
    const cell = this.netlist.cells[cellIndex];
    const level = this.levels[gate];
    const bit = 1 << pin;
    const old = this.words[gate];
    const word = old ^ bit;
    this.words[gate] = word;
    const isPlain = cell.stateBits === 1;
    const was = isPlain ? cell.table[(old << 1) | level] : this.states[gate] & 1;
    const state = cell.table[(word << cell.stateBits) | (isPlain ? level : this.states[gate])];
    this.states[gate] = state;
    if ((state & 1) !== was) {
      if (was === level) this.excitedBy[gate] = event;
      else if (!this.structure.still[this.netOf(event)]) this.withdrawals.push({ gate, level: was, by: event });
      return;
    }
    const last = this.latest[gate];
    if (!isPlain || last === NONE || !((word ^ this.peakInputs[last]) & bit) || !excites(cell, word, level)) return;
    const { raising, lowering } = this.structure.senses[cellIndex];
    if (!((((word >> pin) & 1) === level ? raising : lowering) & bit)) return;
    const { inLocalLoop } = this.structure;
    if (inLocalLoop[gate] && inLocalLoop[this.netOf(event)] && this.isFeedback(event, last)) return;
    // What helps after a grant has fallen belongs to the other side's turn, which had to wait for that fall.
    if (this.isEndOfGrant(this.triggers[last])) return;
    this.peakInputs[last] ^= bit;
    this.slots[this.slotStart[last] + pin] = event;
  }

  private isEndOfGrant(event: EventId): boolean {
    const driver = event === NONE ? NONE : this.drivers[this.netOf(event)];
    return driver >= 0 && this.actors[driver].kind === 'grant' && this.levelOf(event) === 0;
  }

  /** Whether an event comes round a local loop from an earlier one, and so could not have been its cause. */
  private isFeedback(event: EventId, earlier: EventId): boolean {
    const causes = new Set([event]);
    for (const effect of causes) {
      for (const cause of this.slots.subarray(this.slotStart[effect], this.slotStart[effect + 1])) {
        if (cause === earlier) return true;
        if (cause > earlier && this.structure.inLocalLoop[this.netOf(cause)]) causes.add(cause);
      }
    }
    return false;
  }

  private add(net: Net, level: number, tick: number, slotCount: number): EventId {
    const event = this.count++;
    if (event === this.changes.length) this.grow(2 * event);
    const end = this.slotStart[event] + slotCount;
    if (end > this.slots.length) this.slots = grown(this.slots, 2 * end);
    this.slotStart[event + 1] = end;
    this.changes[event] = (net << 1) | level;
    this.ticks[event] = tick;
    this.previous[event] = this.latest[net];
    this.latest[net] = event;
    this.levels[net] = level;
    return event;
  }

  private grow(capacity: number): void {
    this.changes = grown(this.changes, capacity);
    this.ticks = grown(this.ticks, capacity);
    this.previous = grown(this.previous, capacity);
    this.triggers = grown(this.triggers, capacity);
    this.inputs = grown(this.inputs, capacity);
    this.peakInputs = grown(this.peakInputs, capacity);
    this.slotStart = grown(this.slotStart, capacity + 1);
  }
}
