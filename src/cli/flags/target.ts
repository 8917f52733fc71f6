import { Command } from 'commander';
import type { LoadOptions } from '../../hdl/load.ts';
import { InputError } from '../../support/diagnostic.ts';
import { resolveTarget, type TargetOptions } from '../../target/resolve.ts';
import type { BuildOptions, BuiltTarget, Target } from '../../target/target.ts';
import { type SharedFlags, simulationOptions, styleOptions, technologyOf } from './shared.ts';
import { addSourceOptions, isPlusarg, readingOptions, refuseFileFlags, type SourceFlags } from './source.ts';

/** Refuses any of the flags that `add` defines, if it was given. */
export function refuseFlags(command: Command, add: (command: Command) => unknown, what: string): void {
  const scratch = new Command();
  add(scratch);
  const stray = scratch.options.find((option) => command.getOptionValueSource(option.attributeName()) === 'cli');
  if (stray)
    throw new InputError(`cannot use ${stray.long} with ${what}`, { remedy: `see nclsim ${command.name()} --help` });
}

/** What a command that takes engines knows of them: see `engineArguments`. */
export interface EngineArguments extends Pick<TargetOptions, 'workload'> {
  addFlags(command: Command): unknown;
  parameters(): BuildOptions['parameters'];
}

export interface TargetRequest {
  /** Adds to the options for reading files. */
  reading?: LoadOptions;
  engines?: EngineArguments;
  /** Sees the target before it is built, to refuse what the command cannot do with it. */
  inspect?(target: Target): void;
}

/** Builds what a command's arguments name, and refuses the flags that are for another kind of target. */
export async function loadTarget(
  words: readonly string[],
  flags: SourceFlags & Pick<SharedFlags, 'style' | 'optimize' | 'clockCorner'>,
  command: Command,
  { reading, engines, inspect }: TargetRequest = {},
): Promise<BuiltTarget> {
  const paths = words.filter((word) => !isPlusarg(word));
  if (paths.length === 0) throw new InputError('cannot run plusargs alone', { remedy: 'name the Verilog files too' });
  const technology = await technologyOf(flags);
  const target = await resolveTarget(paths, {
    reading: readingOptions(words, flags, { ...reading, technology }),
    workload: engines?.workload,
  });
  const isEngine = target.kind === 'engine';
  if (isEngine) refuseFlags(command, addSourceOptions, 'an engine');
  else if (engines) refuseFlags(command, engines.addFlags, 'anything but an engine');
  refuseFileFlags(words, flags, target.kind);
  inspect?.(target);
  const built = await target.build({
    ...styleOptions(flags),
    ...(flags.optimize === 'throughput' && (await simulationOptions(flags))),
    technology,
    parameters: isEngine ? engines?.parameters() : flags.param,
  });
  if (flags.clockCorner !== undefined && built.netlist.ports?.style !== 'sync') {
    throw new InputError(`cannot use --clock-corner because ${built.netlist.name} has no clock`, {
      remedy: 'add --style sync, or set the corner of the gates with --corner',
    });
  }
  for (const report of built.sdf ?? []) console.error((await import('../print/sdf.ts')).formatSdfReport(report));
  return built;
}
