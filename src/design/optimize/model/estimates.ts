import { NetlistBuilder } from '../../../netlist/builder.ts';
import { findCell } from '../../../netlist/library.ts';
import { range } from '../../../support/lists.ts';
import { toPs } from '../../../support/time.ts';
import { type Conditions, planDelays } from '../../../technology/delays.ts';
import {
  type AccessCost,
  longestCyclePs,
  ramAcknowledgePs,
  ramReadCost,
  shapeWithPorts,
} from '../../../technology/ram-cost.ts';
import type { Design, Link, RamAccess } from '../../graph.ts';
import type { Operation } from '../../logic.ts';
import { MAX_FAN_OUT } from '../../placing.ts';

/** The cell that stands for each operation, and how many of it lie on a path for each node, after mapping. */
type Cells = Partial<Record<Operation, readonly [cell: string, count: number]>>;

const NCL_CELLS: Cells = {
  and: ['THAND0', 0.7],
  xor: ['TH24COMP', 1],
  mux: ['THXOR0', 1],
  majority: ['TH23', 1],
  sum: ['TH34W2', 1],
  enter: ['TH22', 1],
  leave: ['TH12', 1],
  either: ['TH12', 1],
};

const CLOCKED_CELLS: Cells = {
  and: ['NOR2', 1],
  xor: ['XOR2', 1],
  mux: ['MUX2', 1],
  majority: ['MAJ3', 1],
  sum: ['XOR3', 0.5],
  enter: ['NAND2', 1],
  leave: ['NAND2', 1],
  either: ['MUX2', 1],
};

/** An NCL carry seldom ripples further than this, so a chain's mean delay grows only with its logarithm. */
const CARRY_RUN = 2.5;
const USUAL_LOADS = 2;

/** The levels of a tree with this many leaves. */
export const levelsOf = (leaves: number, branching: number): number =>
  leaves <= 1 ? 0 : 1 + levelsOf(Math.ceil(leaves / branching), branching);

/** Delays of logic that is not yet mapped to gates. They only propose placements, which trials then judge. */
export class Estimates {
  private readonly known = new Map<string, number>();
  private readonly ports: readonly RamAccess[];
  private readonly ramCosts = new WeakMap<Link, AccessCost>();

  constructor(
    readonly isClocked: boolean,
    readonly conditions: Conditions,
    { links }: Design,
  ) {
    this.ports = links.flatMap(({ accesses }) => accesses);
  }

  /** The mean of a cell's two edges, when it drives this many gates. */
  gatePs(cell: string, loads = USUAL_LOADS): number {
    const key = `${cell} ${loads}`;
    if (!this.known.has(key)) {
      const builder = new NetlistBuilder(cell);
      const gate = builder.gate(cell, builder.nets(findCell(cell)?.pins.length ?? 0));
      for (const _ of range(loads)) builder.gate('INV', [gate]);
      const netlist = builder.build();
      const { riseTicks, fallTicks } = planDelays(netlist, this.conditions);
      this.known.set(key, toPs(riseTicks[gate] + fallTicks[gate], netlist.tickFs) / 2);
    }
    return this.known.get(key) as number;
  }

  /** The buffers between a gate and its loads. */
  fanOutPs(loads: number): number {
    return loads <= MAX_FAN_OUT ? 0 : (levelsOf(loads, MAX_FAN_OUT) - 1) * this.gatePs('BUF', MAX_FAN_OUT);
  }

  /** `carries` counts the chain of majorities that ends in this node. */
  nodePs(operation: Operation, fanOut: number, carries: number): number {
    const [cell, count = 0] = (this.isClocked ? CLOCKED_CELLS : NCL_CELLS)[operation] ?? [];
    const share = this.isClocked ? 1 : Math.min(1, CARRY_RUN / carries);
    const loads = Math.min(MAX_FAN_OUT, Math.max(USUAL_LOADS, fanOut));
    return (cell ? share * count * this.gatePs(cell, loads) : 0) + this.fanOutPs(fanOut);
  }

  /** A read of the slowest RAM beside a link. A clock must allow for the longest cycle of any access. */
  ramCost(link: Link): AccessCost {
    const { technology, corner } = this.conditions;
    const costOf = ({ memory, write }: RamAccess) => {
      const shape = shapeWithPorts(memory, this.ports);
      const read = ramReadCost(technology, corner, shape);
      return this.isClocked ? { ...read, cyclePs: longestCyclePs(technology, corner, shape, Boolean(write)) } : read;
    };
    const slowest =
      this.ramCosts.get(link) ?? link.accesses.map(costOf).reduce((a, b) => (b.cyclePs > a.cyclePs ? b : a));
    this.ramCosts.set(link, slowest);
    return slowest;
  }

  get ramAcknowledgePs(): number {
    return ramAcknowledgePs(this.conditions.technology, this.conditions.corner);
  }

  /** How much a link's RAMs lengthen a path that starts at their replies, beyond what a register would. */
  replyPs(link: Link): number {
    const { latencyPs } = this.ramCost(link);
    return this.isClocked ? Math.max(0, latencyPs - this.gatePs('DFF')) : this.requestPs(link);
  }

  /** The same for a path that ends at their requests. An NCL RAM is quick in one phase, and slow in the other. */
  requestPs(link: Link): number {
    return this.isClocked ? 0 : this.ramCost(link).latencyPs / 2;
  }
}
