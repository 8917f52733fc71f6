import { type Cell, isClockGate } from '../../netlist/cell.ts';
import { forcingOf } from '../../netlist/clocking.ts';
import { type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { type Structure, structureOf } from '../circuit/structure.ts';

/** The level of a net that may be 0 or 1. */
export const X = 2;

/** Three-valued simulation with no delays. Each gate has the set of states that it may be in. */
export class Ternary {
  readonly levels: Uint8Array;
  private readonly states: (readonly number[] | undefined)[];
  private readonly structure: Structure;
  /** For each cell. A clock gate is none: its pulse must reach its registers before any of them switches. */
  private readonly isRegister: boolean[];
  private readonly stale: Net[] = [];
  private readonly isStale: Uint8Array;
  private readonly known: Map<number, readonly number[]>[];
  private readonly setIds = new Map<readonly number[] | undefined, number>([[undefined, 0]]);
  private readonly sets = new Map<string, readonly number[]>();

  /** The gates start unknown, but for those in `started`, which like every other net are at their initial levels. */
  constructor(
    private readonly netlist: Netlist,
    started: readonly Net[] = [],
  ) {
    this.structure = structureOf(netlist);
    this.levels = netlist.initial.map((state, net) => (netlist.cellOf[net] === NO_CELL ? state & 1 : X));
    this.isRegister = netlist.cells.map((cell) => cell.clockPin !== undefined && !isClockGate(cell));
    this.states = new Array(netlist.netCount);
    this.isStale = new Uint8Array(netlist.netCount);
    this.known = netlist.cells.map(() => new Map());
    for (const gate of started) {
      this.levels[gate] = netlist.initial[gate] & 1;
      this.states[gate] = this.interned([netlist.initial[gate]]);
    }
    for (let gate = 0; gate < netlist.netCount; gate++) if (netlist.cellOf[gate] !== NO_CELL) this.touch(gate);
  }

  set(net: Net, level: number): void {
    if (this.levels[net] === level) return;
    this.levels[net] = level;
    const { readerStart, readers } = this.structure;
    for (let i = readerStart[net]; i < readerStart[net + 1]; i++) this.touch(readers[i]);
  }

  /** Registers switch together once the logic has settled, so none sees another's new value. False if it never ends. */
  settle(): boolean {
    const { netlist, stale } = this;
    for (let budget = 64 * netlist.netCount; stale.length > 0; ) {
      const clocked: Net[] = [];
      for (const gate of stale) {
        if (budget-- < 0) return false;
        if (!this.isRegister[netlist.cellOf[gate]]) this.set(gate, this.evaluate(gate));
        else clocked.push(gate);
      }
      stale.length = 0;
      const levels = clocked.map((gate) => this.evaluate(gate));
      for (const [i, gate] of clocked.entries()) this.set(gate, levels[i]);
    }
    return true;
  }

  private touch(gate: Net): void {
    if (!this.isStale[gate]) this.stale.push(gate);
    this.isStale[gate] = 1;
  }

  private evaluate(gate: Net): number {
    const { pins, pinStart, cells, cellOf } = this.netlist;
    this.isStale[gate] = 0;
    let [ones, unknown] = [0, 0];
    for (let pin = pinStart[gate], bit = 1; pin < pinStart[gate + 1]; pin++, bit <<= 1) {
      if (this.levels[pins[pin]] === X) unknown |= bit;
      else if (this.levels[pins[pin]]) ones |= bit;
    }
    const cell = cells[cellOf[gate]];
    const key =
      (this.setIds.get(this.states[gate]) ?? 0) * 4 ** cell.pins.length + (unknown << cell.pins.length) + ones;
    let states = this.known[cellOf[gate]].get(key);
    if (!states) {
      states = this.interned(nextStates(cell, ones, unknown, this.states[gate]));
      this.known[cellOf[gate]].set(key, states);
    }
    this.states[gate] = states;
    const level = states[0] & 1;
    return states.every((state) => (state & 1) === level) ? level : X;
  }

  private interned(states: readonly number[]): readonly number[] {
    const set = this.sets.get(states.join()) ?? states;
    if (set === states) this.setIds.set(set, this.setIds.size);
    this.sets.set(states.join(), set);
    return set;
  }
}

function nextStates(cell: Cell, ones: number, unknown: number, states: readonly number[] | undefined): number[] {
  const next = new Set<number>();
  // A process that waits for the edge of its reset has seen one, since the reset too came from an unknown level.
  const forcing = cell.stateBits > 1 ? forcingOf(cell) : [];
  const edges =
    forcing.reduce((mask, { pin, level }) => (((ones >> pin) & 1) === level ? mask | (1 << pin) : mask), 0) & ~unknown;
  const step = (inputs: number, state: number) => cell.table[(inputs << cell.stateBits) | state];
  for (const state of states ?? new Uint8Array(1 << cell.stateBits).keys()) {
    for (let some = unknown; ; some = (some - 1) & unknown) {
      next.add(step(ones | some, step((ones | some) ^ edges, state)));
      if (some === 0) break;
    }
  }
  return [...next].sort((a, b) => a - b);
}
