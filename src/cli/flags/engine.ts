import type { Command } from 'commander';
import type { Engine } from '../../engines/engine.ts';
import { engines } from '../../engines/registry.ts';
import { foldHops, foldUpdates } from '../../routes/hops.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { ParameterValues } from '../../support/parameters.ts';
import type { Workload } from '../../target/engine.ts';
import { isModule, loadEngine } from '../../target/resolve.ts';
import {
  addTableFlags,
  addTrafficFlags,
  addUpdateFlags,
  type LoadedTable,
  loadTable,
  loadTraffic,
  loadUpdates,
  routeInputs,
  type TableFlags,
  type TrafficFlags,
  type UpdateFlags,
} from './routes.ts';
import type { SharedFlags } from './shared.ts';
import type { EngineArguments } from './target.ts';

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

/** The engine that `--engine` names. */
export async function namedEngine(name: string): Promise<Engine> {
  if (!isModule(name) && !engines.some((engine) => engine.name === name)) await refuseCircuit(name);
  return loadEngine(name);
}

/** For a command whose argument may name an engine as well. */
export const addEngineOption = (command: Command): Command =>
  command.option('--engine <name|file>', 'a built-in engine or a module that exports one, in place of the argument');

/** A command's arguments, or in their place the engine that `--engine` names. */
export async function wordsOrEngine(words: string[], engine: string | undefined): Promise<string[]> {
  if (engine === undefined) return words;
  if (words.length > 0) throw new InputError(`cannot use --engine with ${words[0]}`, { remedy: 'leave one out' });
  await namedEngine(engine);
  return [engine];
}

/** Reads the table, traffic and updates that the flags name. */
export async function loadWorkload(flags: EngineFlags, defaultLookups?: number): Promise<Workload & LoadedTable> {
  // Updates name the table's own labels, so both are folded together.
  const loaded = await loadTable({ ...flags, hops: undefined });
  const addresses = await loadTraffic(flags, loaded.table, defaultLookups);
  const { updates, hops } = await loadUpdates(flags, loaded.table);
  const files = routeInputs(flags).filter((path) => path !== undefined);
  const workload = { ...loaded, table: { ...loaded.table, hops }, addresses, updates, files };
  if (flags.hops === undefined) return workload;
  return {
    ...workload,
    table: foldHops(workload.table, flags.hops),
    updates: foldUpdates({ updates, hops }, flags.hops).updates,
  };
}

/** Lets `loadTarget` take an engine, with the table that the flags name. */
export function engineArguments(flags: EngineFlags, defaultLookups?: number): EngineArguments {
  return {
    addFlags: addEngineFlags,
    parameters: () => engineParameters(flags),
    workload: () => loadWorkload(flags, defaultLookups),
  };
}
