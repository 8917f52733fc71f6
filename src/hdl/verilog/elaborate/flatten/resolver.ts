import type { Net } from '../../../../netlist/netlist.ts';
import type { PassPlan } from '../../../processes/nets/plan.ts';
import type { Strengths } from '../../../processes/nets/strengths.ts';
import type { Link, NetTrait } from '../model/body.ts';

/** A transistor or a three-state driver, in one instance. */
export interface SwitchInstance {
  readonly strengths: Strengths;
  /** Whether it can ever pull towards `level`. */
  canPull(level: number): boolean;
  /** Places a net that is high while it does. With `data`, that stands in for whether its input is at the level. */
  pull(level: number, options?: { output?: Net; data?: Net }): Net;
  /** Only for a transistor: the net that it passes on. */
  readonly passedNet?: Net;
  /** It as the network can run it, unless gates must have its delays. */
  readonly pass?: Omit<PassPlan, 'to'>;
}

/** What works out the values of shared nets: gates with two states, and the process machine's network with four. */
export interface Resolver {
  addDriver(net: Net, source: Net, strengths?: Strengths): void;
  addTrait(net: Net, trait: Exclude<NetTrait, { kind: 'driver' }>): void;
  addSwitch(net: Net, driver: SwitchInstance): void;
  /** An end that is not shared is a constant. */
  addLink(ends: readonly Net[], enable: Net | undefined, link: Link): void;
  /** Call it last. */
  build(): void;
}
