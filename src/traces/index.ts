export { type CompareOptions, type Comparison, compareTraces } from './compare/compare.ts';
export { type Trace, type TraceOptions, writeVcd } from './write/writer.ts';
