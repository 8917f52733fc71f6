import type { Net } from '../../../netlist/netlist.ts';
import type { Position } from '../../sources.ts';
import type { Strengths, Wired } from './strengths.ts';

/** One of the things that drive a shared net. Whatever delay it has lies before the nets that it names. */
export type DriverPlan = { strengths: Strengths } & (
  | { kind: 'net'; net: Net }
  | { kind: 'constant'; level: number }
  /** A three-state driver whose delays gates must have: each of the nets is 1 while it drives that level. */
  | { kind: 'three-state'; low?: Net; high?: Net }
);

/** A net without a gate, whose value the network works out. */
export interface SharedNetPlan {
  net: Net;
  wired: Wired;
  drivers: DriverPlan[];
  /** The strength with which it keeps its value while nothing drives it. */
  charge?: number;
}

/** A transistor, which passes strengths on, or a three-state driver. `to` is a shared net, and so is `from` if it conducts both ways. */
export interface PassPlan {
  at: Position;
  from: Net;
  to: Net;
  isTwoWay: boolean;
  isResistive: boolean;
  /** Only for a three-state driver. An assignment passes a z on, and gives x whenever its enable is unknown. */
  driver?: { strengths: Strengths; inverts: boolean; isAssignment: boolean };
  /** Absent if it is always on. */
  enable?: { net: Net; activeLevel: number };
  /** To 0, to 1 and to z, in ticks. Only one that conducts one way has them. */
  ticks?: readonly [fall: number, rise: number, off: number];
}

/** The nets of a design that one gate cannot drive: those with several drivers, strengths or switches, and those that are forced. */
export interface NetworkPlan {
  nets: SharedNetPlan[];
  passes: PassPlan[];
}
