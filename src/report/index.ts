export * from './model.ts';
export { currentPlot, type RunDescription, runReport } from './run.ts';
export { recordWavefronts, type WavefrontOptions } from './wavefronts.ts';
export { checkReportFolder, plotToSvg, reportToJson, writeReport } from './write.ts';
