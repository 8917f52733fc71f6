import type { Design } from '../design/index.ts';
import type { CompiledTable } from '../engines/engine.ts';
import { generateTraffic, type RoutingTable } from '../routes/index.ts';
import { range } from '../support/lists.ts';
import { driveOf } from './driver.ts';

/** Far from the seeds that runs use, so that a circuit is not judged on the lookups that it was fitted to. */
const SEED = 0x0b71;

/** An engine's design, with lookups for the optimiser. They depend on the table alone, so every run gets one circuit. */
export function withLookups(design: Design, table: RoutingTable, compiled: CompiledTable): Design {
  const { maxInFlight, watchdogTransitions } = compiled;
  const workload = (count: number) => {
    const kind = table.routes.length > 0 ? 'prefix' : 'uniform';
    const addresses = generateTraffic(table, { count, seed: SEED, kind });
    const steps = range(count).map((lookup) => ({ lookup }));
    const { tokens, options } = driveOf(design, steps, addresses, maxInFlight);
    return { ...options, tokens, watchdogTransitions };
  };
  return { ...design, workload };
}
