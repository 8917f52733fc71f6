import type { Place } from '../support/diagnostic.ts';
import type { Cell } from './cell.ts';
import type { Channel, ClockedChannel, Control, Ports } from './channels.ts';
import type { Macro } from './macros.ts';
import type { Bus, Net, Scope, ScopeId, Signal } from './nets.ts';
import type { Optimization } from './optimization.ts';
import type { GatePaths } from './paths.ts';
import type { Wire } from './wires.ts';

export type { Bus, Channel, ClockedChannel, Net, Ports, Scope, ScopeId, Signal };

/** A gate of production rules can be pulled up and down at once. `cell` gives 1 for the `inputs` at which it is. */
export interface Fight {
  readonly gate: Net;
  readonly cell: Cell;
  readonly inputs: readonly Net[];
}

/** In `cellOf`: no gate drives the net. A port, a macro or a process may. */
export const NO_CELL = -1;
/** In `riseTicks` and `fallTicks`: the technology gives the delay. */
export const TECHNOLOGY_DELAY = -1;

/** A flat circuit. Every array that is not otherwise described has one entry for each net. */
export interface Netlist {
  readonly name: string;
  readonly netCount: number;
  readonly gateCount: number;
  /** The length of a tick in femtoseconds: 1000 unless imported Verilog has another precision. */
  readonly tickFs: number;
  /** The distinct cells. */
  readonly cells: readonly Cell[];
  readonly cellOf: Int32Array;
  /** Gate g reads the nets `pins[pinStart[g]]` up to but not including `pins[pinStart[g + 1]]`. */
  readonly pinStart: Int32Array;
  readonly pins: Int32Array;
  /** A gate's state at time 0, or the level of a net without a gate. */
  readonly initial: Uint8Array;
  /** Only a netlist with four states has this: each net's value at time 0, which takes the place of `initial`. */
  readonly powerUp?: Uint8Array;
  /** 1 for the nets of VHDL's gates. Their x is 'U' and their z is 'X', so a trace shows both as x. */
  readonly zIsX?: Uint8Array;
  /** With two states: the gates whose `initial` state their source declares. Only a netlist made for checks lists them. */
  readonly declaredStarts?: readonly Net[];
  readonly riseTicks: Float64Array;
  readonly fallTicks: Float64Array;
  /** 1 for a gate that no delay model varies, such as a buffer of a balanced clock tree. */
  readonly steady: Uint8Array;
  readonly scopes: readonly Scope[];
  /** The scope of the net's gate, or else of the net. */
  readonly scopeOf: Int32Array;
  /** Instance names and source lines, for the gates that have them. */
  readonly instanceNames: readonly (string | undefined)[];
  readonly places: readonly (Place | undefined)[];
  readonly signals: readonly Signal[];
  /** Every known dual-rail bus, those of channels and ports included. */
  readonly buses: readonly Bus[];
  /** Every known NCL channel, the ports included, upstream first. */
  readonly channels: readonly Channel[];
  readonly macros: readonly Macro[];
  /** Gates with a delay for each input. Their own delays are the longest of those. */
  readonly paths?: readonly GatePaths[];
  /** Whether gates that were written with no delay have been given the technology's. */
  readonly hasStandInDelays?: boolean;
  /** The routed nets, which a library's cells drive and read. */
  readonly wires?: ReadonlyMap<Net, Wire>;
  readonly fights?: readonly Fight[];
  /** Gates whose author allows them to lose their inputs before they switch. */
  readonly mayGlitch?: ReadonlySet<Net>;
  /** Inverters and buffers that their author takes to be part of the gates that read them. */
  readonly bubbles?: ReadonlySet<Net>;
  readonly ports?: Ports;
  /** What `optimize: 'throughput'` did to the design that these gates were built from. */
  readonly optimization?: Optimization;
  /** `resetsOf` lists it with the others. */
  readonly reset?: Control & { readonly others?: readonly Control[] };
}

export function inputsOf(netlist: Netlist, gate: Net): Int32Array {
  return netlist.pins.subarray(netlist.pinStart[gate], netlist.pinStart[gate + 1]);
}

export function cellAt(netlist: Netlist, net: Net): Cell | undefined {
  return netlist.cellOf[net] === NO_CELL ? undefined : netlist.cells[netlist.cellOf[net]];
}
