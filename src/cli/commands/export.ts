import type { Command } from 'commander';
import { exportVerilog, type Files, libraryFiles, recordScript, type Script, writeFiles } from '../../export/index.ts';
import { lookupScript } from '../../lookup/bench-script.ts';
import type { Ports } from '../../netlist/netlist.ts';
import { type Simulation, type SimulationOptions, simulate } from '../../sim/index.ts';
import { readVectors } from '../../sim/tokens/vectors.ts';
import { InputError, printable } from '../../support/diagnostic.ts';
import type { BuiltTarget } from '../../target/target.ts';
import { tokensFor } from '../../target/tokens.ts';
import { addEngineFlags, addEngineOption, type EngineFlags, engineArguments, wordsOrEngine } from '../flags/engine.ts';
import {
  addSharedFlags,
  CLOCK_FLAGS,
  printJson,
  printWarning,
  refuseTokensWithVectors,
  type SharedFlags,
  simulationOptions,
  timePs,
  wholeNumber,
} from '../flags/shared.ts';
import { addSourceOptions, type SourceFlags } from '../flags/source.ts';
import { addProcessFlags, type ProcessFlags, processOptions } from '../flags/spice.ts';
import { loadTarget, refuseFlags } from '../flags/target.ts';
import { optimizationLines } from '../print/optimization.ts';
import { formatCount, shellWord } from '../print/terminal.ts';

interface Flags extends SharedFlags, ProcessFlags, Omit<EngineFlags & SourceFlags, keyof SharedFlags> {
  out?: string;
  engine?: string;
  flat?: boolean;
  spice?: boolean;
  bench: boolean;
  library?: boolean;
  vectors?: string;
  tokens?: number;
  period?: number;
}

/** A circuit in one language. */
interface Exported {
  files: Files;
  /** Files that were read for it, besides the circuit's. */
  inputs?: readonly string[];
  notes?: readonly string[];
  /** The shell command that runs its bench. */
  runLine?: string;
  /** For `--json`. */
  facts: object;
}

const DEFAULT_TOKENS = 100;
/** ngspice takes seconds for each. */
const SPICE_TOKENS = 8;
const MOST_TOKENS = 1_000_000;

const EXAMPLES = `
Examples:
  nclsim export murmur3 -o murmur3
  nclsim export ectrie --table routes.txt.gz --lookups 200 --style sync -o trie
  nclsim export alu_ncl.v --vectors in.csv --delays normal -o alu
  nclsim export ripple-adder --param width=4 --spice --models nmos.inc --models pmos.inc -o adder
  nclsim export --library -o models`;

const addTokenFlags = (command: Command) =>
  command
    .option('--vectors <file>', "the bench's tokens as CSV; columns that name outputs are what it expects")
    .option(
      '--tokens <n>',
      `without --vectors, how many to make up (default: ${DEFAULT_TOKENS}, or ${SPICE_TOKENS} with --spice)`,
      wholeNumber(1, MOST_TOKENS),
    );

async function loadGates(words: string[], flags: Flags, command: Command): Promise<BuiltTarget> {
  const built = await loadTarget(words, flags, command, {
    reading: { gatesOnly: true },
    engines: engineArguments(flags, DEFAULT_TOKENS),
    inspect({ kind }) {
      if (kind === 'engine') refuseFlags(command, addTokenFlags, 'an engine');
      refuseTokensWithVectors(flags);
    },
  });
  const { netlist, bench, loosePorts } = built;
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
  if (flags.period !== undefined && netlist.ports?.style !== 'sync') {
    throw new InputError(`cannot use --period because ${netlist.name} has no clock`, { remedy: 'add --style sync' });
  }
  return built;
}

/** What a bench sends, and what the user's vectors say must come out. */
function trafficOf(built: BuiltTarget, ports: Ports, flags: Flags, usualCount: number) {
  const count = flags.tokens ?? usualCount;
  const vectors = flags.vectors === undefined ? undefined : readVectors(flags.vectors, ports, printWarning);
  const expected = Object.entries(vectors?.expected ?? {}).map(
    ([port, rows]) => [port, rows.map(({ token }) => token)] as const,
  );
  return {
    tokens: vectors?.inputs ?? tokensFor(built, { count, seed: flags.seed }),
    expect: ports.inputs.length === 0 ? count : undefined,
    expected: Object.fromEntries(expected),
  };
}

function scriptOf(built: BuiltTarget, simulation: Simulation, flags: Flags): Script {
  const { name, ports } = built.netlist;
  if (built.job) return lookupScript(built.job);
  if (!ports) {
    throw new InputError(`cannot write a bench for ${name} because it has no ports for tokens`, {
      remedy: 'add --no-bench',
    });
  }
  const { tokens, expect, expected } = trafficOf(built, ports, flags, DEFAULT_TOKENS);
  const script = recordScript(simulation, tokens, { expect });
  for (const [port, given] of Object.entries(expected)) {
    for (const [i, token] of given.entries()) script.expected[port][i] = { ...script.expected[port][i], ...token };
  }
  return script;
}

