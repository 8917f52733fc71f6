export { type Assessment, againstDims, assess } from './assess.ts';
export type { RtlSource } from './sources.ts';
export { MAX_STAGES, type SynthesisOptions, type SynthesizedDesign, synthesize } from './synthesize.ts';
