export { type CheckOptions, type CheckReport, checkNetlist, type Effort } from './check.ts';
export { type CriticalCycle, criticalCycle } from './cycle.ts';
export { DebugConsole } from './debug/console.ts';
export { type Debugger, type DebugOptions, debug } from './debug/debugger.ts';
export type { CheckFinding, CheckKind } from './finding.ts';
export { type ForkReport, skewForks } from './forks.ts';
export { replayScript, writeWitness } from './replay.ts';
