export * from './model.ts';
export { runReport } from './run.ts';
export { type Provenance, settingsOf } from './settings.ts';
export { recordWavefronts } from './wavefronts.ts';
export { plotToSvg, writeReport } from './write.ts';
