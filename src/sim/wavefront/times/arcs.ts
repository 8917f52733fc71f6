import type { ArcTables } from '../../../netlist/arcs.ts';
import { inputsOf, type Net, NO_CELL } from '../../../netlist/netlist.ts';
import { range } from '../../../support/lists.ts';
import { BLOCK_WORDS, EDGE_WORDS, MAY_WAIT, NEVER_SLOT, NEVER_TICKS, START_SLOT } from '../assembly/protocol.ts';
import { BY_RESET, BY_TOKENS, pinLevels, STILL } from '../circuit/rest.ts';
import type { Gate, Wiring } from '../circuit/wiring.ts';
import type { Address, Core } from '../core.ts';
import { Refusal } from '../refusal.ts';
import { NEVER } from '../values/operations.ts';
import type { Plan } from './plan.ts';
import { DATA, NULL, PHASES, type Phase, type Slot, slotOf } from './runs.ts';

/** Longer arcs would not fit a slot's base. */
const LONGEST_ARC_TICKS = 2 ** 20;

/** A gate's block, and the first and the end of the edges that it looks at. */
export type Replay = readonly [block: Address, firstEdge: Address, endEdge: Address];

/** What `ArcBlocks` needs of the layout that it is part of. */
interface Placing {
  readonly core: Core;
  readonly plan: Plan;
  addressOf(slot: Slot): Address;
}

/** The records of assembly/arcs.ts for a plan, and what they have spent. */
export class ArcBlocks {
  private readonly wiring: Wiring;
  /** For each pin of a gate that moves, its first word. */
  private readonly pinWords: Int32Array;
  private readonly spent: Address;
  private readonly log: Address;
  /** By the slot of each change of a gate. */
  private readonly replays: Replay[] = [];
  /** Lists for `catchUpPins`: of the gates that have no step, and of all. */
  private readonly idle: readonly [Address, Address];
  private readonly all: readonly [Address, Address];

  constructor(
    private readonly layout: Placing,
    private readonly tables: ArcTables,
  ) {
    const { core, plan } = layout;
    const { wiring } = plan.program;
    const { netlist, rest } = wiring;
    this.wiring = wiring;
    this.pinWords = new Int32Array(netlist.pins.length);
    this.spent = core.allocate(2 * netlist.netCount);
    this.log = core.allocate(2 * 4 * (netlist.pins.length + netlist.netCount));
    const cells = netlist.cells.map(({ table }, cell) => {
      const { arcAt = [], edgeAt = [] } = tables.cells[cell] ?? {};
      const padded = Uint8Array.from({ length: Math.max(4, table.length) }, (_, row) => table[row]);
      const words = Int32Array.from(arcAt, (arc, index) => (arc << 16) | edgeAt[index]);
      return [core.copyIn(new Int32Array(padded.buffer)), core.copyIn(words)];
    });

    // In the order of their steps, so that a wave reads memory from front to back.
    const stepped = plan.runs.flatMap(({ phase, steps }) =>
      steps.flatMap(({ terms }) => (phase === DATA && terms[0].replays) || []),
    );
    const isGate = (net: Net) => netlist.cellOf[net] !== NO_CELL && rest.moves[net] !== STILL;
    const gates = new Set([...stepped, ...range(netlist.netCount).filter(isGate)]);
    const pinWords = 2 + 4 * EDGE_WORDS;
    let at = core.allocate(BLOCK_WORDS * gates.size + pinWords * netlist.pins.length + tables.values.length);
    for (const net of gates) at = this.loadBlock(net, cells[netlist.cellOf[net]], at);
    const all = [...gates].flatMap((net) => this.replayOf(net, DATA));
    const isIdle = (net: Net) => rest.moves[net] === BY_TOKENS && !plan.hasStep(net);
    const idle = [...gates].filter(isIdle).flatMap((net) => this.replayOf(net, DATA));
    [this.idle, this.all] = [idle, all].map((list) => {
      const first = core.copyIn(list);
      return [first, first + 4 * list.length] as const;
    });
  }

  replayOf(gate: Net, phase: Phase): Replay {
    return this.replays[slotOf(gate, phase)];
  }

  /** `changeTicks` has each net's last change, from the origin. */
  start(changeTicks: Float64Array, isLogged: boolean, varies: boolean): void {
    const { core } = this.layout;
    for (const [pin, net] of this.wiring.netlist.pins.entries()) {
      if (this.pinWords[pin]) core.words[this.pinWords[pin]] = Math.max(changeTicks[net], -NEVER_TICKS);
    }
    core.calls.prepareArcs(this.spent, isLogged ? this.log : 0, varies);
  }

  /** Ends a wave. */
  catchUpIdle(): void {
    this.layout.core.calls.catchUpPins(...this.idle, NEVER_TICKS - 1, true);
  }

  /** Comes before the origin moves, since that forgets older changes. */
  moveOrigin(ticks: number): void {
    const { calls } = this.layout.core;
    calls.catchUpPins(...this.all, ticks, false);
    calls.movePinOrigin(...this.all, ticks);
  }

