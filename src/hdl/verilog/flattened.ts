import type { Netlist } from '../../netlist/netlist.ts';
import type { TopPort } from '../ports/index.ts';
import type { ProcessDesign } from '../processes/bench.ts';
import type { SdfAnnotator } from '../sdf/index.ts';
import type { Flattener } from './elaborate/flatten/flatten.ts';
import type { Body } from './elaborate/model/body.ts';

/** A design as gates, with what the interpreter needs to run the rest. */
export interface Flattened {
  top: Body;
  flattener: Flattener;
  netlist: Netlist;
  /** The length of a tick as a power of ten of a femtosecond. */
  tick: number;
  sdf?: SdfAnnotator;
  sdfCalls: ProcessDesign['sdfCalls'];
  topPorts: TopPort[];
  loosePorts: TopPort[];
}
