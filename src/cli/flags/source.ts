import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { BenchOptions, LoadOptions } from '../../hdl/load.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { TargetKind } from '../../target/target.ts';
import { once, printWarning, repeated, type SharedFlags, timePs, wholeNumber } from './shared.ts';

/** What `addSourceOptions` puts in a command's options. */
export interface SourceFlags extends Partial<SharedFlags> {
  top?: string;
  define?: string[];
  include?: string[];
  fileList?: string[];
  libraryFolder?: string[];
  /** Only a list of files gives these. */
  libraryFiles?: string[];
  states?: '2' | '4';
  timingChecks?: boolean;
  cell?: Record<string, string>;
  sdf?: string[];
  spef?: string[];
  minTypMax?: 'min' | 'typ' | 'max';
  specify?: boolean;
  interpret?: boolean;
  ki?: string[];
  ko?: string[];
  ack?: string[];
  req?: string[];
  phases?: '2' | '4';
  sleep?: string[];
  reset?: string[];
  clock?: string;
  rails?: string[];
  oneOf?: string[];
  takeTurns?: string[];
  portDelay?: number;
  outputs?: string[];
  set?: string[];
  allow?: string[];
  dump?: boolean;
  loopLimit?: number;
}

function addMapping(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, own, builtIn] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (own === undefined) throw new InvalidArgumentError('Give YOURS=BUILT_IN, such as mutex2=MUTEX.');
  return { ...earlier, [own]: builtIn };
}

/** Puts what the lists of `-f` hold in front of the command's own arguments. */
async function expandFileLists(command: Command): Promise<void> {
  const flags: SourceFlags = command.opts();
  const words: string[] = command.processedArgs[0];
  for (const path of flags.fileList?.toReversed() ?? []) {
    const list = (await import('../../hdl/file-list.ts')).readFileList(path);
    words.unshift(...list.words);
    command.setOptionValue('libraryFolder', [...list.libraryFolders, ...(flags.libraryFolder ?? [])]);
    command.setOptionValue('libraryFiles', [...list.libraryFiles, ...(flags.libraryFiles ?? [])]);
    command.setOptionValue('top', flags.top ?? list.top);
  }
  if (words.length === 0 && !['export', 'sweep'].includes(command.name()))
    command.error("error: missing required argument 'source'");
}

