import { existsSync, statSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { BenchOptions, LoadedDesign, LoadOptions } from '../../hdl/load.ts';
import type { Token } from '../../sim/tokens/tokens.ts';
import { InputError } from '../../support/diagnostic.ts';
import { printWarning, repeated, type SharedFlags, wholeNumber } from './shared.ts';

/** What `addSourceOptions` puts in a command's options. */
export interface SourceFlags extends Partial<SharedFlags> {
  top?: string;
  define?: string[];
  include?: string[];
  cell?: Record<string, string>;
  sdf?: string[];
  minTypMax?: 'min' | 'typ' | 'max';
  specify?: boolean;
  interpret?: boolean;
  ki?: string;
  ko?: string;
  reset?: string;
  clock?: string;
  rails?: string;
  outputs?: string;
  allow?: string[];
  dump?: boolean;
  loopLimit?: number;
}

export interface Source extends LoadedDesign {
  /** For `bench.start`. */
  benchOptions: BenchOptions;
  /** Tokens for the one input port of a built-in circuit that random words would not show at work. */
  stimulus?: (count: number) => Token[] | undefined;
}

function addMapping(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, own, builtIn] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (own === undefined) throw new InvalidArgumentError('Give YOURS=BUILT_IN, such as mutex2=MUTEX.');
  return { ...earlier, [own]: builtIn };
}

/** Adds the argument `FILE... | CIRCUIT` and the flags that say how to read it. Add the shared flags too. */
export function addSourceOptions(command: Command): Command {
  const group = (heading: string, options: Option[]) => {
    for (const option of options) command.addOption(option.helpGroup(heading));
  };
  command.argument(
    '<source...>',
    'Verilog files and +plusargs, production rules (.prs), a design module (.mjs), or a built-in circuit (see nclsim list)',
  );
  group('Reading Verilog:', [
    new Option('--top <module>', 'the top module, when it is not the only one that nothing uses'),
    new Option('-D, --define <name[=text]>', 'define a macro; may be repeated').argParser(repeated),
    new Option('-I, --include <folder>', 'look for included files here; may be repeated').argParser(repeated),
    new Option('--cell <yours=built-in>', 'use a built-in cell or MUTEX for one of yours').argParser(addMapping),
    new Option('--sdf <[instance=]file>', 'take delays from an SDF file; may be repeated').argParser(repeated),
    new Option('--min-typ-max <which>', 'which value of min:typ:max counts').choices(['min', 'typ', 'max']),
    new Option('--no-specify', 'leave specify blocks out'),
    new Option('--interpret', 'run behavioural cells as processes, with transport delays, and not as tables'),
  ]);
  group('Naming ports, when the guess is wrong (~ in front means inverted):', [
    new Option('--ki <port>', 'the input that asks for DATA when high'),
    new Option('--ko <port>', 'the output that asks for DATA when high'),
    new Option('--reset <port>', 'the reset, or none'),
    new Option('--clock <port>', 'the clock'),
    new Option('--rails <names>', "rail 0 and rail 1, as in '*_n,*_p'; or interleaved, or none"),
    new Option('--outputs <nodes>', "the outputs of production rules, as in 'z_*,done'"),
  ]);
  group('Test benches:', [
    new Option('--allow <folder>', 'let the bench use files under this folder too').argParser(repeated),
    new Option('--no-dump', 'ignore $dumpvars'),
    new Option('--loop-limit <turns>', 'most turns of loops while time stands still').argParser(wholeNumber(1)),
  ]);
  return command;
}

type FlagName = keyof SourceFlags;
const VERILOG_FLAGS: FlagName[] = [
  'top',
  'define',
  'include',
  'cell',
  'sdf',
  'minTypMax',
  'interpret',
  'allow',
  'loopLimit',
];
const FILE_FLAGS: FlagName[] = [...VERILOG_FLAGS, 'ki', 'ko', 'reset', 'clock', 'rails', 'outputs'];

const isCircuitName = (word: string) => /^\w[\w-]*$/.test(word) && !(existsSync(word) && !statSync(word).isDirectory());

const isModule = (word: string) => /\.m?js$/i.test(word);

function refuseFileFlags(flags: SourceFlags, what: string, refused = FILE_FLAGS): void {
  const stray = refused.find((flag) => flags[flag] !== undefined);
  if (!stray) return;
  const flag = stray.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const remedy = `it is for ${stray === 'outputs' ? 'production rules' : 'Verilog files'}`;
  throw new InputError(`cannot use --${flag} with ${what}`, { remedy });
}

