import { InputError, type Warn } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import { reportMessages, SIGN_ASSERTION } from './messages.ts';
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

const PARAMETER_VALUE = /^(-?\d+|\d*'s?[bodh][\da-f_]+|"[ !#-[\]-~]*")$/i;

/** An instance of the top module, up to its ports. Yosys's own way to set a parameter would lose a number's sign. */
export function instanceOf(top: string, { parameters = {} }: ElaborationOptions): string {
  const values = Object.entries(parameters).map(([name, value]) => {
    if (PARAMETER_VALUE.test(String(value))) return `.${checkedName('a parameter', name)}(${value})`;
    const remedy = "give a number, as in 12, -3 or 8'hff, or text in double quotes";
    throw new InputError(`cannot set parameter ${name} to ${value}`, { remedy });
  });
  return `${checkedName('the top', top)} ${values.length > 0 ? `#(${values.join(', ')})` : ''} dut`;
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

const HOLDER = 'nclsim_holder';

/** Yosys's script for one module with its parameters, and all that it uses. */
function selection(top: string, { parameters = {} }: ElaborationOptions): string[] {
  if (Object.keys(parameters).length === 0) return [`hierarchy -check -top ${top}`];
  const held = ['read_verilog -sv holder.v', `hierarchy -check -top ${HOLDER}`];
  return [...held, `setattr -mod -set top 1 ${HOLDER}/dut %M`, `delete ${HOLDER}`];
}

/** The top module, flat and in single-bit gates. */
export async function elaborate(
  sources: SourceFiles,
  options: ElaborationOptions,
): Promise<{ name: string; module: YosysModule }> {
  const defines = Object.entries(options.defines ?? {}).map(
    ([name, text]) => `\`define ${checkedName('a macro', name)} ${text.replaceAll('\n', ' ')}\n`,
  );
  const read = ['defines.v', ...sources.given].map((name) =>
    name.endsWith('.json') ? `read_json ${name}` : `read_verilog -sv -noblackbox ${name}`,
  );
  // A mistake in the options is refused before Yosys is started.
  instanceOf(options.top ?? 'top', options);
  let tree = sources.forYosys();
  const run = async (script: string[], holder = '', warn?: Warn) => {
    const attempt = () =>
      runYosys([...read, ...script, 'write_json'], { ...tree, 'defines.v': defines.join(''), 'holder.v': holder });
    let result = await attempt();
    if (SIGN_ASSERTION.test(result.messages)) {
      tree = sources.forYosys({ connections: true });
      result = await attempt();
    }
    reportMessages(result, sources, warn);
    return modulesIn(result.written[0]);
  };

  const surveyed = await run(['delete */p:*']);
  const name = findTop(surveyed, options.top);
  const known = Object.keys(surveyed[name].parameter_default_values ?? {});
  const stray = Object.keys(options.parameters ?? {}).find((parameter) => !known.includes(parameter));
  if (stray !== undefined) throw unknownName(`${name}'s parameter`, stray, known);
  const holder = `module ${HOLDER}; ${instanceOf(name, options)} (); endmodule`;
  const modules = Object.values(await run([...selection(name, options), ...lowering(options)], holder, options.warn));
  return { name, module: modules.find(({ attributes }) => attributes.top) ?? modules[0] };
}