function asVerilog(built: BuiltTarget, flags: Flags, options: SimulationOptions): Exported {
  const { netlist } = built;
  const simulation = simulate(netlist, options);
  const script = flags.bench ? scriptOf(built, simulation, flags) : undefined;
  const about = [
    `${netlist.name}, exported by nclsim: ${flags.delays} delays, ${flags.corner} corner, seed ${flags.seed}.`,
  ];
  const files = exportVerilog(simulation, { script, flat: flags.flat, about });
  const sources = [...files.keys()].filter((name) => name.endsWith('.v')).join(' ');
  const runLine = script && `iverilog -o bench ${sources} && vvp bench`;
  return { files, runLine, facts: { clockPeriodPs: simulation.clockPeriodPs } };
}

async function asSpice(built: BuiltTarget, flags: Flags, simulation: SimulationOptions): Promise<Exported> {
  const { exportSpice } = await import('../../spice/export/export.ts');
  const { netlist } = built;
  const { ports } = netlist;
  const { files, inputs, ours, ...facts } = exportSpice(netlist, {
    ...processOptions(flags),
    simulation,
    traffic: flags.bench && ports && !built.job ? trafficOf(built, ports, flags, SPICE_TOKENS) : undefined,
    cycles: flags.bench ? (flags.tokens ?? SPICE_TOKENS) : undefined,
    warn: printWarning,
  });
  const { transistors, supplyV, temperatureC, givenCells } = facts;
  const notes = [
    `That is ${formatCount(transistors, 'transistor')}, at ${supplyV} V and ${temperatureC} C.`,
    ...(givenCells.length > 0 ? [`Your subcircuits stand for ${givenCells.join(', ')}.`] : []),
    ...(files.has('models.sp') ? [] : ['Put the transistor models in models.sp there, or export with --models.']),
  ];
  return { files, inputs, notes, runLine: ours && 'ngspice -b bench.sp', facts: { ...facts, ...ours } };
}

async function exportFiles(given: string[], flags: Flags, command: Command): Promise<void> {
  const words = await wordsOrEngine(given, flags.engine);
  if (flags.library !== (words.length === 0 || undefined)) {
    throw new InputError(flags.library ? 'cannot export a circuit with --library' : 'cannot export nothing', {
      remedy: 'name a circuit, an engine or Verilog files, or give --library alone',
    });
  }
  if (!flags.spice) refuseFlags(command, addProcessFlags, 'Verilog, only with --spice');
  else refuseFlags(command, (scratch) => scratch.option('--flat').option('--library'), '--spice');
  if (flags.library) {
    const forCircuits = (scratch: Command) =>
      addSourceOptions(
        addEngineFlags(
          addTokenFlags(
            addSharedFlags(scratch, [
              'style',
              'completion',
              'optimize',
              ...CLOCK_FLAGS,
              'delays',
              'corner',
              'tech',
              'param',
            ]),
          ),
        ),
      );
    refuseFlags(command, forCircuits, '--library');
    const paths = writeFiles(flags.out ?? 'models', libraryFiles());
    if (flags.json) printJson({ files: paths });
    else console.log(printable(`Wrote ${paths.join(', ')}.`));
    return;
  }
  // The cells that are built for SPICE are those of freepdk45, so its figures are the ones to set beside ngspice's.
  const tech = flags.tech ?? (flags.spice ? ['freepdk45'] : undefined);
  const options = { ...(await simulationOptions({ ...flags, tech })), clockPeriodPs: flags.period };
  const built = await loadGates(words, flags, command);
  const { name, gateCount } = built.netlist;
  const {
    files,
    inputs = [],
    notes = [],
    runLine,
    facts,
  } = await (flags.spice ? asSpice : asVerilog)(built, flags, options);
  const folder = flags.out ?? `${name.replace(/\W/g, '_')}_export`;
  const paths = writeFiles(folder, files, [...built.files, flags.vectors, ...inputs, ...(flags.tech ?? [])]);
  const { optimization } = built.netlist;
  if (flags.json) return printJson({ name, gates: gateCount, ...facts, optimization, folder, files: paths });
  for (const line of optimizationLines(optimization)) console.log(line);
  const written = `Wrote ${name} to ${folder}: ${formatCount(gateCount, 'gate')} in ${formatCount(files.size, 'file')}.`;
  console.log(
    printable([written, ...notes, ...(runLine ? [`\n  cd ${shellWord(folder)}\n  ${runLine}`] : [])].join('\n')),
  );
}

export function define(command: Command): void {
  command
    .option('-o, --out <folder>', 'where the files go (default: NAME_export)')
    .option('--flat', 'one module of single-bit wires, which other simulators run faster')
    .option('--spice', 'transistors and a bench for ngspice, in place of Verilog')
    .option('--no-bench', 'leave the test bench out')
    .option('--library', 'write only the models of all built-in cells, RAMs and the mutex')
    .option('--period <time>', 'clock period (default: from static timing)', timePs);
  addSourceOptions(addEngineFlags(addSharedFlags(addProcessFlags(addTokenFlags(addEngineOption(command))))));
  const [source] = command.registeredArguments;
  source.argOptional().description =
    'a built-in circuit or engine (see nclsim list), a module (.ts, .js), or HDL files';
  command.addHelpText('after', EXAMPLES).action(exportFiles);
}
