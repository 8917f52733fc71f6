import { type Command, Option } from 'commander';
import { netlistToVerilog } from '../../export/index.ts';
import { InputError, printable } from '../../support/diagnostic.ts';
import { checkOutputs, isStandardOutput, writeOutput } from '../../support/files.ts';
import { formatTime } from '../../support/time.ts';
import {
  type Assessment,
  againstDims,
  assess,
  MAX_STAGES,
  type SynthesizedDesign,
  synthesize,
} from '../../synth/index.ts';
import {
  addSharedFlags,
  CLOCK_FLAGS,
  printJson,
  printWarning,
  repeated,
  type SharedFlags,
  simulationOptions,
  styleOptions,
  wholeNumber,
} from '../flags/shared.ts';
import { definesOf } from '../flags/source.ts';
import { optimizationLines } from '../print/optimization.ts';
import { formatCount, formatNumber, formatPercent, formatQuantity, formatTable, paint } from '../print/terminal.ts';

interface Flags extends Omit<SharedFlags, 'delays'> {
  out?: string;
  top?: string;
  name?: string;
  stages: number;
  reset?: string;
  memories: 'ram' | 'registers';
  define?: string[];
  include?: string[];
  flat?: boolean;
  restructure: boolean;
  verify: boolean;
}

type Comparison = ReturnType<typeof againstDims>;

const EXAMPLES = `
Examples:
  nclsim synth netlists/rtl/gcd.v -o gcd_ncl.v
  nclsim synth alu.v --param WIDTH=32 --stages 4 -o alu_ncl.v
  nclsim synth cpu.json --top cpu --reset '~clear' --style sync -o cpu_gates.v`;

function describeControls({ rtl: { clock, reset } }: SynthesizedDesign): string {
  if (clock === undefined && !reset) return 'combinational';
  const level = reset?.activeLevel ? 'high' : 'low';
  return `${clock === undefined ? 'no clock' : `clock ${clock}`}, ${reset ? `reset ${reset.name} (active ${level})` : 'no reset'}`;
}

function formatFigures(result: Assessment, comparison: Comparison | undefined): string {
  const saving = (part: 'logic' | 'total') =>
    formatPercent(1 - (comparison?.mapped[part] ?? 0) / (comparison?.dims[part] ?? 1), 0);
  const versus = comparison?.dims.logic
    ? `${saving('logic')} fewer than DIMS in the logic, ${saving('total')} with registers`
    : '';
  const ram = result.ramUm2 > 0 ? `${formatQuantity(result.ramUm2, 'um2')} of it RAM` : '';
  const rows = [
    ['gates', formatNumber(result.netlist.gateCount), ''],
    ['transistors', formatNumber(result.transistors), versus],
    ['area', formatQuantity(result.areaUm2, 'um2'), ram],
    ['cycle time', formatTime(result.cycleTimePs), `mean over ${result.tokens} random tokens`],
    ['energy', formatQuantity(result.energyPj, 'pJ'), 'a token'],
  ];
  return formatTable(rows, { align: 'lrl', indent: 2 });
}

/** A match is claimed only where a second reading of the RTL has confirmed Yosys's. */
function describeSuccess(out: string, { rtl: { verification } }: SynthesizedDesign): string {
  if (verification.verdict === 'unchecked') {
    const caveat = `NOT COMPARED with a simulation of the RTL, since ${verification.reason}.`;
    return paint('yellow', printable(`Wrote ${out}. It passes a quick check.\n${caveat}`));
  }
  const tokens = verification.verdict === 'same' ? formatCount(verification.tokens, 'token') : '';
  return paint('green', printable(`Wrote ${out}. It matches the RTL on ${tokens}, and passes a quick check.`));
}

async function synth(paths: string[], flags: Flags): Promise<void> {
  checkOutputs([flags.out], [...paths, ...(flags.tech ?? [])]);
  if (flags.json && isStandardOutput(flags.out)) {
    throw new InputError('cannot use --json because the netlist goes to standard output', { remedy: 'name a file' });
  }
  const options = await simulationOptions(flags);
  const design = await synthesize(paths, {
    top: flags.top,
    reset: flags.reset,
    stages: flags.stages,
    memories: flags.memories,
    restructure: flags.restructure,
    verify: flags.verify ? 'report' : 'skip',
    seed: flags.seed,
    parameters: flags.param,
    defines: definesOf(flags.define),
    includeFolders: flags.include,
    warn: printWarning,
  });
  const result = assess({ ...design, name: flags.name ?? design.name }, { ...styleOptions(flags), ...options });
  const { netlist, problems, tokens: _, ...figures } = result;
  const comparison = flags.style === 'ncl' ? againstDims(design, options.technology) : undefined;
  const { clock, reset, cells, flipFlops, files, verification } = design.rtl;
  const out = flags.out ?? `${design.name}_${flags.style}.v`;
  const title = `${design.name}: ${describeControls(design)}; ${formatCount(flags.stages, 'stage')}`;

  if (problems.length > 0) process.exitCode = 1;
  else {
    const about = [
      `${title}.`,
      'Written by nclsim synth. One token stands for one clock cycle. The cells are those of gates/*.v.',
    ];
    writeOutput(out, netlistToVerilog(netlist, { flat: flags.flat, about }), {
      inputs: [...files, ...(flags.tech ?? [])],
    });
  }
  if (flags.json) {
    const { style, stages } = flags;
    const rtl = { clock, reset, cells, flipFlops };
    const file = problems.length > 0 ? undefined : out;
    printJson({
      top: design.name,
      style,
      stages,
      rtl,
      gates: netlist.gateCount,
      ...figures,
      optimization: netlist.optimization,
      comparison,
      verification,
      problems,
      file,
    });
    return;
  }
  const verdict =
    problems.length > 0
      ? paint('red', printable([...problems, `${out} was not written.`].join('\n')))
      : describeSuccess(out, design);
  const print = isStandardOutput(out) ? console.error : console.log;
  for (const line of optimizationLines(netlist.optimization)) print(line);
  print(`${paint('bold', printable(title))}\n${formatFigures(result, comparison)}\n\n${verdict}`);
}

export function define(command: Command): void {
  command
    .argument('<rtl...>', 'Verilog or SystemVerilog files, or Yosys JSON')
    .option('-o, --out <file>', 'the netlist to write (default: TOP_ncl.v, or TOP_sync.v)')
    .option('--top <module>', 'the top module, when it is not the only one that nothing uses')
    .option('--name <module>', "the netlist's module name, if it should differ from the top's")
    .option('--stages <n>', 'pipeline registers between input and output', wholeNumber(1, MAX_STAGES), 1)
    .option('--reset <port>', 'the reset, with ~ in front if it is active low; or none')
    .addOption(new Option('--memories <as>', 'what memories become').choices(['ram', 'registers']).default('ram'))
    .option('-D, --define <name[=text]>', 'define a macro; may be repeated', repeated)
    .option('-I, --include <folder>', 'look for included and $readmem files here; may be repeated', repeated)
    .option('--flat', 'write one module of single-bit wires')
    .option('--no-verify', "do not compare Yosys's reading of the RTL with the simulator's")
    .option('--no-restructure', 'keep the structure of the logic as it is written');
  addSharedFlags(command, [
    'style',
    'completion',
    'optimize',
    ...CLOCK_FLAGS,
    'seed',
    'corner',
    'tech',
    'param',
    'json',
  ])
    .addHelpText('after', EXAMPLES)
    .action(synth);
}
