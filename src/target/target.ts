import type { Design, Style, StyleOptions } from '../design/index.ts';
import type { LoadedDesign } from '../hdl/load.ts';
import type { LookupJob } from '../lookup/job.ts';
import type { Netlist } from '../netlist/netlist.ts';
import type { TokensByPort } from '../sim/tokens/vectors.ts';
import type { Parameters, ParameterValues } from '../support/parameters.ts';

export type TargetKind = 'circuit' | 'engine' | 'module' | 'verilog' | 'rules';

/** Something to simulate: a built-in circuit, an engine with its table, a user's module or a user's HDL files. */
export interface Target {
  readonly kind: TargetKind;
  /** What it was called: a built-in name, or its first file. */
  readonly name: string;
  /** A user's module and what that imports. HDL files are known only once they are built. */
  readonly files?: readonly string[];
  /** The parameters that are known without building it. A Verilog module's are not. */
  readonly parameters: Parameters;
  /** Whether it may have others, which only building it can tell. */
  readonly takesOtherParameters?: boolean;
  /** The styles that it can be built in. */
  readonly styles: readonly Style[];
  build(options?: BuildOptions): Promise<BuiltTarget>;
}

export interface BuildOptions extends StyleOptions {
  parameters?: Partial<ParameterValues>;
}

export interface StimulusOptions {
  /** Tokens for each input port. An engine has as many as its workload. */
  count: number;
  seed?: number;
}

export interface Stimulus {
  tokens: TokensByPort;
  /** The most tokens that may be inside at once, for a ring that more would jam. */
  maxInFlight?: number;
}

/** A target's gates, in one style and with one set of parameters. */
export interface BuiltTarget extends LoadedDesign {
  /** Its own tokens, where random words would not show it at work. */
  stimulus?(options: StimulusOptions): Stimulus | undefined;
  /** An engine's lookups, and the oracle's answers to them. */
  job?: LookupJob;
  /** The value of each declared parameter, and of any other that was given. */
  parameters?: ParameterValues;
  /** The design of an engine or a module as these gates have it, with any registers that `optimize` added. */
  design?: Design;
}

/** Gates that no HDL describes, and so have no bench and no ports outside their channels. */
export const plainGates = (netlist: Netlist, files: readonly string[] = []): BuiltTarget => ({
  netlist,
  topPorts: [],
  loosePorts: [],
  files: [...files],
});
