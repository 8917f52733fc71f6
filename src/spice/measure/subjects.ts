// The cells to measure: ours, built from their tables, or a user's subcircuits with their Verilog.
import { loadDesign } from '../../hdl/load.ts';
import type { Cell } from '../../netlist/cell.ts';
import { cellAt, type Net } from '../../netlist/netlist.ts';
import type { Network } from '../cells/network.ts';
import { areaUm2, DEFAULT_LENGTH_NM } from '../cells/sizes.ts';
import { type Devices, networkOf, subcircuitLines } from '../cells/subcircuit.ts';
import { countTransistors, type Definitions, linesOf, type Subcircuit, withCallees } from '../read/definitions.ts';
import { globalRails, matchPins, type RailNames, railOf, SUPPLY_NODE } from '../read/pins.ts';
import { shortestGateNm } from '../read/process.ts';
import type { Plan } from './arcs.ts';
import { type Behaviour, behaviourOfCell, behaviourOfNetlist, Unfit } from './behaviour.ts';
import { inputNode, outputNode } from './experiment.ts';
import type { Subject } from './measure-cell.ts';
import { withLastingStates } from './tour.ts';

/** How thoroughly built cells are measured. A user's always get the most. */
export const EFFORTS = ['quick', 'normal', 'thorough'] as const;
export type Effort = (typeof EFFORTS)[number];

const THOROUGH: Plan = { swept: 'all', mostArcs: 32, mostQuiet: 64, leakageStates: 8 };
/** Up to this many inputs, every arc outside reset is measured at any effort. */
const FEW_INPUTS = 5;

function planFor({ pins }: Cell, { isBuffered }: Network, effort: Effort): Plan {
  if (effort === 'thorough') return THOROUGH;
  const isNarrow = pins.length <= FEW_INPUTS;
  const common = { mostArcs: isNarrow ? 8 : 3, resetPin: pins.includes('rst') ? pins.indexOf('rst') : undefined };
  // Where inputs drive the output's own stage, slew and load act together, and a row and a column do not suffice.
  const swept = isNarrow && !isBuffered ? 'all' : effort === 'quick' ? 'output-edges' : 'input-edges';
  if (effort === 'quick') return { ...common, swept, mostQuiet: 2, leakageStates: 3 };
  return { ...common, swept, mostQuiet: isNarrow ? 16 : 4, leakageStates: THOROUGH.leakageStates };
}

/** One of our cells, built from its table. */
export function builtSubject(cell: Cell, devices: Devices, effort: Effort): Subject {
  const network = networkOf(cell);
  const subcircuit = cell.name.replace(/\W/g, '_');
  return {
    behaviour: behaviourOfCell(cell),
    subcircuit,
    lines: subcircuitLines(subcircuit, network, devices),
    nodes: [outputNode(0), ...cell.pins.map((_, pin) => inputNode(pin)), SUPPLY_NODE, '0'],
    plan: planFor(cell, network, effort),
    transistors: network.transistors.length,
    areaUm2: areaUm2(network.transistors.length, devices.lengthNm),
  };
}

export interface UserCellOptions extends RailNames {
  /** For the estimate of area. By default that of the cell's shortest gate. */
  lengthNm?: number;
}

async function readBehaviour(name: string, verilog: readonly string[], options: UserCellOptions): Promise<Behaviour> {
  const { netlist, topPorts, bench } = await loadDesign(verilog, { top: name, gatesOnly: true });
  if (bench || netlist.macros.length > 0) {
    throw new Unfit(name, 'its Verilog is not all gates', 'use assignments, primitives or one simple always block');
  }
  const [inputs, outputs] = [new Map<string, Net>(), new Map<string, Net>()];
  const initial = netlist.initial.slice();
  for (const { name: port, direction, nets } of topPorts) {
    const rail = railOf(port, options);
    if (rail) initial[nets[0]] = Number(rail === SUPPLY_NODE);
    else if (nets.length === 1 && direction !== 'inout' && /^[a-z_]\w*$/i.test(port)) {
      (direction === 'input' ? inputs : outputs).set(port, nets[0]);
    } else {
      throw new Unfit(name, `of its port ${port}`, 'each must be an input or output of one bit, with a plain name');
    }
  }
  if (outputs.size === 0) throw new Unfit(name, 'it has no output');
  if ([...outputs.values()].some((net) => cellAt(netlist, net)?.name === 'switch')) {
    throw new Unfit(name, 'it has a three-state output');
  }
  return withLastingStates(behaviourOfNetlist({ ...netlist, name, initial }, inputs, outputs));
}

/** A user's subcircuit, with the Verilog module that is named `module`. */
export async function userSubject(
  subcircuit: Subcircuit,
  module: string,
  definitions: Definitions,
  verilog: readonly string[],
  options: UserCellOptions,
): Promise<Subject> {
  const used = withCallees(subcircuit, definitions);
  const behaviour = await readBehaviour(module, verilog, options);
  const ports = [
    ...behaviour.inputs.map((port, i) => [port, inputNode(i)] as const),
    ...behaviour.outputs.map((port, i) => [port, outputNode(i)] as const),
  ];
  const transistors = countTransistors(subcircuit, definitions);
  return {
    behaviour,
    subcircuit: subcircuit.name,
    lines: [...globalRails(used, options), ...used.flatMap(linesOf)],
    nodes: matchPins(subcircuit, new Map(ports), options),
    plan: THOROUGH,
    transistors,
    areaUm2: areaUm2(transistors, options.lengthNm ?? shortestGateNm(used, definitions) ?? DEFAULT_LENGTH_NM),
  };
}
