import { pathOf } from '../../netlist/names.ts';
import { type Netlist, NO_CELL, type ScopeId } from '../../netlist/netlist.ts';
import { type Leakage, leakedPj } from '../../technology/delays.ts';
import { ramAreaUm2, ramTransistors, shapeWithPorts } from '../../technology/ram-cost.ts';
import { defaultTechnology, sizeGates, type Technology } from '../../technology/technology.ts';
import { noActivity, type RamActivity, type RamStore } from '../models/ram-store.ts';
import { clockTree } from '../timing/clock-tree.ts';

export interface Energy {
  /** The sum of the next five. */
  totalPj: number;
  logicPj: number;
  /** Outputs of flip-flops and latches. NCL registers are threshold gates, and count as logic. */
  registersPj: number;
  /** The clock tree and the clock pins. */
  clockPj: number;
  ramPj: number;
  /** What a library's cells draw at rest, over the time measured. It is zero without Liberty. */
  leakagePj: number;
  /** By scope, RAM included. The top's own gates stand under its name. */
  byBlockPj: Record<string, number>;
  ramByGroup: Record<string, RamActivity>;
  ramByMemory: Record<string, RamActivity>;
}

interface Size {
  areaUm2: number;
  transistors: number;
  gates: number;
}

export interface Area extends Size {
  logicUm2: number;
  ramUm2: number;
  byBlock: Record<string, Size>;
  ramByGroupUm2: Record<string, number>;
  /** Cells that the technology lacks, and that were given its `unknownCell` figures. */
  unknownCells: string[];
}

/** Counters at one moment. Energy is the difference between two. */
export interface Activity {
  transitionCounts: Uint32Array;
  /** For each net, what the arcs of a library's cells have spent. */
  arcEnergiesFj?: Float64Array;
  timePs?: number;
  ram: ReadonlyMap<RamStore, RamActivity>;
}

/** Sums under names that are users' text, so that "constructor" is a name like any other. */
class Tally<T> extends Map<string, T> {
  constructor(private readonly zero: () => T) {
    super();
  }

  change(name: string, add: (sum: T) => T): void {
    this.set(name, add(this.get(name) ?? this.zero()));
  }
}

/** For each scope, the name of its ancestor that is `depth` levels below the top. */
function blockNames(netlist: Netlist, depth: number): string[] {
  const names: string[] = [];
  const levels: number[] = [];
  for (const [id, { parent }] of netlist.scopes.entries()) {
    levels[id] = id === 0 ? 0 : levels[parent] + 1;
    names[id] = id === 0 ? netlist.name : levels[id] <= depth ? pathOf(netlist, id) : names[parent];
  }
  return names;
}

/** Each memory, and the scope of its first port. */
function memoryScopes(netlist: Netlist) {
  const ports = netlist.macros.filter((macro) => macro.kind !== 'mutex');
  return new Map(ports.toReversed().map(({ memory, scope }) => [memory, scope]));
}

const combine = (a: RamActivity, b: RamActivity, sign = 1): RamActivity => ({
  reads: a.reads + sign * b.reads,
  nullReads: a.nullReads + sign * b.nullReads,
  writes: a.writes + sign * b.writes,
  energyPj: a.energyPj + sign * b.energyPj,
});

export function measureEnergy(
  netlist: Netlist,
  energyFj: Float32Array,
  [from, to]: readonly [Activity | undefined, Activity],
  blockDepth = 1,
): Energy {
  const { isClock } = clockTree(netlist);
  const scopePj = new Float64Array(netlist.scopes.length);
  const parts = { logicPj: 0, registersPj: 0, clockPj: 0 };
  for (let net = 0; net < netlist.netCount; net++) {
    const transitions = (to.transitionCounts[net] - (from?.transitionCounts[net] ?? 0)) >>> 0;
    const arcsFj = (to.arcEnergiesFj?.[net] ?? 0) - (from?.arcEnergiesFj?.[net] ?? 0);
    const netPj = (transitions * energyFj[net] + arcsFj) / 1000;
    const cell = netlist.cellOf[net];
    scopePj[netlist.scopeOf[net]] += netPj;
    if (isClock[net]) parts.clockPj += netPj;
    else if (cell !== NO_CELL && netlist.cells[cell].clockPin !== undefined) parts.registersPj += netPj;
    else parts.logicPj += netPj;
  }
  return totalEnergy(netlist, { ...parts, scopePj }, [from?.ram, to.ram], blockDepth);
}

