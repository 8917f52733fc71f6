import type { RoutingTable } from '../routes/index.ts';
import type { AsyncFeedOptions } from '../sim/index.ts';
import { unknownName } from '../support/suggest.ts';
import { type CompileOptions, LookupJob, type LookupResult } from './job.ts';
import { LEVELS, type LevelOptions, rigFor } from './rig.ts';
import { type LookupSummary, summarizeLookups } from './summary.ts';

export interface LookupOptions extends CompileOptions, LevelOptions {
  feed?: AsyncFeedOptions;
}

/** Compiles a table into an engine, looks the addresses up, and checks every answer against the oracle. */
export async function runLookups(
  table: RoutingTable,
  addresses: readonly bigint[],
  options: LookupOptions = {},
): Promise<LookupResult & { summary: LookupSummary }> {
  if (options.level && !LEVELS.includes(options.level)) throw unknownName('level', options.level, LEVELS);
  const job = new LookupJob(table, addresses, options);
  const { simulator, area, optimization } = await rigFor(job, options);
  const result = simulator ? await job.run(simulator, options.feed) : job.runModel();
  return { ...result, summary: { ...summarizeLookups(job, result, area), ...(optimization && { optimization }) } };
}
