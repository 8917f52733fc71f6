import type { DelayPlan } from '../../../kernel/kernel.ts';
import type { WasmKernel } from '../../../kernel/wasm.ts';
import type { Netlist } from '../../../netlist/netlist.ts';
import type { Macros } from '../../models/macros.ts';

/** What the wavefront kernel needs of a simulation. Nothing in it is under way, except perhaps the release of reset. */
export interface Player {
  readonly netlist: Netlist;
  readonly kernel: WasmKernel;
  readonly delayPlan: DelayPlan;
  readonly energyFj: Float32Array;
  readonly macros: Macros;
  /** What the cells have drawn at rest by this time. */
  leakedPj(ticks: number): number;
}

/** How far a rehearsal has come. */
export interface Progress {
  sent: number;
  received: number;
  ticks: number;
}
