import { type Command, InvalidArgumentError, Option } from 'commander';
import { COMPLETION_STYLES, type CompletionStyle } from '../../design/ncl/completion.ts';
import { OPTIMIZE_GOALS, type OptimizeGoal } from '../../design/optimize/goal.ts';
import type { StyleOptions } from '../../design/style.ts';
import { DELAY_MODELS, type DelayModel } from '../../kernel/kernel.ts';
import type { Finding } from '../../sim/findings.ts';
import { KERNELS, type SimulationOptions } from '../../sim/options.ts';
import { formatDiagnostic, InputError, printable, type Warn } from '../../support/diagnostic.ts';
import { formatTime, parseTimePs } from '../../support/time.ts';
import { defaultTechnology, findCorner, loadTechnology, type Technology } from '../../technology/technology.ts';
import { formatCount, formatNumber, paint } from '../print/terminal.ts';

export const STYLES = ['ncl', 'sync'] as const;
export type Style = (typeof STYLES)[number];

/** What `addSharedFlags` puts in a command's options. */
export interface SharedFlags {
  style: Style;
  completion?: CompletionStyle;
  optimize?: OptimizeGoal;
  clockGating?: boolean;
  clockCorner?: string;
  delays: DelayModel;
  seed: number;
  corner: string;
  tech?: string[];
  param?: Record<string, string>;
  json?: boolean;
}

/** A parser for a flag that takes a whole number. It reads 1000, 1_000, 1e3 and 0x3e8. */
export function wholeNumber(min = 0, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^(\d+(_\d+)*|\d+(\.\d+)?e\d+|0x[\da-f]+)$/i.test(text)
      ? Number(text.replaceAll('_', ''))
      : Number.NaN;
    if (Number.isSafeInteger(value) && value >= min && value <= max) return value;
    const isOpen = max === Number.MAX_SAFE_INTEGER && !(value > max);
    const range = isOpen ? `of at least ${min}` : `from ${min} to ${formatNumber(max)}`;
    throw new InvalidArgumentError(`Give a whole number ${range}.`);
  };
}

/** A parser for a flag that takes a time with a unit. It gives picoseconds. */
export function timePs(text: string): number {
  try {
    return parseTimePs(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const remedy = error.diagnostic.remedy ?? error.message;
    throw new InvalidArgumentError(`${remedy[0].toUpperCase()}${remedy.slice(1)}.`);
  }
}

/** A parser for a flag that may be repeated. */
export const repeated = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];

/** A parser for a flag that names one thing, where a second would be dropped in silence. */
export function once(text: string, earlier?: string): string {
  if (earlier === undefined || earlier === text) return text;
  throw new InvalidArgumentError(`It takes one value, and was given ${earlier} already.`);
}

function addParameter(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Give name=value, such as width=16.');
  return { ...earlier, [name.trim()]: value };
}

const SHARED_OPTIONS: Record<keyof SharedFlags, () => Option> = {
  style: () => new Option('--style <style>', 'self-timed or clocked gates').choices(STYLES).default('ncl'),
  completion: () =>
    new Option('--completion <gates>', 'how NCL registers detect completion (default: cocd)').choices(
      COMPLETION_STYLES,
    ),
  clockGating: () => new Option('--clock-gating', 'stop the clock of idle registers, with clock gates'),
  clockCorner: () => new Option('--clock-corner <name>', "the corner that sets the clock's period (default: slow)"),
  optimize: () =>
    new Option('--optimize <goal>', 'add and move registers for cycle time (default: none)').choices(OPTIMIZE_GOALS),
  delays: () => new Option('--delays <model>', 'how gate delays vary').choices(DELAY_MODELS).default('fixed'),
  seed: () => new Option('--seed <n>', 'seed of everything random').argParser(wholeNumber()).default(1),
  corner: () => new Option('--corner <name>', 'typical, fast (0 C) or slow (85 C)').default('typical'),
  tech: () =>
    new Option('--tech <file>', 'fdsoi28, freepdk45, a JSON file or a Liberty file; may be repeated').argParser(
      repeated,
    ),
  param: () => new Option('--param <name=value>', 'set a parameter; may be repeated').argParser(addParameter),
  json: () => new Option('--json', 'print one JSON object'),
};

