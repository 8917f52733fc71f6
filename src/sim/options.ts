import { DELAY_MODELS, type DelayModel } from '../kernel/index.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { unknownName } from '../support/suggest.ts';
import type { Conditions } from '../technology/delays.ts';
import { defaultTechnology, findCorner, type Technology } from '../technology/technology.ts';
import { checkAmount } from './feed/feed-options.ts';
import { analyzeTiming, type StaticTiming } from './timing/static.ts';

/** The gate-level kernels to choose from. All give the same results. */
export const KERNELS = ['auto', 'event', 'wavefront'] as const;
export type KernelChoice = (typeof KERNELS)[number] | 'wasm' | 'reference';

export interface SimulationOptions {
  /** 'fixed' by default. */
  delays?: DelayModel;
  /** 1 by default. */
  seed?: number;
  /** A corner of the technology, 'typical' by default. */
  corner?: string;
  technology?: Technology;
  /**
   * 'auto' by default: a feed takes the wavefront kernel where that applies, and else the event kernel. 'wavefront'
   * refuses where it cannot apply. 'wasm' is 'event', and 'reference' is a slow event kernel to test against.
   */
  kernel?: KernelChoice;
  /** The corner whose static timing sets a clocked circuit's period, and so its margin. 'slow' by default. */
  clockCorner?: string;
  /** By default from static timing at `clockCorner`, or longer if this run's delays can need it. */
  clockPeriodPs?: number;
}

export function resolveConditions(options: SimulationOptions = {}): Conditions {
  const { delays = 'fixed', seed = 1, technology = defaultTechnology() } = options;
  if (!DELAY_MODELS.includes(delays)) throw unknownName('delay model', delays, DELAY_MODELS);
  checkAmount('seed', seed);
  findCorner(technology, options.clockCorner);
  return { delays, seed, technology, corner: findCorner(technology, options.corner) };
}

export const DEFAULT_CLOCK_CORNER = 'slow';

/** Static timing of a clocked netlist: at `corner`, or else at `clockCorner`, or else at the slow one. */
export function staticTiming(netlist: Netlist, options: SimulationOptions = {}): StaticTiming {
  const corner = options.corner ?? options.clockCorner ?? DEFAULT_CLOCK_CORNER;
  return analyzeTiming(netlist, resolveConditions({ ...options, corner }));
}
