import type { NetlistBuilder } from '../../../../netlist/builder.ts';
import type { Net, ScopeId } from '../../../../netlist/netlist.ts';
import type { TopPort } from '../../../ports/top-port.ts';
import type { Bit, Data } from '../../../processes/expressions/data.ts';
import type { Network } from '../../../processes/nets/network.ts';
import type { World } from '../../../processes/system/call-site.ts';
import type { Position } from '../../../sources.ts';

/** One instance of a body, as it is stamped out. */
export interface Placing {
  /** Where its bits start among those of the whole design. */
  base: number;
  builder: NetlistBuilder;
  /** For each of the body's blocks. */
  scopes: readonly ScopeId[];
  netOf(bit: Bit): Net;
  /** Records a driver of a bit, and gives the net that it is to drive. */
  claim(bit: Bit, at: Position): Net;
}

/** What a body that another language has filled needs, beyond its gates and instances. */
export interface Guest {
  hasProcesses: boolean;
  /** The bits that its processes drive. */
  drivenBits: readonly Bit[];
  /** For the ports whose type says so, which rail each bit is. */
  rails: ReadonlyMap<Data, readonly number[]>;
  /** Names its signals and claims its nets. */
  place(placing: Placing): void;
  /** What it drives as a bench. */
  stimuli(base: number): TopPort[];
  start(base: number, world: World, network: Network): void;
}
