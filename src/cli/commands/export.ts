import type { Command } from 'commander';
import { exportVerilog, type Files, libraryFiles, recordScript, type Script, writeFiles } from '../../export/index.ts';
import { lookupScript } from '../../lookup/bench-script.ts';
import { type Simulation, type SimulationOptions, simulate } from '../../sim/index.ts';
import { readVectors } from '../../sim/tokens/vectors.ts';
import { InputError, printable } from '../../support/diagnostic.ts';
import type { BuiltTarget } from '../../target/target.ts';
import { tokensFor } from '../../target/tokens.ts';
import { addEngineFlags, type EngineFlags, engineArguments } from '../flags/engine.ts';
import {
  addSharedFlags,
  CLOCK_FLAGS,
  printJson,
  printWarning,
  type SharedFlags,
  simulationOptions,
  timePs,
  wholeNumber,
} from '../flags/shared.ts';
import { addSourceOptions, type SourceFlags } from '../flags/source.ts';
import { loadTarget, refuseFlags } from '../flags/target.ts';
import { formatCount, shellWord } from '../print/terminal.ts';

interface Flags extends SharedFlags, Omit<EngineFlags & SourceFlags, keyof SharedFlags> {
  out?: string;
  flat?: boolean;
  bench: boolean;
  library?: boolean;
  vectors?: string;
  tokens?: number;
  period?: number;
}

/** What is to be exported, and the files that it came from. */
interface Subject {
  simulation: Simulation;
  script?: Script;
  inputs: readonly (string | undefined)[];
}

const DEFAULT_TOKENS = 100;
const MOST_TOKENS = 1_000_000;

const EXAMPLES = `
Examples:
  nclsim export murmur3 -o murmur3
  nclsim export ectrie --table routes.txt.gz --lookups 200 --style sync -o trie
  nclsim export alu_ncl.v --vectors in.csv --delays normal -o alu
  nclsim export --library -o models`;

const addTokenFlags = (command: Command) =>
  command
    .option('--vectors <file>', "the bench's tokens as CSV; columns that name outputs are what it expects")
    .option(
      '--tokens <n>',
      `without --vectors, how many to make up (default: ${DEFAULT_TOKENS})`,
      wholeNumber(1, MOST_TOKENS),
    );

function subjectOf(built: BuiltTarget, flags: Flags, options: SimulationOptions): Subject {
  const { netlist, bench, files, loosePorts, job } = built;
  if (bench) {
    throw new InputError(`cannot export ${netlist.name} because some of it runs in the interpreter`, {
      remedy: 'name a module that is all gates with --top',
    });
  }
  if (netlist.ports && loosePorts.length > 0) {
    throw new InputError(`cannot export ${netlist.name} because its port ${loosePorts[0].name} is in no channel`, {
      remedy: 'name it with --ki, --ko, --reset, --clock or --rails',
    });
  }
  const simulation = simulate(netlist, options);
  const inputs = [...files, flags.vectors];
  const { ports } = netlist;
  if (!flags.bench) return { simulation, inputs };
  if (job) return { simulation, script: lookupScript(job), inputs };
  if (!ports) {
    throw new InputError(`cannot write a bench for ${netlist.name} because it has no ports for tokens`, {
      remedy: 'add --no-bench',
    });
  }
  const count = flags.tokens ?? DEFAULT_TOKENS;
  const vectors = flags.vectors === undefined ? undefined : readVectors(flags.vectors, ports, printWarning);
  const tokens = vectors?.inputs ?? tokensFor(built, { count, seed: flags.seed });
  const expect = ports.inputs.length === 0 ? count : undefined;
  const script = recordScript(simulation, tokens, { expect });
  for (const [port, rows] of Object.entries(vectors?.expected ?? {})) {
    for (const [i, { token }] of rows.entries()) script.expected[port][i] = { ...script.expected[port][i], ...token };
  }
  return { simulation, script, inputs };
}

async function loadSubject(words: string[], flags: Flags, command: Command): Promise<Subject> {
  const options = { ...(await simulationOptions(flags)), clockPeriodPs: flags.period };
  const built = await loadTarget(words, flags, command, {
    reading: { gatesOnly: true },
    engines: engineArguments(flags, DEFAULT_TOKENS),
    inspect({ kind }) {
      if (kind === 'engine') refuseFlags(command, addTokenFlags, 'an engine');
      if (flags.vectors !== undefined && flags.tokens !== undefined) {
        throw new InputError('cannot use --tokens with --vectors', { remedy: 'the file has a row for each token' });
      }
    },
  });
  return subjectOf(built, flags, options);
}

function printSummary(folder: string, files: Files, { simulation: { netlist }, script }: Subject): void {
  const written = `${formatCount(netlist.gateCount, 'gate')} in ${formatCount(files.size, 'file')}`;
  console.log(printable(`Wrote ${netlist.name} to ${folder}: ${written}.`));
  if (!script) return;
  const sources = [...files.keys()].filter((name) => name.endsWith('.v')).join(' ');
  console.log(printable(`\n  cd ${shellWord(folder)}\n  iverilog -o bench ${sources} && vvp bench`));
}

async function exportFiles(words: string[], flags: Flags, command: Command): Promise<void> {
  if (flags.library !== (words.length === 0 || undefined)) {
    throw new InputError(flags.library ? 'cannot export a circuit with --library' : 'cannot export nothing', {
      remedy: 'name a circuit, an engine or Verilog files, or give --library alone',
    });
  }
  if (flags.library) {
    const forCircuits = (scratch: Command) =>
      addSourceOptions(
        addEngineFlags(
          addTokenFlags(
            addSharedFlags(scratch, ['style', 'completion', ...CLOCK_FLAGS, 'delays', 'corner', 'tech', 'param']),
          ),
        ),
      );
    refuseFlags(command, forCircuits, '--library');
    const paths = writeFiles(flags.out ?? 'models', libraryFiles());
    if (flags.json) printJson({ files: paths });
    else console.log(printable(`Wrote ${paths.join(', ')}.`));
    return;
  }
  const subject = await loadSubject(words, flags, command);
  const { simulation, script, inputs } = subject;
  const { netlist, clockPeriodPs } = simulation;
  if (flags.period !== undefined && clockPeriodPs === undefined) {
    throw new InputError(`cannot use --period because ${netlist.name} has no clock`, { remedy: 'add --style sync' });
  }
  const about = [
    `${netlist.name}, exported by nclsim: ${flags.delays} delays, ${flags.corner} corner, seed ${flags.seed}.`,
  ];
  const files = exportVerilog(simulation, { script, flat: flags.flat, about });
  const folder = flags.out ?? `${netlist.name.replace(/\W/g, '_')}_export`;
  const paths = writeFiles(folder, files, [...inputs, ...(flags.tech ?? [])]);
  if (flags.json) printJson({ name: netlist.name, gates: netlist.gateCount, clockPeriodPs, folder, files: paths });
  else printSummary(folder, files, subject);
}

export function define(command: Command): void {
  command
    .option('-o, --out <folder>', 'where the files go (default: NAME_export)')
    .option('--flat', 'one module of single-bit wires, which other simulators run faster')
    .option('--no-bench', 'leave the test bench out')
    .option('--library', 'write only the models of all built-in cells, RAMs and the mutex')
    .option('--period <time>', 'clock period (default: from static timing)', timePs);
  addSourceOptions(addEngineFlags(addSharedFlags(addTokenFlags(command))));
  const [source] = command.registeredArguments;
  source.argOptional().description = 'a built-in circuit or engine (see nclsim list), or Verilog files';
  command.addHelpText('after', EXAMPLES).action(exportFiles);
}
