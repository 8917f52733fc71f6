import { InputError } from '../../support/diagnostic.ts';

export const OPTIMIZE_GOALS = ['none', 'throughput'] as const;
export type OptimizeGoal = (typeof OPTIMIZE_GOALS)[number];

/** Draws the tokens of trials. It is far from the seeds of runs, so that no circuit is judged on what it was fitted to. */
export const WORKLOAD_SEED = 2929;

/** For something that is given as gates, and so has no design in which to place registers. */
export const cannotOptimize = (name: string): InputError =>
  new InputError(`cannot optimize ${name} because its gates are already placed`, {
    remedy: '--optimize is for designs, engines and synth; leave it out',
  });
