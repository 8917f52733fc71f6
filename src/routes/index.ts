export { parseAddresses, readAddresses } from './addresses.ts';
export { hopLabel, tableOf } from './builder.ts';
export { ROUTE_FORMATS, type RouteFormat } from './formats/detect.ts';
export type { InputOptions } from './formats/input.ts';
export { type GenerateOptions, generateTable } from './generate.ts';
export { Oracle } from './oracle.ts';
export { LABEL_KINDS, type PeerCount } from './peers.ts';
export {
  comparePrefixes,
  covers,
  familyName,
  formatAddress,
  formatPrefix,
  lastAddress,
  parseAddress,
  parsePrefix,
  prefixBits,
  prefixOf,
} from './prefix.ts';
export { PrefixList } from './prefix-list.ts';
export {
  parseTable,
  parseUpdates,
  type ReadTableOptions,
  type ReadUpdatesOptions,
  readTable,
  readTableFile,
  readUpdates,
  type TableFile,
} from './read.ts';
export { describeTable, sampleTable, sampleTables, type TableShape } from './shape.ts';
export { NO_ROUTE, type Prefix, type Route, type RoutingTable, type Update } from './table.ts';
export { generateTraffic, TRAFFIC_KINDS, type TrafficKind, type TrafficOptions } from './traffic.ts';
export { applyUpdates, generateUpdates, type UpdateList, type UpdateOptions } from './updates.ts';
export { OUTPUT_FORMATS, type OutputFormat, writeAddresses, writeTable, writeUpdates } from './write.ts';
