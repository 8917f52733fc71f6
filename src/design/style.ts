import type { Netlist } from '../netlist/netlist.ts';
import { InputError } from '../support/diagnostic.ts';
import { type ClockedOptions, toClocked } from './clocked/to-clocked.ts';
import type { Design } from './graph.ts';
import { type NclOptions, toNcl } from './ncl/to-ncl.ts';

export type Style = 'ncl' | 'sync';

export interface StyleOptions extends ClockedOptions, NclOptions {
  style?: Style;
}

/** Gates for a design in either style; NCL by default. */
export function toNetlist(design: Design, options: StyleOptions = {}): Netlist {
  if (options.style !== 'sync') return toNcl(design, options);
  if (options.completion === undefined) return toClocked(design, options);
  throw new InputError(`cannot use completion ${options.completion} because a clocked circuit detects none`, {
    remedy: 'use style ncl, or leave completion out',
  });
}
