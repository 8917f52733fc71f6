import type { Netlist } from '../netlist/netlist.ts';
import { InputError } from '../support/diagnostic.ts';
import { type ClockedOptions, toClocked } from './clocked/to-clocked.ts';
import type { Design } from './graph.ts';
import { type NclOptions, toNcl } from './ncl/to-ncl.ts';

export type Style = 'ncl' | 'sync';

export interface StyleOptions extends ClockedOptions, NclOptions {
  style?: Style;
}

/** Refuses an option that belongs to the other style. */
export function checkStyleOptions({ style, completion, clockGating }: StyleOptions): void {
  if (style === 'sync' && completion !== undefined) {
    throw new InputError(`cannot use completion ${completion} because a clocked circuit detects none`, {
      remedy: 'use style ncl, or leave completion out',
    });
  }
  if (style !== 'sync' && clockGating) {
    throw new InputError('cannot gate the clock because an NCL circuit has none', {
      remedy: 'use style sync, or leave clock gating out',
    });
  }
}

/** Gates for a design in either style; NCL by default. */
export function toNetlist(design: Design, options: StyleOptions = {}): Netlist {
  checkStyleOptions(options);
  return options.style === 'sync' ? toClocked(design, options) : toNcl(design, options);
}
