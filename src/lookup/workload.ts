import type { Design } from '../design/index.ts';
import { WORKLOAD_SEED } from '../design/optimize/goal.ts';
import type { CompiledTable } from '../engines/engine.ts';
import { generateTraffic, type RoutingTable } from '../routes/index.ts';
import { range } from '../support/lists.ts';
import { driveOf } from './driver.ts';

/** An engine's design, with lookups for the optimiser. They depend on the table alone, so every run gets one circuit. */
export function withLookups(design: Design, table: RoutingTable, compiled: CompiledTable): Design {
  const { maxInFlight, watchdogTransitions } = compiled;
  const workload = (count: number) => {
    const kind = table.routes.length > 0 ? 'prefix' : 'uniform';
    const addresses = generateTraffic(table, { count, seed: WORKLOAD_SEED, kind });
    const steps = range(count).map((lookup) => ({ lookup }));
    const { tokens, options } = driveOf(design, steps, addresses, maxInFlight);
    return { ...options, tokens, watchdogTransitions };
  };
  return { ...design, workload };
}
