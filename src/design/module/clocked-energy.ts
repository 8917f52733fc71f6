import { pathOf } from '../../netlist/names.ts';
import { cellAt, type Netlist } from '../../netlist/netlist.ts';
import { type Conditions, netEnergiesFj } from '../../sim/characterize.ts';
import { countLanes, firstLanes } from '../../sim/lanes.ts';
import { clockNetwork } from '../../sim/timing.ts';
import { type Design, offeredBits, type Stage } from '../graph.ts';
import { nodeOf } from '../logic.ts';
import type { Spending } from './network.ts';
import { nodesOf } from './program.ts';
import type { OnCompute } from './values.ts';

/** A block that changed fewer bits than this in the gate-level run borrows the whole design's cost for a change. */
const LEAST_CHANGES = 100;

/** Counts, for each block, the bits that differ from one token to the next. */
export class Changes {
  /** Dotted paths. */
  readonly blocks: string[] = [];
  readonly counts: Float64Array;
  private readonly stages = new Map<Stage, { nodes: number[]; blocks: number[] }>();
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
      const nodes = nodesOf(stage, logic).filter((node) => !counted.has(node));
      const blocks = nodes.map((node) => {
        const path = homes.get(node) ?? (logic.nodes[node].block || (stage.outputs[0]?.name ?? ''));
        counted.add(node);
        if (!indices.has(path)) indices.set(path, this.blocks.push(path) - 1);
        return indices.get(path) as number;
      });
      this.stages.set(stage, { nodes, blocks });
    }
    this.counts = new Float64Array(this.blocks.length);
    this.last = new Uint8Array(logic.nodes.length);
  }

  readonly onCompute: OnCompute = (stage, planes, count) => {
    const { nodes, blocks } = this.stages.get(stage) ?? { nodes: [], blocks: [] };
    const { counts, last } = this;
    const present = firstLanes(count);
    for (let i = 0; i < nodes.length; i++) {
      const plane = planes[nodes[i]];
      const changed = (plane ^ ((plane << 1) | last[nodes[i]])) & present;
      if (changed === 0) continue;
      counts[blocks[i]] += countLanes(changed);
      last[nodes[i]] = (plane >>> (count - 1)) & 1;
    }
  };
}

const sum = (values: Iterable<number>) => [...values].reduce((total, value) => total + value, 0);

/** What a short run did at both levels: each net's transitions, and each block's changes. */
export interface Calibration {
  readonly transitionCounts: ArrayLike<number>;
  readonly changes: Float64Array;
}

/**
 * The clock costs the same in every cycle. Every other net switches, glitches included, in proportion to the changes
 * of its block, at the rate that it showed in the gate-level run.
 */
export class ClockedEnergy {
  private readonly energyFj: Float32Array;
  private readonly isClock: ArrayLike<number>;
  /** For each scope, the nearest block at or above it, or -1. */
  private readonly blockOf: number[] = [];
  private readonly scopeOfBlock: number[];

  constructor(
    private readonly netlist: Netlist,
    conditions: Conditions,
    blocks: readonly string[],
  ) {
    this.energyFj = netEnergiesFj(netlist, conditions);
    this.isClock = clockNetwork(netlist);
    const indices = new Map(blocks.map((path, index) => [path, index]));
    this.scopeOfBlock = blocks.map(() => 0);
    for (const [scope, { parent }] of netlist.scopes.entries()) {
      const own = scope === 0 ? undefined : indices.get(pathOf(netlist, scope));
      if (own !== undefined) this.scopeOfBlock[own] = scope;
      this.blockOf.push(own ?? this.blockOf[parent] ?? -1);
    }
  }

  /** Also gives the energy of the blocks that borrowed their rate. */
  spending(cycles: number, changes: Float64Array, calibration: Calibration): Spending & { borrowedPj: number } {
    const { netlist, energyFj, isClock } = this;
    const scopePj = new Float64Array(netlist.scopes.length);
    const spent = { logicPj: 0, registersPj: 0, clockPj: 0, scopePj, transitions: 0, borrowedPj: 0 };
    const calibrated = Math.max(1, sum(calibration.changes));
    const overall = sum(changes) / calibrated;
    const isKnown = (block: number) => calibration.changes[block] >= LEAST_CHANGES;
    const seen = { energyPj: 0, transitions: 0 };
    for (let net = 0; net < netlist.netCount; net++) {
      const [scope, cell, count] = [netlist.scopeOf[net], cellAt(netlist, net), calibration.transitionCounts[net]];
      const block = this.blockOf[scope];
      const scale = block < 0 ? overall : isKnown(block) ? changes[block] / calibration.changes[block] : 1;
      const transitions = isClock[net] ? 2 * cycles : count * scale;
      const energyPj = (transitions * energyFj[net]) / 1000;
      scopePj[scope] += energyPj;
      spent[isClock[net] ? 'clockPj' : cell?.clockPin === undefined ? 'logicPj' : 'registersPj'] += energyPj;
      if (cell) spent.transitions += transitions;
      if (isClock[net]) continue;
      seen.energyPj += (count * energyFj[net]) / 1000;
      seen.transitions += count;
    }
    for (const [block, scope] of this.scopeOfBlock.entries()) {
      if (isKnown(block) || scope === 0) continue;
      const share = (changes[block] - calibration.changes[block]) / calibrated;
      const energyPj = Math.max(share * seen.energyPj, -scopePj[scope]);
      scopePj[scope] += energyPj;
      spent[netlist.scopes[scope].name === 'register' ? 'registersPj' : 'logicPj'] += energyPj;
      spent.transitions += share * seen.transitions;
      spent.borrowedPj += Math.max(0, energyPj);
    }
    return spent;
  }
}
