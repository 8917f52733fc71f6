export { parseAddresses, readAddresses } from './addresses.ts';
export { hopLabel, tableOf } from './builder.ts';
export { ROUTE_FORMATS, type RouteFormat } from './formats/detect.ts';
export type { InputOptions } from './formats/input.ts';
export { generateTable } from './generate.ts';
export { foldHops } from './hops.ts';
export { Oracle } from './oracle.ts';
export { LABEL_KINDS, type PeerCount } from './peers.ts';
export {
  comparePrefixes,
  familyName,
  formatAddress,
  formatPrefix,
  lastAddress,
  parseAddress,
  parsePrefix,
  prefixOf,
} from './prefix.ts';
export { parseTable, parseUpdates, type ReadTableOptions, readTable, readUpdates, type TableFile } from './read.ts';
export { describeTable, sampleTable, sampleTables } from './shape.ts';
export { NO_ROUTE, type Prefix, type Route, type RoutingTable, type Update } from './table.ts';
export { generateTraffic, TRAFFIC_KINDS, type TrafficKind } from './traffic.ts';
export { applyUpdates, generateUpdates, type UpdateList } from './updates.ts';
export { OUTPUT_FORMATS, type OutputFormat, writeAddresses, writeTable, writeUpdates } from './write.ts';
