import { type Design, offeredBits, regionOf, type Stage } from '../../../design/graph.ts';
import { type Bit, conditionsOf, type Logic, nodeOf } from '../../../design/logic.ts';
import { pathOf } from '../../../netlist/names.ts';
import { cellAt, inputsOf, type Netlist } from '../../../netlist/netlist.ts';
import { countLanes, firstLanes } from '../../../sim/lanes.ts';
import { type ClockTree, clockTree } from '../../../sim/timing/clock-tree.ts';
import { type Conditions, netEnergiesFj } from '../../../technology/delays.ts';
import type { Spending } from '../network.ts';
import { nodesOf } from '../program.ts';
import type { OnCompute } from '../values.ts';

/** A block that changed fewer bits than this in the gate-level run borrows the other blocks' rate. */
const LEAST_CHANGES = 100;
/** A gated clock has two edges for each token, and a bit of random data changes with every other token. */
const CLOCK_EDGES_PER_CHANGE = 4;

/** A bit is isolated on its way into a region only for logic to read, and not for a register or the way out. */
function builtNodes(nodes: readonly number[], logic: Logic): number[] {
  const read = new Set<number>();
  for (const node of nodes) {
    const { operation, operands } = logic.nodes[node];
    if (operation !== 'leave' && operation !== 'either') for (const bit of operands) read.add(nodeOf(bit));
  }
  return nodes.filter((node) => logic.nodes[node].operation !== 'enter' || read.has(node));
}

/** An output port that takes only some of its stage's tokens. No stage reads its register, so its tokens are counted. */
interface Leaving {
  block: number;
  conditions: readonly Bit[];
}

/** Counts, for each block, the bits that differ from one token to the next. */
export class Changes {
  /** Dotted paths. */
  readonly blocks: string[] = [];
  /** The bits of each block. */
  readonly sizes: number[] = [];
  /** For each block, and last of all the number of times that stages have fired. */
  readonly counts: Float64Array;
  private readonly stages = new Map<Stage, { nodes: number[]; blocks: number[]; leaving: Leaving[] }>();
  private readonly last: Uint8Array;

  constructor({ logic, links, stages }: Design) {
    const homes = new Map<number, string>();
    for (const link of links) {
      for (const bit of offeredBits(link)) homes.set(nodeOf(bit), link.name);
      for (const { name, data } of link.accesses) for (const bit of data) homes.set(nodeOf(bit), name);
      if (link.source?.kind !== 'stage') continue;
      for (const { bit } of link.carried) homes.set(nodeOf(bit), `${link.name}.register`);
    }
    const indices = new Map<string, number>();
    const counted = new Set<number>();
    for (const stage of stages) {
      const nodes = builtNodes(nodesOf(stage, logic), logic).filter((node) => !counted.has(node));
      const blocks = nodes.map((node) => {
        const path = homes.get(node) ?? (logic.nodes[node].block || (stage.outputs[0]?.name ?? ''));
        counted.add(node);
        if (!indices.has(path)) indices.set(path, this.blocks.push(path) - 1);
        return indices.get(path) as number;
      });
      for (const block of blocks) this.sizes[block] = (this.sizes[block] ?? 0) + 1;
      const leaving = stage.outputs.flatMap((link) => {
        const conditions = conditionsOf(regionOf(link, logic));
        if (link.consumers.length > 0 || conditions.length === 0) return [];
        return [{ block: this.blocks.push(`${link.name}.register`) - 1, conditions }];
      });
      // A bit of random data changes with every other token.
      for (const { block } of leaving) this.sizes[block] = 2;
      this.stages.set(stage, { nodes, blocks, leaving });
    }
    this.counts = new Float64Array(this.blocks.length + 1);
    this.last = new Uint8Array(logic.nodes.length);
  }

  readonly onCompute: OnCompute = (stage, planes, count) => {
    const { nodes, blocks, leaving } = this.stages.get(stage) ?? { nodes: [], blocks: [], leaving: [] };
    const { counts, last } = this;
    counts[counts.length - 1] += count;
    const present = firstLanes(count);
    for (const { block, conditions } of leaving) {
      counts[block] += countLanes(conditions.reduce((open, bit) => open & (planes[nodeOf(bit)] ^ -(bit & 1)), present));
    }
    for (let i = 0; i < nodes.length; i++) {
      const plane = planes[nodes[i]];
      const changed = (plane ^ ((plane << 1) | last[nodes[i]])) & present;
      if (changed === 0) continue;
      counts[blocks[i]] += countLanes(changed);
      last[nodes[i]] = (plane >>> (count - 1)) & 1;
    }
  };
}

