import { InputError, type Warn } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import type { SourceFiles } from './sources.ts';

/** A net's number, or a constant. */
export type YosysBit = number | '0' | '1' | 'x' | 'z';
type Attributes = Record<string, string | undefined>;

export interface YosysCell {
  type: string;
  parameters: Attributes;
  attributes: Attributes;
  connections: Record<string, YosysBit[] | undefined>;
}

/** A module as `write_json` gives it. Numbers in attributes and parameters are strings of bits. */
export interface YosysModule {
  attributes: Attributes;
  parameter_default_values?: Attributes;
  ports: Record<string, { direction: 'input' | 'output' | 'inout'; bits: YosysBit[] }>;
  cells: Record<string, YosysCell>;
  netnames: Record<
    string,
    { hide_name: number; bits: YosysBit[]; attributes: Attributes; offset?: number; upto?: number }
  >;
}

export interface YosysRun {
  /** What each `write_json` gave. */
  written: string[];
  messages: string;
  failed: boolean;
}

/** JSON comes by standard output, since the time to write a file in Yosys's file system is quadratic in its size. */
export async function runYosys(script: readonly string[], files: Record<string, string>): Promise<YosysRun> {
  const yosys = await import('@yowasp/yosys');
  const [output, errors]: Uint8Array[][] = [[], []];
  const [stdout, stderr] = [output, errors].map(
    (pieces) => (bytes: Uint8Array | null) => bytes && pieces.push(bytes.slice()),
  );
  let failed = false;
  try {
    await yosys.runYosys(['-q', '-p', script.join('; ')], files, { stdout, stderr });
  } catch (error) {
    // Yosys cannot catch an exception in WebAssembly, so a runaway design ends in a trap or a full stack.
    const crashed = error instanceof Error && ['RuntimeError', 'RangeError'].includes(error.name);
    if (crashed) errors.push(Buffer.from(`\nERROR: Yosys crashed (${error.message})`));
    else if (!(error instanceof yosys.Exit)) throw error;
    failed = true;
  }
  const documents = Buffer.concat(output)
    .toString()
    .split(/^(?=\{\n {2}"creator")/m);
  const written = documents.flatMap((text) =>
    text.startsWith('{') && text.includes('\n}\n') ? text.slice(0, text.indexOf('\n}\n') + 2) : [],
  );
  return { written, messages: Buffer.concat(errors).toString(), failed };
}

export const modulesIn = (json: string): Record<string, YosysModule> => JSON.parse(json).modules;

export interface ElaborationOptions {
  top?: string;
  /** Values for the top module's parameters. */
  parameters?: Readonly<Record<string, string | number | bigint>>;
  defines?: Readonly<Record<string, string>>;
  /** `registers` builds memories from token loops and multiplexers, which suits small ones. */
  memories?: 'ram' | 'registers';
  warn?: Warn;
}

/** Names go into a script, where anything else could be read as a command. */
function checkedName(what: string, name: string): string {
  if (/^[a-z_][\w$]*$/i.test(name)) return name;
  throw new InputError(`cannot use ${JSON.stringify(name)} as ${what} because it is not a simple identifier`);
}

function parameterFlags({ parameters = {} }: ElaborationOptions): string[] {
  return Object.entries(parameters).map(([name, value]) => {
    if (!/^(\d+|\d*'s?[bodh][\da-f_]+)$/i.test(String(value))) {
      throw new InputError(`cannot set parameter ${name} to ${value}`, { remedy: "give a number, as in 12 or 8'hff" });
    }
    return `-chparam ${checkedName('a parameter', name)} ${value}`;
  });
}

/** An attribute of the wires that the RTL itself assigns on an edge, which tells them from their other names. */
export const IS_REGISTER = 'nclsim_register';

/** To single-bit gates and plain flip-flops. Adders and memories stay whole, and no register is touched. */
const lowering = ({ memories }: ElaborationOptions) => [
  'proc -norom',
  `setattr -set ${IS_REGISTER} 1 t:$*dff* t:$dlatch %u %co:+[Q] w:* %i`,
  'setattr -mod -unset keep_hierarchy',
  'setattr -unset keep_hierarchy',
  'flatten -noscopeinfo',
  'chformal -remove',
  'delete t:$print t:$specify2 t:$specify3 t:$specrule',
  'tribuf',
  'opt_clean',
  'check',
  'opt -noff -mux_undef',
  // Without -memx, a write past the end of a memory would wrap round.
  'wreduce -memx',
  'peepopt',
  'opt -noff -full',
  'alumacc',
  'memory_collect',
  memories === 'registers' ? 'memory_map' : 'memory_nordff; memory_narrow',
  'opt -noff -fast -full',
  'techmap -dont_map $alu -dont_map $fa',
  'dffunmap',
  'opt_expr -mux_undef',
  'opt_clean',
];

const plain = (text: string) => text.replace(/`\\?([^'`]*)['`]/g, '$1').replace(/\\(?=[\w$])/g, '');

function reportMessages({ messages, failed }: YosysRun, sources: SourceFiles, warn?: Warn): void {
  const entries = messages.split(/\n(?=(?:\S+: )?(?:Warning|ERROR):)/);
  for (const entry of entries) {
    const [, kind, text] = /(Warning|ERROR): (.*)/.exec(entry) ?? [];
    // Loops and tristates get a refusal of their own.
    if (!kind || /^found logic loop|^Feature .* is experimental/.test(text)) continue;
    const place = sources.placeIn(/^\S+:\d+|file\d+\.v:[\d.]+/.exec(entry)?.[0]);
    const message = sources.restoreNames(
      plain(text.replace(/\s*\(?(See )?file\d+\.v:[\d.-]+\)?/, '').replace(/[.!:]$/, '')),
    );
    const contested = /^(?:multiple conflicting drivers for|Drivers conflicting with a constant) (.*)/.exec(
      message,
    )?.[1];
    if (contested) throw new InputError(`cannot synthesise ${contested} because it has several drivers`, { place });
    if (kind === 'ERROR')
      throw new InputError(`cannot read the RTL: ${message}`, { place, remedy: remedyFor(message) });
    if (!message.includes('tri-state')) warn?.({ severity: 'warning', message, place });
  }
  if (failed) throw new InputError(`cannot read the RTL: ${sources.restoreNames(messages.trim().slice(-300))}`);
}

function remedyFor(message: string): string | undefined {
  if (message.includes('not part of the design')) return 'add the file that defines it';
  if (message.includes('crashed')) return 'see whether a module, function or macro contains itself';
  if (message.includes('include file')) return 'name its folder with -I';
  return message.includes('$readmem')
    ? "it must lie under the working folder, a source's folder or one given with -I"
    : undefined;
}

const PARTIAL_WRITE = /\b(\w+)\s*\[[^;\n]{1,200}?\]\s*\[[^\];\n]{1,80}:[^\];\n]{1,80}\]\s*<=([^;]{1,1000});/g;

