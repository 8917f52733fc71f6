import { structureOf } from '../../check/circuit/structure.ts';
import { netName, pathOf } from '../../netlist/names.ts';
import { cellAt, inputsOf, type Net, type Netlist, NO_CELL, type ScopeId } from '../../netlist/netlist.ts';
import { clockTree } from '../../sim/timing/clock-tree.ts';
import type { Role } from '../drawing/data.ts';

/** One box of the pipeline: a register with its completion, the logic of a stage, or the reset or clock tree. */
export interface Stage {
  name: string;
  kind: 'register' | 'logic' | 'control';
  gates: Net[];
  /** For a register, the gates that hold its data. */
  holders: Net[];
}

/** A scope with fewer gates than this is taken for a cell. */
const LEAST_IN_A_PART = 4;
/** A scope with more of the gates than this only wraps the design. */
const WRAPPER_SHARE = 0.9;

/** For each scope, the outermost one around it that is a part of the design, or 0. */
function partsOf({ scopes, scopeOf, cellOf, gateCount }: Netlist): ScopeId[] {
  const sizes = scopes.map(() => 0);
  for (const [net, cell] of cellOf.entries()) if (cell !== NO_CELL) sizes[scopeOf[net]]++;
  for (let scope = scopes.length - 1; scope > 0; scope--) sizes[scopes[scope].parent] += sizes[scope];
  const parts = [0];
  for (let scope = 1; scope < scopes.length; scope++) {
    const isPart = sizes[scope] >= LEAST_IN_A_PART && sizes[scope] <= WRAPPER_SHARE * gateCount;
    parts.push(parts[scopes[scope].parent] || (isPart ? scope : 0));
  }
  return parts;
}

/** Sorts the gates into stages. Scopes name them where there are some, and the wiring decides where there are none. */
export function stagesOf(netlist: Netlist, roles: readonly Role[]): Stage[] {
  const structure = structureOf(netlist);
  const parts = partsOf(netlist);
  const stages = new Map<string, Stage>();
  const stageOf = new Map<Net, Stage>();
  const put = (gate: Net, kind: Stage['kind'], name: string) => {
    const stage = stages.get(`${kind} ${name}`) ?? { name, kind, gates: [], holders: [] };
    stages.set(`${kind} ${name}`, stage);
    stageOf.set(gate, stage);
    stage.gates.push(gate);
    return stage;
  };
  const partName = (gate: Net) => pathOf(netlist, parts[netlist.scopeOf[gate]]);
  const unplaced = () => [...netlist.cellOf.keys()].filter((net) => cellAt(netlist, net) && !stageOf.has(net));
  const { isClock } = clockTree(netlist);

  for (const gate of unplaced()) if (roles[gate] === 'control') put(gate, 'control', isClock[gate] ? 'clock' : 'reset');
  for (const register of netlist.ports?.style === 'sync' ? [] : structure.registers) {
    const name = structure.nameOf(register);
    for (const gate of register.gates) if (!stageOf.has(gate)) put(gate, 'register', name).holders.push(gate);
  }
  for (const gate of unplaced()) {
    const cell = cellAt(netlist, gate);
    if (!cell || (cell.clockPin === undefined && cell.stateBits === 1)) continue;
    put(gate, 'register', partName(gate) || netName(netlist, gate).replace(/[[_]?\d+\]?$/, '')).holders.push(gate);
  }
  for (const gate of unplaced())
    if (structure.still[gate] && inputsOf(netlist, gate).length === 0) put(gate, 'control', 'constants');
  // Completion goes with the register of its part, or else with the one that it watches.
  const registerOfPart = new Map(
    [...stageOf].flatMap(([gate, stage]) => (stage.kind === 'register' ? [[partName(gate), stage.name]] : [])),
  );
  for (const gate of unplaced()) {
    const owner = [pathOf(netlist, netlist.scopes[netlist.scopeOf[gate]].parent), partName(gate)].find((name) =>
      stages.has(`register ${name}`),
    );
    const name = owner ?? (partName(gate) && registerOfPart.get(partName(gate)));
    if (roles[gate] === 'ack' && name) put(gate, 'register', name);
  }
  for (const [net, stage] of stageOf) {
    if (stage.kind !== 'register') continue;
    for (const gate of structure.readersOf(net)) {
      if (roles[gate] === 'ack' && !stageOf.has(gate)) put(gate, 'register', stage.name);
    }
  }
  for (const gate of unplaced()) if (partName(gate) && roles[gate] === 'data') put(gate, 'logic', partName(gate));
  // Other logic goes with the first stage that it feeds.
  for (const [net, stage] of stageOf) {
    for (const gate of inputsOf(netlist, net)) {
      if (stageOf.has(gate) || !cellAt(netlist, gate)) continue;
      if (roles[gate] === 'ack' || stage.kind === 'logic') put(gate, stage.kind, stage.name);
      else put(gate, 'logic', stage.name);
    }
  }
  for (const gate of unplaced()) {
    const watched = roles[gate] === 'ack' ? [...inputsOf(netlist, gate)].flatMap((net) => stageOf.get(net) ?? []) : [];
    put(gate, watched[0]?.kind ?? 'logic', watched[0]?.name ?? (partName(gate) || netlist.name));
  }
  return [...stages.values()];
}
