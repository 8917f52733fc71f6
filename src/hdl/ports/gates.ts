import { type Senses, sensesOf } from '../../netlist/cell.ts';
import { clockingAt, forcingOf } from '../../netlist/clocking.ts';
import { macroPins } from '../../netlist/macros.ts';
import { inputsOf, type Net, type Netlist } from '../../netlist/netlist.ts';
import { Groups } from '../../support/lists.ts';

const [SAME, OPPOSITE] = [1, 2];

/** What the gates tell of the ports, where their names leave doubt. */
export class GateEvidence {
  /** For each net, its places in `pins`. */
  private readonly uses: Groups;
  private readonly gateAt: Int32Array;
  private readonly senses: Senses[] = [];

  constructor(private readonly netlist: Netlist) {
    const { pins, pinStart, netCount } = netlist;
    this.uses = new Groups(netCount, pins.length, (pin) => pins[pin]);
    this.gateAt = new Int32Array(pins.length);
    for (let gate = 0; gate < netCount; gate++) this.gateAt.fill(gate, pinStart[gate], pinStart[gate + 1]);
  }

  /** Whether anything holds state: a cell, a macro or a loop. */
  hasMemory(): boolean {
    const { netlist } = this;
    if (netlist.macros.length > 0 || netlist.cells.some(({ holdsState }) => holdsState)) return true;
    const waiting = netlist.cellOf.map((_, net) => inputsOf(netlist, net).length);
    const ready = [...waiting.keys()].filter((net) => waiting[net] === 0);
    for (const net of ready) {
      for (const pin of this.uses.of(net)) if (--waiting[this.gateAt[pin]] === 0) ready.push(this.gateAt[pin]);
    }
    return ready.length < netlist.netCount;
  }

  /** Whether there is a latch or a flip-flop. */
  hasRegisters(): boolean {
    return this.netlist.cellOf.some((_, gate) => clockingAt(this.netlist, gate));
  }

  /** Whether an input leads, through plain logic at most, to nothing that holds state and to none of `outputs`. */
  isIdle(input: Net, outputs: readonly Net[]): boolean {
    const { cells, cellOf, pinStart, macros } = this.netlist;
    const ends = new Set([...outputs, ...macros.flatMap((macro) => macroPins(macro).inputs)]);
    const reached = new Set([input]);
    for (const net of reached) {
      if (ends.has(net)) return false;
      for (const use of this.uses.of(net)) {
        const gate = this.gateAt[use];
        const { table, stateBits, holdsState } = cells[cellOf[gate]];
        const bit = 1 << (use - pinStart[gate] + stateBits);
        if (table.every((state, row) => state === table[row ^ bit])) continue;
        if (holdsState) return false;
        reached.add(gate);
      }
    }
    return true;
  }

  /** The level at which an input, through buffers and inverters, forces gates that hold state, if they all agree. */
  forcingLevel(input: Net): 0 | 1 | undefined {
    const { cells, cellOf, pinStart } = this.netlist;
    const votes = new Set<number>();
    const inversions = new Map([[input, 0]]);
    for (const [net, inversion] of inversions) {
      for (const use of this.uses.of(net)) {
        const gate = this.gateAt[use];
        const cell = cells[cellOf[gate]];
        const pin = use - pinStart[gate];
        if (!cell.holdsState && cell.pins.length === 1) inversions.set(gate, inversion ^ (cell.table[0] & 1));
        for (const forcing of forcingOf(cell)) if (forcing.pin === pin) votes.add(forcing.level ^ inversion);
      }
    }
    return votes.size === 1 ? (votes.has(1) ? 1 : 0) : undefined;
  }

  /**
   * Whether logic answers both edges of one of these wires alike. A two-phase controller must, with an XOR or its
   * like, and a four-phase one has no need to. With `answers`, only the logic that leads to those counts.
   */
  answersBothEdges(wires: readonly Net[], answers?: readonly Net[]): boolean {
    const { cells, cellOf, pinStart } = this.netlist;
    const control = answers && this.coneOf(answers);
    return wires.some((wire) => {
      const parities = new Map([[wire, SAME]]);
      for (const [net, parity] of parities) {
        for (const use of this.uses.of(net)) {
          const gate = this.gateAt[use];
          if (control?.has(gate) === false || clockingAt(this.netlist, gate)) continue;
          this.senses[cellOf[gate]] ??= sensesOf(cells[cellOf[gate]]);
          const { raising, lowering } = this.senses[cellOf[gate]];
          const bit = 1 << (use - pinStart[gate]);
          // A C-element or its like ends the search. A capture-pass latch has its XOR inside.
          if (cells[cellOf[gate]].holdsState && raising & lowering & bit) return true;
          if (cells[cellOf[gate]].holdsState || this.isFedBack(gate)) continue;
          const added = (raising & bit ? parity : 0) | (lowering & bit ? parity ^ (SAME | OPPOSITE) : 0);
          const all = (parities.get(gate) ?? 0) | added;
          if (all === (SAME | OPPOSITE)) return true;
          if (all) parities.set(gate, all);
        }
      }
      return false;
    });
  }

  /** The nets on which these depend. A macro may answer any net, so all that macros read count too. */
  private coneOf(nets: readonly Net[]): Set<Net> {
    const cone = new Set([...nets, ...this.netlist.macros.flatMap((macro) => macroPins(macro).inputs)]);
    for (const net of cone) for (const input of inputsOf(this.netlist, net)) cone.add(input);
    return cone;
  }

  /** Whether a gate reads its own output within a few gates, as a C-element or latch written as logic does. */
  private isFedBack(gate: Net): boolean {
    const { netlist } = this;
    const isLogic = (net: Net) => netlist.cells[netlist.cellOf[net]]?.holdsState === false;
    let behind = [gate];
    for (let depth = 0; depth < 3; depth++) {
      behind = behind.filter(isLogic).flatMap((net) => [...inputsOf(netlist, net)]);
      if (behind.includes(gate)) return true;
    }
    return false;
  }
}
