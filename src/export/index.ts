export { type ExportOptions, exportVerilog, type Files, libraryFiles, netlistToVerilog, writeFiles } from './export.ts';
export { recordScript, type Script } from './script.ts';
