export * from './model.ts';
export { runReport } from './run.ts';
export { recordWavefronts } from './wavefronts.ts';
export { plotToSvg, writeReport } from './write.ts';
