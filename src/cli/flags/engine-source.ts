import { existsSync } from 'node:fs';
import { Command } from 'commander';
import { circuits } from '../../circuits/index.ts';
import { toNetlist } from '../../design/index.ts';
import type { LoadOptions } from '../../hdl/load.ts';
import { lookupScript } from '../../lookup/bench-script.ts';
import { engines } from '../../lookup/index.ts';
import type { Tokens } from '../../sim/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import { unknownName } from '../../support/suggest.ts';
import { addEngineFlags, type EngineFlags, loadJob } from './engine.ts';
import { routeInputs } from './routes.ts';
import { addSourceOptions, loadSource, type Source, type SourceFlags } from './source.ts';

/** Refuses any of the flags that `add` defines, if it was given. */
export function refuseFlags(command: Command, add: (command: Command) => unknown, what: string): void {
  const scratch = new Command();
  add(scratch);
  const stray = scratch.options.find((option) => command.getOptionValueSource(option.attributeName()) === 'cli');
  if (stray)
    throw new InputError(`cannot use ${stray.long} with ${what}`, { remedy: `see nclsim ${command.name()} --help` });
}

/** Whether the arguments name an engine, for a command that takes files and circuits too. It refuses the other's flags. */
export function namesEngine(words: readonly string[], command: Command): boolean {
  const [name] = words;
  if (words.length === 1 && engines.some((engine) => engine.name === name)) {
    refuseFlags(command, addSourceOptions, 'an engine');
    return true;
  }
  const known = [...circuits, ...engines].map((each) => each.name);
  if (/^[\w-]+$/.test(name) && !known.includes(name) && !existsSync(name))
    throw unknownName('circuit or engine', name, known);
  refuseFlags(command, addEngineFlags, 'anything but an engine');
  return false;
}

export interface SourceOrEngine extends Source {
  /** An engine's lookups and updates. */
  tokens?: Tokens;
  /** The most tokens that may be inside at once, for a ring that more would jam. */
  maxInFlight?: number;
}

/** As `loadSource`, or an engine that holds the table which the flags name. */
export async function loadSourceOrEngine(
  words: readonly string[],
  flags: SourceFlags & EngineFlags,
  command: Command,
  more: LoadOptions,
): Promise<SourceOrEngine> {
  if (!namesEngine(words, command)) return loadSource(words, flags, more);
  const { job } = await loadJob(words[0], flags);
  const { tokens, maxInFlight } = lookupScript(job);
  const files = routeInputs(flags).filter((path) => path !== undefined);
  return {
    netlist: toNetlist(job.design, flags),
    topPorts: [],
    loosePorts: [],
    files,
    benchOptions: {},
    tokens,
    maxInFlight,
  };
}
