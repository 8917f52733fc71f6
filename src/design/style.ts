import type { Netlist } from '../netlist/netlist.ts';
import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import { type ClockedOptions as ClockedGateOptions, toClocked as placeClocked } from './clocked/to-clocked.ts';
import type { Design } from './graph.ts';
import { type NclGateOptions, placeNcl } from './ncl/to-ncl.ts';
import { OPTIMIZE_GOALS } from './optimize/goal.ts';
import { type Optimized, type OptimizeOptions, optimizeThroughput } from './optimize/optimize.ts';

export type Style = 'ncl' | 'sync';

export interface NclOptions extends NclGateOptions, OptimizeOptions {}
export interface ClockedOptions extends ClockedGateOptions, OptimizeOptions {}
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

/**
 * The design with the registers that `options.optimize` asks for, and its gates in `options.style`.
 *
 * @example
 * const { design: faster, netlist } = placeRegisters(mix, { optimize: 'throughput' });
 * console.log(netlist.optimization.limit);
 */
export function placeRegisters(design: Design, options: StyleOptions = {}): Optimized {
  const { optimize = 'none', backPressure } = options;
  const isClocked = options.style === 'sync';
  if (!OPTIMIZE_GOALS.includes(optimize)) throw unknownName('goal to optimize for', optimize, OPTIMIZE_GOALS);
  checkStyleOptions(options);
  const place = (each: Design) => (isClocked ? placeClocked(each, options) : placeNcl(each, options).netlist);
  if (optimize === 'none') return { design, netlist: place(design) };
  return optimizeThroughput(design, { isClocked, backPressure, place }, options);
}

/** Gates for a design in either style; NCL by default. */
export function toNetlist(design: Design, options: StyleOptions = {}): Netlist {
  return placeRegisters(design, options).netlist;
}

/** Threshold gates for a design. They work under any gate delays: every gate that switches is waited for. */
export function toNcl(design: Design, options: NclOptions = {}): Netlist {
  return toNetlist(design, { ...options, style: 'ncl', clockGating: undefined });
}

/** Boolean gates and flip-flops for a design, one cycle a register, with a balanced clock tree. */
export function toClocked(design: Design, options: ClockedOptions = {}): Netlist {
  return toNetlist(design, { ...options, style: 'sync', completion: undefined });
}
