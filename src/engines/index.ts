export { rankStrides } from './banked-multibit-trie/strides.ts';
export { UNANSWERED } from './driver.ts';
export type { CompiledTable, Engine } from './engine.ts';
export { LEVELS, type Level, type Rig, rigFor } from './levels.ts';
export { compileTable, LookupJob, type LookupResult, type TokenSimulator } from './lookup.ts';
export { engines, findEngine } from './registry.ts';
export { type LookupOptions, runLookups } from './run.ts';
export { compileLogicalTables } from './st-nse-crossbar-trie/index.ts';
export { type LookupSummary, summarizeLookups } from './summary.ts';
