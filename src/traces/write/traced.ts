import type { Kernel } from '../../kernel/kernel.ts';
import type { Netlist } from '../../netlist/netlist.ts';

/** What a trace follows. A simulation is one. */
export interface Traced {
  readonly netlist: Netlist;
  readonly kernel: Kernel;
}
