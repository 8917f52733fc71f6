import type { Netlist } from '../netlist/netlist.ts';
import { type ClockedOptions, toClocked } from './clocked/to-clocked.ts';
import type { Design } from './graph.ts';
import { toNcl } from './ncl/to-ncl.ts';

export type Style = 'ncl' | 'sync';

export interface StyleOptions extends ClockedOptions {
  style?: Style;
}

/** Gates for a design in either style; NCL by default. */
export function toNetlist(design: Design, options: StyleOptions = {}): Netlist {
  return options.style === 'sync' ? toClocked(design, options) : toNcl(design);
}
