import type { Command } from 'commander';
import { engines, findEngine, LookupJob } from '../../lookup/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import { type ParameterValues, resolveParameters } from '../../support/parameters.ts';
import {
  addTableFlags,
  addTrafficFlags,
  addUpdateFlags,
  type LoadedTable,
  loadTable,
  loadTraffic,
  loadUpdates,
  type TableFlags,
  type TrafficFlags,
  type UpdateFlags,
} from './routes.ts';
import type { SharedFlags } from './shared.ts';

export interface EngineFlags extends TableFlags, TrafficFlags, UpdateFlags, Pick<SharedFlags, 'param'> {
  bloom?: string;
  nullColumn?: boolean;
}

/** The flags that say what an engine holds and what goes through it. `--param` is among the shared flags. */
export function addEngineFlags(command: Command): Command {
  command
    .option('--bloom <kind>', 'Bloom filters: none, monolithic, pipelined or targeted')
    .option('--null-column', 'give the prefix RAM a Null-storage column');
  return addUpdateFlags(addTrafficFlags(addTableFlags(command)));
}

export function engineParameters({ param, bloom, nullColumn }: EngineFlags): Partial<ParameterValues> {
  const named = { bloom, 'null-column': nullColumn };
  for (const [name, value] of Object.entries(named)) {
    if (value === undefined || param?.[name] === undefined) continue;
    throw new InputError(`cannot use both --${name} and --param ${name}`, { remedy: 'leave one out' });
  }
  return { ...named, ...param };
}

async function refuseCircuit(name: string): Promise<void> {
  const { circuits } = await import('../../circuits/index.ts');
  if (!circuits.some((circuit) => circuit.name === name)) return;
  throw new InputError(`cannot look addresses up in ${name} because it is a circuit, not an engine`, {
    remedy: `use nclsim run ${name}`,
  });
}

/** Reads the table, traffic and updates that the flags name, and compiles them into an engine. */
export async function loadJob(name: string, flags: EngineFlags): Promise<{ job: LookupJob; loaded: LoadedTable }> {
  if (!engines.some((engine) => engine.name === name)) await refuseCircuit(name);
  const engine = findEngine(name);
  // A mistyped parameter is refused before a large table is read.
  const parameters = resolveParameters(name, engine.parameters, engineParameters(flags));
  const loaded = await loadTable(flags);
  const addresses = await loadTraffic(flags, loaded.table);
  const { updates, hops } = await loadUpdates(flags, loaded.table);
  return { job: new LookupJob({ ...loaded.table, hops }, addresses, { engine, parameters, updates }), loaded };
}