/** The flags that say how a circuit is clocked. */
export const CLOCK_FLAGS = ['clockGating', 'clockCorner'] as const;

/** Adds the named shared flags, or all of them. */
export function addSharedFlags(command: Command, names?: readonly (keyof SharedFlags)[]): Command {
  for (const make of names?.map((name) => SHARED_OPTIONS[name]) ?? Object.values(SHARED_OPTIONS)) {
    command.addOption(make());
  }
  return command;
}

export type KernelFlags = Pick<SimulationOptions, 'kernel'>;

export const kernelOption = (): Option =>
  new Option('--kernel <name>', 'gate-level kernel; all give the same results').choices(KERNELS).default('auto');

/** Tells a user who asked for the wavefront kernel that it had to hand over. */
export function warnOfHandOver({ kernel }: KernelFlags, whyEvent?: string): void {
  if (kernel !== 'wavefront' || whyEvent === undefined) return;
  printWarning({ severity: 'warning', message: `the event kernel took over because ${whyEvent}` });
}

/** The options for `toNetlist` that the flags give. */
export function styleOptions({ style, completion, optimize, clockGating }: Partial<SharedFlags>): StyleOptions {
  return { style, completion, optimize, clockGating };
}

const technologies = new WeakMap<readonly string[], Promise<Technology>>();

/** The technology that `--tech` names. Its files are read once, however often it is asked for. */
export async function technologyOf({ tech }: Pick<SharedFlags, 'tech'>): Promise<Technology> {
  if (tech === undefined) return defaultTechnology();
  const loading = technologies.get(tech) ?? loadTechnology(tech, printWarning);
  technologies.set(tech, loading);
  return loading;
}

/** The options for `simulate` that the flags give. It reads `--tech`, and checks the corners before any long work. */
export async function simulationOptions(
  flags: Partial<SharedFlags> & KernelFlags,
): Promise<SimulationOptions & { technology: Technology }> {
  const technology = await technologyOf(flags);
  const { delays, seed, corner, clockCorner, kernel } = flags;
  for (const name of [corner, clockCorner]) findCorner(technology, name);
  return { delays, seed, corner, clockCorner, technology, kernel };
}

export function refuseTokensWithVectors({ tokens, vectors }: { tokens?: number; vectors?: string }): void {
  if (vectors === undefined || tokens === undefined) return;
  throw new InputError('cannot use --tokens with --vectors', { remedy: 'the file has a row for each token' });
}

/** The exit status of a process that Ctrl-C ended. */
export const INTERRUPTED = 130;

/** Aborts at the first Ctrl-C, so that a run can end in order, and sets the exit status. A second one kills. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  process.once('SIGINT', () => {
    process.exitCode = INTERRUPTED;
    controller.abort();
  });
  return controller.signal;
}

/** Prints one object. A bigint becomes a number where that is exact, and a decimal string where it is not. */
export function printJson(value: object): void {
  const plain = (_: string, item: unknown) => {
    if (typeof item !== 'bigint') return item;
    return Number.isSafeInteger(Number(item)) ? Number(item) : String(item);
  };
  console.log(JSON.stringify(value, plain, 2));
}

export const printWarning: Warn = (warning) => console.error(formatDiagnostic(warning));

/** A line for each finding, and one for the count of those beyond the cap. */
export function formatFindings(
  findings: readonly Finding[],
  more = 0,
  stream: NodeJS.WriteStream = process.stdout,
): string {
  const lines = findings.map(
    ({ kind, timePs, message }) => `${paint('red', kind, stream)} at ${formatTime(timePs, 12)}: ${printable(message)}`,
  );
  return [...lines, ...(more > 0 ? [`and ${formatCount(more, 'more finding')}`] : [])].join('\n');
}

/** Prints findings, if there are any, on standard error. */
export function printFindings(findings: readonly Finding[], more = 0): void {
  if (findings.length + more > 0) console.error(formatFindings(findings, more, process.stderr));
}
