import { DELAY_MODELS, type DelayModel, type KernelKind } from '../kernel/index.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { unknownName } from '../support/suggest.ts';
import type { Conditions } from '../technology/delays.ts';
import { defaultTechnology, findCorner, type Technology } from '../technology/technology.ts';
import { checkAmount } from './feed/feed-options.ts';
import { analyzeTiming, type StaticTiming } from './timing/static.ts';

export interface SimulationOptions {
  /** 'fixed' by default. */
  delays?: DelayModel;
  /** 1 by default. */
  seed?: number;
  /** A corner of the technology, 'typical' by default. */
  corner?: string;
  technology?: Technology;
  kernel?: KernelKind;
  /** By default from static timing at the slow corner, or longer if this run's delays can need it. */
  clockPeriodPs?: number;
}

export function resolveConditions(options: SimulationOptions = {}): Conditions {
  const { delays = 'fixed', seed = 1, technology = defaultTechnology() } = options;
  if (!DELAY_MODELS.includes(delays)) throw unknownName('delay model', delays, DELAY_MODELS);
  checkAmount('seed', seed);
  return { delays, seed, technology, corner: findCorner(technology, options.corner) };
}

/** Static timing of a clocked netlist, at the slow corner unless another is given. */
export function staticTiming(netlist: Netlist, options: SimulationOptions = {}): StaticTiming {
  return analyzeTiming(netlist, resolveConditions({ ...options, corner: options.corner ?? 'slow' }));
}