/** The nets that depend on valid, ready and flip-flops with a reset alone, and so follow tokens and not their values. */
function controlNets(netlist: Netlist): Uint8Array {
  const isControl = new Uint8Array(netlist.netCount);
  const ports = netlist.ports?.style === 'sync' ? netlist.ports : { inputs: [], outputs: [] };
  const handshakes = [...ports.inputs.map(({ valid }) => valid), ...ports.outputs.map(({ ready }) => ready)];
  // Logic is placed after all that it reads.
  for (let net = 0; net < netlist.netCount; net++) {
    const cell = cellAt(netlist, net);
    if (!cell) isControl[net] = Number(handshakes.includes(net));
    else if (cell.clockPin !== undefined) isControl[net] = Number(cell.pins.includes('rst'));
    else isControl[net] = Number(inputsOf(netlist, net).every((input) => isControl[input]));
  }
  return isControl;
}

/** What a short run did at both levels: each net's transitions, and each block's changes. */
export interface Calibration {
  readonly transitionCounts: ArrayLike<number>;
  readonly changes: Float64Array;
}

/**
 * The clock costs the same in every cycle. Control nets switch in proportion to firings, and every other net, glitches
 * and gated clocks included, to the changes of its block, at the rate that it showed in the gate-level run.
 */
export class ClockedEnergy {
  private readonly energyFj: Float32Array;
  private readonly isControl: Uint8Array;
  private readonly clock: ClockTree;
  /** For each scope, the nearest block at or above it, or -1. */
  private readonly blockOf: number[] = [];

  constructor(
    private readonly netlist: Netlist,
    conditions: Conditions,
    private readonly layout: Pick<Changes, 'blocks' | 'sizes'>,
  ) {
    this.energyFj = netEnergiesFj(netlist, conditions);
    this.isControl = controlNets(netlist);
    this.clock = clockTree(netlist);
    const indices = new Map(layout.blocks.map((path, index) => [path, index]));
    for (const [scope, { parent }] of netlist.scopes.entries()) {
      this.blockOf.push((scope === 0 ? undefined : indices.get(pathOf(netlist, scope))) ?? this.blockOf[parent] ?? -1);
    }
  }

  /** Also gives the energy of the blocks that borrowed their rate. */
  spending(cycles: number, changes: Float64Array, calibration: Calibration): Spending & { borrowedPj: number } {
    const { netlist, energyFj } = this;
    const { isClock, gateOf } = this.clock;
    const scopePj = new Float64Array(netlist.scopes.length);
    const spent = { logicPj: 0, registersPj: 0, clockPj: 0, scopePj, transitions: 0, borrowedPj: 0 };
    const glitching = this.glitching(calibration);
    const firings = (changes.at(-1) as number) / (calibration.changes.at(-1) as number) || 1;
    for (let net = 0; net < netlist.netCount; net++) {
      const [cell, block] = [cellAt(netlist, net), this.driverOf(net)];
      const isRegister = cell?.clockPin !== undefined;
      const [now, then] = [changes.at(block) as number, calibration.changes.at(block) as number];
      // What switches in a block that hardly changed, such as the buffers of its inputs, follows the firings.
      const growth = then < LEAST_CHANGES ? firings : now / then;
      const unseen = block >= 0 ? Math.max(0, now - then * growth) / this.layout.sizes[block] : 0;
      const rate = gateOf.has(net) ? CLOCK_EDGES_PER_CHANGE : isRegister ? 1 : glitching;
      const borrowed = then < LEAST_CHANGES ? unseen * rate : 0;
      const scaled = calibration.transitionCounts[net] * growth;
      const transitions = isClock[net]
        ? Math.min(2 * cycles, gateOf.has(net) ? scaled + borrowed : Infinity)
        : scaled + borrowed;
      const energyPj = (transitions * energyFj[net]) / 1000;
      scopePj[netlist.scopeOf[net]] += energyPj;
      spent[isClock[net] ? 'clockPj' : isRegister ? 'registersPj' : 'logicPj'] += energyPj;
      spent.borrowedPj += (borrowed * energyFj[net]) / 1000;
      if (cell) spent.transitions += transitions;
    }
    return spent;
  }

  /** The block whose changes a net follows, or -1, which is where the firings are counted. */
  private driverOf(net: number): number {
    const isFreeClock = this.clock.isClock[net] && !this.clock.gateOf.has(net);
    return this.isControl[net] || isFreeClock ? -1 : this.blockOf[this.netlist.scopeOf[net]];
  }

  /** A gate's transitions for each change of a bit of its block, over the blocks that the run did reach. */
  private glitching({ changes, transitionCounts }: Calibration): number {
    let [transitions, expected] = [0, 0];
    for (let net = 0; net < this.netlist.netCount; net++) {
      const [cell, block] = [cellAt(this.netlist, net), this.driverOf(net)];
      if (!cell || cell.clockPin !== undefined || block < 0 || changes[block] < LEAST_CHANGES) continue;
      transitions += transitionCounts[net];
      expected += changes[block] / this.layout.sizes[block];
    }
    return expected > 0 ? Math.max(1, transitions / expected) : 1;
  }
}