/** Yosys 0.55 works out what is written to part of a memory word at its own width, and fills the rest with zeros. */
function warnOfPartialWrites({ cells }: YosysModule, sources: SourceFiles, warn?: Warn): void {
  const memories = new Set(Object.values(cells).map(({ parameters }) => /\w+$/.exec(parameters.MEMID ?? '')?.[0]));
  for (const { match, place } of sources.search(PARTIAL_WRITE)) {
    if (!memories.has(match[1]) || !/[-+*~]|<<|\$signed/.test(match[2].replace(/\[[^\]]*\]/g, ''))) continue;
    const message = `Yosys does not widen a value that is written to part of a word of ${match[1]}`;
    warn?.({ severity: 'warning', message, place, remedy: 'if its operands are narrower, pass it through a wire' });
  }
}

/** The one module that no other uses. */
function findTop(modules: Record<string, YosysModule>, wanted?: string): string {
  const names = Object.keys(modules).filter((name) => !name.startsWith('$') && !modules[name].attributes.blackbox);
  if (wanted !== undefined && !names.includes(wanted)) throw unknownName('module', wanted, names);
  const used = new Set(Object.values(modules).flatMap(({ cells }) => Object.values(cells).map(({ type }) => type)));
  const tops = wanted === undefined ? names.filter((name) => !used.has(name)) : [wanted];
  const marked = tops.filter((name) => modules[name].attributes.top);
  if (tops.length === 1 || marked.length === 1) return marked[0] ?? tops[0];
  if (names.length === 0) throw new InputError('cannot synthesise because the files hold no module with any logic');
  const cause = tops.length > 0 ? `nothing uses ${tops.slice(0, 8).join(' or ')}` : 'each is used by another';
  throw new InputError(`cannot tell which module is the top because ${cause}`, { remedy: 'name it with --top' });
}

/** The top module, flat and in single-bit gates. */
export async function elaborate(
  sources: SourceFiles,
  options: ElaborationOptions,
): Promise<{ name: string; module: YosysModule }> {
  const defines = Object.entries(options.defines ?? {}).map(
    ([name, text]) => `\`define ${checkedName('a macro', name)} ${text.replaceAll('\n', ' ')}\n`,
  );
  const files = { ...sources.tree, 'defines.v': defines.join('') };
  const read = ['defines.v', ...sources.given].map((name) =>
    name.endsWith('.json') ? `read_json ${name}` : `read_verilog -sv -noblackbox ${name}`,
  );
  const parameters = parameterFlags(options);
  if (options.top !== undefined) checkedName('the top', options.top);

  const survey = await runYosys([...read, 'delete */p:*', 'write_json'], files);
  reportMessages(survey, sources);
  const surveyed = modulesIn(survey.written[0]);
  const name = findTop(surveyed, options.top);
  const known = Object.keys(surveyed[name].parameter_default_values ?? {});
  const stray = Object.keys(options.parameters ?? {}).find((parameter) => !known.includes(parameter));
  if (stray !== undefined) throw unknownName(`${name}'s parameter`, stray, known);
  const hierarchy = ['hierarchy -check -top', checkedName('the top', name), ...parameters].join(' ');
  const run = await runYosys([...read, hierarchy, ...lowering(options), 'write_json'], files);
  reportMessages(run, sources, options.warn);
  const modules = Object.values(modulesIn(run.written[0]));
  const module = modules.find(({ attributes }) => attributes.top) ?? modules[0];
  warnOfPartialWrites(module, sources, options.warn);
  return { name, module };
}
