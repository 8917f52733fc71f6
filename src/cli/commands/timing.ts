import type { Command } from 'commander';
import { sdfPieces } from '../../hdl/sdf/write.ts';
import { reportTiming } from '../../sim/timing/report.ts';
import { InputError, printable } from '../../support/diagnostic.ts';
import { checkOutputs, isStandardOutput, writeOutput } from '../../support/files.ts';
import { addEngineFlags, type EngineFlags, engineArguments } from '../flags/engine.ts';
import { addSharedFlags, printJson, type SharedFlags, simulationOptions } from '../flags/shared.ts';
import { addSourceOptions, type SourceFlags } from '../flags/source.ts';
import { loadTarget } from '../flags/target.ts';
import { formatTiming, timingAsJson } from '../print/timing.ts';

interface Flags extends SharedFlags, Omit<SourceFlags & EngineFlags, keyof SharedFlags> {
  writeSdf?: string;
}

const EXAMPLES = `
Examples:
  nclsim timing mix
  nclsim timing mix --style sync --corner slow
  nclsim timing routed.v --tech cells.lib --spef routed.spef --write-sdf routed.sdf`;

export function define(command: Command): void {
  command.option('--write-sdf <file>', 'write the calculated delays as SDF, for other simulators');
  addSharedFlags(command, ['style', 'completion', 'clockGating', 'seed', 'corner', 'tech', 'param', 'json']);
  addEngineFlags(addSourceOptions(command)).addHelpText('after', EXAMPLES).action(timing);
}

async function timing(words: string[], flags: Flags, command: Command): Promise<void> {
  const { writeSdf } = flags;
  if (flags.json && isStandardOutput(writeSdf))
    throw new InputError('cannot write both --json and --write-sdf to standard output');
  const options = await simulationOptions(flags);
  const { netlist, files } = await loadTarget(words, flags, command, { engines: engineArguments(flags) });
  const inputs = [...files, ...(flags.tech ?? [])];
  checkOutputs([writeSdf], inputs);
  const report = reportTiming(netlist, options);
  if (writeSdf !== undefined) writeOutput(writeSdf, sdfPieces(netlist, options), { inputs });
  const subject = { netlist, technology: options.technology.name, corner: flags.corner };
  if (flags.json) printJson(timingAsJson(subject, report));
  else (isStandardOutput(writeSdf) ? console.error : console.log)(formatTiming(subject, report));
  if (writeSdf !== undefined && !isStandardOutput(writeSdf)) console.error(printable(`Wrote ${writeSdf}`));
}
