export { type CheckOptions, type CheckReport, checkNetlist, type Effort } from './check.ts';
export { type CriticalCycle, criticalCycle } from './cycle.ts';
export type { CheckFinding, CheckKind } from './findings/finding.ts';
export { type ForkReport, skewForks } from './forks.ts';
export { replayScript, writeWitness } from './runs/replay.ts';
