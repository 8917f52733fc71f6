import type { Delay, Path } from './body.ts';

/** A `specify` path of one instance. Its delays may be changed. */
export interface PathTiming {
  /** Bits of ports, such as `A` or `D[3]`. */
  readonly from: string;
  readonly to: string;
  /** The path as written, with its edge and condition. */
  readonly syntax: Path['syntax'];
  risePs: number;
  fallPs: number;
}

/** What can be changed about the timing of one module instance before it becomes gates. */
export interface InstanceTiming {
  /** Names from the top down, with the top's own. */
  readonly path: readonly string[];
  readonly moduleName: string;
  readonly paths: readonly PathTiming[];
  /** Delays the wire into one bit of an input port, such as `A` or `D[3]`. False if there is no such bit. */
  delayInput(bit: string, risePs: number, fallPs: number): boolean;
}

/** Called once for each module instance, parents first. */
export type Annotate = (instance: InstanceTiming) => void;

/** The outcome for one instance, in ticks. */
export interface Annotation {
  pathDelays: Map<Path, Delay>;
  /** By place in `portBits`. */
  inputDelays: Map<number, Delay>;
}
