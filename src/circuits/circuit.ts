import type { Design, StyleOptions } from '../design/index.ts';
import type { Netlist } from '../netlist/netlist.ts';
import type { Token } from '../sim/index.ts';
import type { Parameters, ParameterValues } from '../support/parameters.ts';
import type { Random } from '../support/random.ts';

/** A built-in circuit, as `nclsim run NAME` finds it. */
export interface Circuit<P extends ParameterValues = ParameterValues> {
  readonly name: string;
  readonly about: string;
  readonly parameters: Parameters<P>;
  /** What either back end builds. A circuit without one has no clocked form. */
  design?(parameters: P): Design;
  /** NCL gates placed one by one, which stand in for what `toNcl` would make of the design. */
  place?(parameters: P, options: StyleOptions): Netlist;
  /** Endless tokens that show the circuit at work, where random words would not. */
  stimulus?(parameters: P, random: Random): Iterable<Token>;
}
