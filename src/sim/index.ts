export type { SupplyCurrent } from './current.ts';
export type { AsyncFeedOptions, FeedOptions, FeedProgress, FeedResult, TokenEvent } from './feed-options.ts';
export type { Finding, FindingKind } from './findings.ts';
export { type Area, type Energy, measureArea } from './measure.ts';
export { type SimulationOptions, staticTiming } from './options.ts';
export { type AccessCost, type RamShape, ramAreaUm2, ramReadCost, ramWriteCost } from './ram-cost.ts';
export type { RamActivity } from './ram-store.ts';
export { Simulation, simulate } from './simulation.ts';
export { type Summary, summarize, type Timing } from './statistics.ts';
export {
  type Corner,
  cellFigures,
  defaultTechnology,
  findCorner,
  loadTechnology,
  type Technology,
} from './technology.ts';
export type { StaticTiming } from './timing.ts';
export { fieldsOf, PLACEHOLDER_FIELD, type Token, type TokenInput, type Tokens } from './tokens.ts';
