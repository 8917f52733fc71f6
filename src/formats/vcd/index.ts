export { type CompareOptions, type Comparison, compareTraces } from './compare.ts';
export { type Trace, type TraceOptions, writeVcd } from './writer.ts';
