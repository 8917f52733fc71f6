/// <reference types="node" preserve="true" />

export * from './check/index.ts';
export { koggeStoneAdd, koggeStoneSub } from './circuits/adders.ts';
export { type BloomOptions, bloomFalsePositiveRate, bloomFilter, bloomIndicesOf } from './circuits/bloom.ts';
export { crc32, crc32Advance, crc32Step } from './circuits/crc32.ts';
export { type HashName, type HashOptions, hashLogic, hashOf, withHash } from './circuits/hashes.ts';
export { type GeneratorParameters, IndexGenerator } from './circuits/igu/generator.ts';
export { buildCircuit, type Circuit, circuitStimulus, circuits } from './circuits/index.ts';
export { multiply, type Pipelining, withProduct } from './circuits/multiplier.ts';
export * from './debug/index.ts';
export * from './design/index.ts';
export { completion } from './design/ncl/completion.ts';
export { type Figure, hopCode, hopOfCode, type WriteToken } from './engines/engine.ts';
export { hopBitsOf } from './engines/shared/stored.ts';
export { exportVerilog, netlistToVerilog, recordScript, type Script, writeFiles } from './export/index.ts';
export { type LoadedDesign, type LoadOptions, loadDesign } from './hdl/load.ts';
export { sdfPieces } from './hdl/sdf/write.ts';
export { readVerilog } from './hdl/verilog/index.ts';
export { type ActivitySimulation, simulateActivity } from './levels/activity.ts';
export { type ModuleSimulation, simulateModules } from './levels/module/index.ts';
export { lookupScript } from './lookup/bench-script.ts';
export {
  type ConformanceCase,
  type ConformanceOptions,
  type ConformanceOutcome,
  checkConformance,
  conformanceCases,
} from './lookup/conformance/cases.ts';
export {
  type CompiledTable,
  compileLogicalTables,
  compileTable,
  type Engine,
  engines,
  type Level,
  LookupJob,
  type LookupOptions,
  type LookupResult,
  type LookupSummary,
  rankStrides,
  runLookups,
  UNANSWERED,
} from './lookup/index.ts';
export { type GateOptions, NetlistBuilder } from './netlist/builder.ts';
export { type Cell, defineCell } from './netlist/cell.ts';
export type { Bus, Net, Netlist } from './netlist/netlist.ts';
export type { Optimization } from './netlist/optimization.ts';
export {
  type Plot,
  type Provenance,
  plotToSvg,
  type Report,
  recordWavefronts,
  runReport,
  settingsOf,
  writeReport,
} from './report/index.ts';
export {
  applyUpdates,
  describeTable,
  foldHops,
  formatAddress,
  formatPrefix,
  generateTable,
  generateTraffic,
  generateUpdates,
  NO_ROUTE,
  Oracle,
  type Prefix,
  parseAddress,
  parsePrefix,
  parseTable,
  type ReadTableOptions,
  type Route,
  type RoutingTable,
  readAddresses,
  readTable,
  readUpdates,
  sampleTable,
  tableOf,
  type Update,
  writeTable,
} from './routes/index.ts';
export {
  type FeedOptions,
  type FeedResult,
  type Finding,
  loadTechnology,
  type Simulation,
  type SimulationOptions,
  simulate,
  staticTiming,
  type Technology,
  type Token,
} from './sim/index.ts';
export type { PathStep } from './sim/timing/arrivals.ts';
export { reportTiming, type TimingReport } from './sim/timing/report.ts';
export { type Characterization, type CharacterizeOptions, characterize } from './spice/characterize.ts';
export { exportSpice, type SpiceExport, type SpiceOptions } from './spice/export/export.ts';
export { runStudy, type StudyOptions } from './studies/index.ts';
export { type Diagnostic, formatDiagnostic, InputError } from './support/diagnostic.ts';
export type { Parameter, Parameters, ParameterValues } from './support/parameters.ts';
export type { Random } from './support/random.ts';
export { type Execution, resumeSweep, type SweepOptions, type SweepResult, sweep } from './sweep/index.ts';
export { type SynthesisOptions, type SynthesizedDesign, synthesize } from './synth/index.ts';
export type { Workload as EngineWorkload } from './target/engine.ts';
export { loadEngine, resolveTarget, type TargetOptions } from './target/resolve.ts';
export type { BuildOptions, BuiltTarget, Stimulus, StimulusOptions, Target, TargetKind } from './target/target.ts';
export { tokensFor } from './target/tokens.ts';
export {
  type CompareOptions,
  type Comparison,
  compareTraces,
  type Trace,
  type TraceOptions,
  writeVcd,
} from './traces/index.ts';
export { type Recording, recordRun, type ViewOptions, viewCheck, viewPage, viewSchematic } from './view/index.ts';
