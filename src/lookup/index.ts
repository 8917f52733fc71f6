export { rankStrides } from '../engines/banked-multibit-trie/strides.ts';
export type { CompiledTable, Engine } from '../engines/engine.ts';
export { engines, findEngine } from '../engines/registry.ts';
export { compileLogicalTables } from '../engines/st-nse-crossbar-trie/index.ts';
export { UNANSWERED } from './driver.ts';
export { compileTable, LookupJob, type LookupResult, type TokenSimulator } from './job.ts';
export { LEVELS, type Level, type Rig, rigFor } from './rig.ts';
export { type LookupOptions, runLookups } from './run.ts';
export { type LookupSummary, summarizeLookups } from './summary.ts';
