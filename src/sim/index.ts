export { type RamShape, ramAreaUm2, ramReadCost, ramWriteCost } from '../technology/ram-cost.ts';
export {
  cellFigures,
  defaultTechnology,
  findCorner,
  loadTechnology,
  type Technology,
} from '../technology/technology.ts';
export type { AsyncFeedOptions, FeedOptions, FeedResult } from './feed/feed-options.ts';
export type { Finding } from './findings.ts';
export type { SupplyCurrent } from './measure/current.ts';
export { type Area, measureArea } from './measure/measure.ts';
export { type Summary, summarize, type Timing } from './measure/statistics.ts';
export { type SimulationOptions, staticTiming } from './options.ts';
export { Simulation, simulate } from './simulation.ts';
export { fieldsOf, type Token, type TokenInput, type Tokens } from './tokens/tokens.ts';