/** Adds the argument `FILE... | CIRCUIT` and the flags that say how to read it. Add the shared flags too. */
export function addSourceOptions(command: Command): Command {
  const group = (heading: string, options: Option[]) => {
    for (const option of options) command.addOption(option.helpGroup(heading));
  };
  command.argument(
    '[source...]',
    'Verilog or VHDL files, +plusargs, production rules (.prs), a design module (.ts, .js), or a built-in circuit (see nclsim list)',
  );
  command.hook('preAction', expandFileLists);
  group('Reading Verilog:', [
    new Option(
      '-f, --file-list <file>',
      'read names of files, and options for them, from this; may be repeated',
    ).argParser(repeated),
    new Option('-y, --library-folder <folder>', 'look here for a missing module, in a file of its name').argParser(
      repeated,
    ),
    new Option('--top <module>', 'the top module, when it is not the only one that nothing uses').argParser(once),
    new Option('-D, --define <name[=text]>', 'define a macro; may be repeated').argParser(repeated),
    new Option('-I, --include <folder>', 'look for included files here; may be repeated').argParser(repeated),
    new Option('--cell <yours=built-in>', 'use a built-in cell or MUTEX for one of yours, or none').argParser(
      addMapping,
    ),
    new Option('--sdf <[instance=]file>', 'take delays from an SDF file; may be repeated').argParser(repeated),
    new Option('--spef <[instance=]file>', 'take wire loads from a SPEF file; may be repeated').argParser(repeated),
    new Option('--min-typ-max <which>', 'which value of min:typ:max counts').choices(['min', 'typ', 'max']),
    new Option('--no-specify', 'leave specify blocks out'),
    new Option('--no-timing-checks', 'leave only their timing checks out'),
    new Option('--interpret', 'run behavioural cells as processes, with transport delays, and not as tables'),
  ]);
  const listing = (flags: string, about: string) => new Option(flags, about).argParser(repeated);
  group('Naming ports, when the guess is wrong (~ in front inverts, =a,b lists fields, and names may be repeated):', [
    listing('--ki <port>', 'an input that asks for DATA when high'),
    listing('--ko <port>', 'an output that asks for DATA when high'),
    listing('--ack <port>', 'an acknowledge, which is high once DATA is taken'),
    listing('--req <port>', 'a request of bundled data'),
    new Option('--phases <count>', 'of each request and acknowledge').choices(['2', '4']),
    listing('--sleep <port>', 'a sleep input, which is high for NULL; or none'),
    listing('--reset <port>', 'a reset, or none'),
    new Option('--clock <port>', 'the clock, or none to hold clock pins low').argParser(once),
    listing('--rails <names>', "rail 0 and rail 1, as in '*_n,*_p'; or interleaved, or none"),
    listing('--one-of <port[=n]>', 'a port in a one-of-N code'),
    listing('--take-turns <inputs>', 'inputs of a merge, as in a,b, which are sent tokens one at a time; or none'),
    new Option('--port-delay <time>', 'how long sources and sinks take to answer').argParser(timePs),
    listing('--outputs <nodes>', "the outputs of production rules, as in 'z_*,done'"),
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
  'fileList',
  'libraryFolder',
  'states',
  'cell',
  'sdf',
  'spef',
  'minTypMax',
  'interpret',
  'allow',
  'loopLimit',
];
const PORT_FLAGS = [
  'ki',
  'ko',
  'ack',
  'req',
  'phases',
  'sleep',
  'reset',
  'clock',
  'rails',
  'oneOf',
  'takeTurns',
  'portDelay',
] as const;
const FILE_FLAGS: FlagName[] = [...VERILOG_FLAGS, ...PORT_FLAGS, 'outputs'];

/** What each kind of target is called, and the flags that it has no use for. */
const STRAY_FLAGS: Record<TargetKind, [string, FlagName[]]> = {
  circuit: ['a built-in circuit', FILE_FLAGS],
  engine: ['an engine', FILE_FLAGS],
  module: ['a design module', FILE_FLAGS],
  rules: ['production rules', [...VERILOG_FLAGS, 'param']],
  verilog: ['Verilog', ['outputs']],
};

export const isPlusarg = (word: string): boolean => word.startsWith('+');

export function refuseFileFlags(words: readonly string[], flags: SourceFlags, kind: TargetKind): void {
  const [what, refused] = STRAY_FLAGS[kind];
  const plusarg = refused === FILE_FLAGS ? words.find(isPlusarg) : undefined;
  const stray = refused.find((flag) => flags[flag] !== undefined);
  const written = plusarg ?? (stray && `--${stray.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`);
  if (written === undefined) return;
  const remedy = `it is for ${!plusarg && stray === 'outputs' ? 'production rules' : 'Verilog files'}`;
  throw new InputError(`cannot use ${written} with ${what}`, { remedy });
}

function scopedFile(text: string): { path: string; scope?: string } {
  const [, scope, path] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  return scope === undefined || existsSync(text) ? { path: text } : { path, scope };
}

const plusargsOf = (words: readonly string[]) => words.filter(isPlusarg).map((word) => word.slice(1));

/** Macros written as `NAME` or `NAME=TEXT`. */
export function definesOf(texts: readonly string[] = []): Record<string, string> {
  return Object.fromEntries(
    texts.map((text) => {
      const [name, ...value] = text.split('=');
      return [name, value.length > 0 ? value.join('=') : '1'];
    }),
  );
}

/** The options for reading files that the flags and plusargs give, with `more` laid over them. */
export function readingOptions(words: readonly string[], flags: SourceFlags, more: LoadOptions = {}): LoadOptions {
  const listed = (prefix: string) =>
    plusargsOf(words).flatMap((word) => (word.startsWith(prefix) ? word.split('+').slice(1).filter(Boolean) : []));
  const { ki, ko, ack, req, sleep, reset, clock, rails, oneOf, takeTurns, portDelay: responsePs } = flags;
  const phases = flags.phases && (Number(flags.phases) as 2 | 4);
  const held = flags.set?.map((text) => text.split(/[=[]/)[0].trim());
  return {
    top: flags.top,
    defines: definesOf([...listed('define+'), ...(flags.define ?? [])]),
    includeFolders: [...listed('incdir+'), ...(flags.include ?? [])],
    libraryFolders: flags.libraryFolder,
    libraryFiles: flags.libraryFiles,
    libraryExtensions: listed('libext+').length > 0 ? listed('libext+') : undefined,
    // `check` and `debug`, which ask for varied delays themselves, search in two states.
    states: flags.states ? (Number(flags.states) as 2 | 4) : flags.set || more.variedDelays ? 2 : undefined,
    timingChecks: flags.timingChecks,
    cells: flags.cell,
    outputs: flags.outputs?.flatMap((list) => list.split(',').map((name) => name.trim())),
    sdf: flags.sdf?.map(scopedFile),
    spef: flags.spef?.map(scopedFile),
    delaySelection: flags.minTypMax,
    specify: flags.specify,
    interpret: flags.interpret ? 'all' : undefined,
    variedDelays: (flags.delays ?? 'fixed') !== 'fixed',
    // A technology gives delays in picoseconds, which coarser ticks would round.
    coarsestTick: flags.tech === undefined ? undefined : 3,
    warn: printWarning,
    ...more,
    ports: { ki, ko, ack, req, phases, sleep, reset, clock, rails, oneOf, takeTurns, responsePs, held, ...more.ports },
  };
}

/** The options for `bench.start` that the flags and plusargs give. */
export function benchOptions(words: readonly string[], { allow, dump, loopLimit }: SourceFlags): BenchOptions {
  return { plusargs: plusargsOf(words), allowedFolders: allow, dump, loopTurns: loopLimit, warn: printWarning };
}