/** Says so if a name that is no circuit's is an engine's or a folder's. */
async function refuseNonCircuit(name: string): Promise<void> {
  const { engines } = await import('../../lookup/index.ts');
  if (engines.some((engine) => engine.name === name)) {
    throw new InputError(`cannot run ${name} because it is an engine`, {
      remedy: `use nclsim lookup --engine ${name}`,
    });
  }
  if (existsSync(name))
    throw new InputError(`cannot read ${name} because it is a folder`, { remedy: 'name the files in it' });
}

async function loadCircuit(name: string, flags: SourceFlags): Promise<Source> {
  refuseFileFlags(flags, 'a built-in circuit');
  const { param = {}, style, completion, seed } = flags;
  const { buildCircuit, circuitStimulus, circuits } = await import('../../circuits/index.ts');
  if (!circuits.some((circuit) => circuit.name === name)) await refuseNonCircuit(name);
  const netlist = buildCircuit(name, param, { style, completion });
  const stimulus = (count: number) => circuitStimulus(name, param, { count, seed });
  return { netlist, topPorts: [], loosePorts: [], files: [], benchOptions: {}, stimulus };
}

async function loadModule(words: readonly string[], flags: SourceFlags): Promise<Source> {
  refuseFileFlags(flags, 'a design module');
  if (words.length > 1 || flags.param) {
    throw new InputError(`cannot give ${flags.param ? '--param' : 'more arguments'} to a design module`, {
      remedy: 'name it alone; it can import what it needs',
    });
  }
  const { loadDesignModule } = await import('../../target/module.ts');
  const netlist = await loadDesignModule(words[0], { style: flags.style, completion: flags.completion });
  return { netlist, topPorts: [], loosePorts: [], files: [...words], benchOptions: {} };
}

function sdfOf(text: string): { path: string; scope?: string } {
  const [, scope, path] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  return scope === undefined || existsSync(text) ? { path: text } : { path, scope };
}

/** The design that a command's arguments name. `more` adds to the options for reading files. */
export async function loadSource(
  words: readonly string[],
  flags: SourceFlags,
  more: LoadOptions = {},
): Promise<Source> {
  if (words.length === 1 && isCircuitName(words[0])) return loadCircuit(words[0], flags);
  if (words.some(isModule)) return loadModule(words, flags);
  const paths = words.filter((word) => !word.startsWith('+'));
  if (paths.length === 0) throw new InputError('cannot run plusargs alone', { remedy: 'name the Verilog files too' });
  if (flags.style === 'sync' || flags.completion) {
    const what = flags.completion ? 'completion' : 'style';
    throw new InputError(`cannot change the ${what} of a netlist`, {
      remedy: `--${what} is for built-in circuits and design modules`,
    });
  }
  const plusargs = words.filter((word) => word.startsWith('+')).map((word) => word.slice(1));
  const listed = (prefix: string) =>
    plusargs.flatMap((word) => (word.startsWith(prefix) ? word.split('+').slice(1).filter(Boolean) : []));
  const defines = [...listed('define+'), ...(flags.define ?? [])].map((text) => {
    const [name, ...value] = text.split('=');
    return [name, value.length > 0 ? value.join('=') : '1'];
  });
  const { ki, ko, reset, clock, rails } = flags;
  const { isRuleFile, loadDesign } = await import('../../hdl/load.ts');
  if (paths.some(isRuleFile)) refuseFileFlags(flags, 'production rules', [...VERILOG_FLAGS, 'param']);
  else refuseFileFlags(flags, 'Verilog', ['outputs']);
  const design = await loadDesign(paths, {
    top: flags.top,
    parameters: flags.param,
    defines: Object.fromEntries(defines),
    includeFolders: [...listed('incdir+'), ...(flags.include ?? [])],
    cells: flags.cell,
    sdf: flags.sdf?.map(sdfOf),
    outputs: flags.outputs?.split(',').map((name) => name.trim()),
    delaySelection: flags.minTypMax,
    specify: flags.specify,
    interpret: flags.interpret ? 'all' : undefined,
    variedDelays: (flags.delays ?? 'fixed') !== 'fixed',
    warn: printWarning,
    ...more,
    ports: { ki, ko, reset, clock, rails, ...more.ports },
  });
  for (const report of design.sdf ?? []) console.error((await import('../print/sdf.ts')).formatSdfReport(report));
  const benchOptions = { plusargs, allowedFolders: flags.allow, dump: flags.dump, loopTurns: flags.loopLimit };
  return { ...design, benchOptions: { ...benchOptions, warn: printWarning } };
}