  /** Goes through what has been spent since the last call. Times are from the origin. */
  takeLog(visit: (ticks: number, energyFj: number) => void): void {
    const { words, calls } = this.layout.core;
    const floats = new Float32Array(words.buffer);
    for (let at = this.log / 4, end = calls.takeLog() / 4; at < end; at += 2) visit(words[at + 1], floats[at]);
  }

  /** For each net, what its arcs and pins have cost, and its last change from the origin if a gate that moves reads it. */
  finish(): { spentFj: Float64Array; changeTicks: Float64Array } {
    const { words, calls } = this.layout.core;
    const { netCount, pins } = this.wiring.netlist;
    calls.catchUpPins(...this.all, NEVER_TICKS - 1, false);
    const changeTicks = new Float64Array(netCount).fill(-Infinity);
    for (const [pin, net] of pins.entries()) if (this.pinWords[pin]) changeTicks[net] = words[this.pinWords[pin]];
    return { spentFj: new Float64Array(words.buffer, this.spent, netCount).slice(), changeTicks };
  }

  /** `cell` is the addresses of its table and its words. Returns the address after the block. */
  private loadBlock(net: Net, cell: readonly Address[], block: Address): Address {
    const { layout, wiring, tables } = this;
    const { netlist, rest, levels } = wiring;
    const { words } = layout.core;
    const own = tables.values.subarray(tables.start[net], tables.start[net + 1]);
    if (own.length === 0) throw new Refusal(`${wiring.nameOf(net)} has no arcs, while other gates do`);
    const inputs = inputsOf(netlist, net);
    let at = block + 4 * BLOCK_WORDS;
    for (let pin = 0; pin < inputs.length; pin++, at += 8) {
      this.pinWords[netlist.pinStart[net] + pin] = at / 4;
      words[at / 4 + 1] = inputs[pin];
    }
    for (const phase of PHASES) {
      const first = at;
      at = this.loadEdges(net, phase, first);
      this.replays[slotOf(net, phase)] = [block, first, at];
    }
    words.set(new Int32Array(own.buffer, own.byteOffset, own.length), at / 4);
    for (let offset = 1; offset < (tables.cells[netlist.cellOf[net]]?.arcsEnd ?? 0); offset += 2) {
      if (own[offset] >= LONGEST_ARC_TICKS) throw new Refusal(`an arc of ${wiring.nameOf(net)} is too long`);
      words[at / 4 + offset] = own[offset];
    }
    const [fall, rise] = [0, 1].map((level) => layout.addressOf(slotOf(net, level === rest.levels[net] ? NULL : DATA)));
    const row = 2 * pinLevels(netlist, net, levels) + levels[net];
    words.set([...cell, at, tables.keepsDelay[net], inputs.length, net, row, fall, rise], block / 4);
    return at + 4 * own.length;
  }

  /** Returns the address after them. */
  private loadEdges(gate: Net, phase: Phase, first: Address): Address {
    const { layout, wiring } = this;
    const requests = layout.plan.hasStep(gate) ? (wiring.drivers[gate] as Gate).requests : [];
    let at = first;
    for (const [pin, net] of inputsOf(wiring.netlist, gate).entries()) {
      for (const pinPhase of this.phasesSeen(gate, phase, net)) {
        const [marker, isInverted] = this.lateness(net, pinPhase);
        const mayWait = wiring.rest.moves[net] === BY_RESET || (pinPhase === NULL && requests.includes(net));
        const slot = layout.addressOf(slotOf(net, pinPhase));
        layout.core.words.set([slot, pin | (mayWait ? MAY_WAIT : 0), layout.addressOf(marker), isInverted], at / 4);
        at += 4 * EDGE_WORDS;
      }
    }
    return at;
  }

  /** A request or a feedback is half a wave behind, and a gate with no step sees the whole wave at once. */
  private phasesSeen(gate: Net, phase: Phase, pin: Net): readonly Phase[] {
    const { plan } = this.layout;
    if (this.wiring.rest.moves[pin] === BY_RESET) return [NULL];
    if (plan.program.planeOf[pin] === NEVER) return [];
    if (!plan.hasStep(gate)) return PHASES;
    if ((this.wiring.drivers[gate] as Gate).causes.includes(pin)) return [phase];
    return phase === DATA ? [NULL] : PHASES;
  }

  /** As `Edge` has it. A source is late except at the start, a sink always, and a RAM's reply unless it had to wait. */
  private lateness(net: Net, phase: Phase): [marker: Slot, isInverted: number] {
    const driver = this.wiring.drivers[net];
    if (driver?.kind === 'source' || driver?.kind === 'sink') return [START_SLOT, 1];
    const read =
      driver?.kind === 'ram' && net !== driver.port.ko && phase === DATA && this.layout.plan.rams.get(driver)?.read;
    return [read || NEVER_SLOT, 0];
  }
}