/** The energy with what leaks in `timePs` added. */
export function withLeakage(
  energy: Energy,
  netlist: Netlist,
  leakage: Leakage,
  timePs: number,
  blockDepth = 1,
): Energy {
  if (leakage.totalNw === 0) return energy;
  const blocks = new Map(Object.entries(energy.byBlockPj));
  for (const [scope, name] of blockNames(netlist, blockDepth).entries()) {
    blocks.set(name, (blocks.get(name) ?? 0) + leakedPj(leakage.byScopeNw[scope], timePs));
  }
  const leakagePj = leakedPj(leakage.totalNw, timePs);
  return { ...energy, totalPj: energy.totalPj + leakagePj, leakagePj, byBlockPj: Object.fromEntries(blocks) };
}

/** The energy of gates alone, and the same again for each scope. */
export interface GateEnergy extends Pick<Energy, 'logicPj' | 'registersPj' | 'clockPj'> {
  scopePj: Float64Array;
}

/** Adds what the RAMs spent between two moments to the gates' energy, and sums it by block. */
export function totalEnergy(
  netlist: Netlist,
  gates: GateEnergy,
  [from, to]: readonly [Activity['ram'] | undefined, Activity['ram']],
  blockDepth = 1,
): Energy {
  const scopePj = gates.scopePj.slice();
  const parts = { logicPj: gates.logicPj, registersPj: gates.registersPj, clockPj: gates.clockPj, ramPj: 0 };
  const [groups, memories] = [new Tally(noActivity), new Tally(noActivity)];
  const scopes = memoryScopes(netlist);
  for (const [store, total] of to) {
    const activity = combine(total, from?.get(store) ?? noActivity(), -1);
    groups.change(store.memory.group, (sum) => combine(sum, activity));
    memories.change(store.memory.name, (sum) => combine(sum, activity));
    scopePj[scopes.get(store.memory) ?? 0] += activity.energyPj;
    parts.ramPj += activity.energyPj;
  }

  const blocks = new Tally(() => 0);
  for (const [scope, name] of blockNames(netlist, blockDepth).entries()) {
    blocks.change(name, (sum) => sum + scopePj[scope]);
  }
  return {
    totalPj: parts.logicPj + parts.registersPj + parts.clockPj + parts.ramPj,
    ...parts,
    leakagePj: 0,
    byBlockPj: Object.fromEntries(blocks),
    ramByGroup: Object.fromEntries(groups),
    ramByMemory: Object.fromEntries(memories),
  };
}

/** Cell area, without wiring. A memory counts once, with all its ports. */
export function measureArea(netlist: Netlist, technology: Technology = defaultTechnology(), blockDepth = 1): Area {
  const names = blockNames(netlist, blockDepth);
  const blocks = new Map(names.map((name) => [name, { areaUm2: 0, transistors: 0, gates: 0 }]));
  const total = { areaUm2: 0, transistors: 0, gates: 0 };
  const blockOf = names.map((name) => blocks.get(name) as Size);
  const addTo = (size: Size, { areaUm2, transistors }: Omit<Size, 'gates'>, gates: number) => {
    size.areaUm2 += areaUm2;
    size.transistors += transistors;
    size.gates += gates;
  };
  const add = (scope: ScopeId, size: Omit<Size, 'gates'>, gates: number) => {
    addTo(total, size, gates);
    addTo(blockOf[scope], size, gates);
  };

  const unknownCells = sizeGates(netlist, technology, (gate, size) => add(netlist.scopeOf[gate], size, 1));
  for (const macro of netlist.macros) if (macro.kind === 'mutex') add(macro.scope, technology.mutex, 0);
  const logicUm2 = total.areaUm2;
  const groups = new Tally(() => 0);
  for (const [memory, scope] of memoryScopes(netlist)) {
    const shape = shapeWithPorts(memory, netlist.macros);
    const areaUm2 = ramAreaUm2(technology, shape);
    add(scope, { areaUm2, transistors: ramTransistors(technology, shape) }, 0);
    groups.change(memory.group, (sum) => sum + areaUm2);
  }
  return {
    ...total,
    logicUm2,
    ramUm2: total.areaUm2 - logicUm2,
    byBlock: Object.fromEntries(blocks),
    ramByGroupUm2: Object.fromEntries(groups),
    unknownCells,
  };
}
