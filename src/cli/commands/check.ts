import { type Command, Option } from 'commander';
import { type CheckOptions, checkNetlist, EFFORTS, type Effort, mostTokens } from '../../check/check.ts';
import { criticalCycle } from '../../check/cycle.ts';
import { type CheckFinding, locate, type Witness } from '../../check/findings/finding.ts';
import { skewForks } from '../../check/forks.ts';
import { formatCycle } from '../../check/format.ts';
import { replayScript, writeWitness } from '../../check/runs/replay.ts';
import { wiringFindings } from '../../check/static/wiring.ts';
import { unsetInputs, withHeldInputs } from '../../hdl/held-inputs.ts';
import { PORT_FLAGS, refuseUnplaced } from '../../hdl/ports/describe.ts';
import { netName } from '../../netlist/names.ts';
import { readVectors } from '../../sim/tokens/vectors.ts';
import { formatPlace, InputError, printable } from '../../support/diagnostic.ts';
import type { BuiltTarget } from '../../target/target.ts';
import { addEngineFlags, type EngineFlags, engineArguments } from '../flags/engine.ts';
import {
  addSharedFlags,
  CLOCK_FLAGS,
  once,
  printJson,
  printWarning,
  repeated,
  type SharedFlags,
  simulationOptions,
  timePs,
  wholeNumber,
} from '../flags/shared.ts';
import { addSourceOptions, type SourceFlags } from '../flags/source.ts';
import { loadTarget } from '../flags/target.ts';
import { checkTraceFlags } from '../flags/trace.ts';
import { formatForks, formatReport, type ShownFinding } from '../print/check.ts';
import { optimizationLines } from '../print/optimization.ts';
import { portLines } from '../print/run.ts';
import { progressBar, shellWord } from '../print/terminal.ts';

interface Flags extends SharedFlags, Omit<SourceFlags & EngineFlags, keyof SharedFlags> {
  effort: Effort;
  vectors?: string;
  inFlight?: number;
  set?: string[];
  period?: number;
  forks?: boolean;
  cycle?: boolean;
  vcd?: string | false;
  report?: string;
}

/** The flags that `debug` does not share, and whether each takes a value. */
const OWN_FLAGS = new Map([
  ...['--effort', '--vectors', '--in-flight', '--period', '--vcd', '--report'].map((flag) => [flag, true] as const),
  ...['--forks', '--cycle', '--no-vcd', '--json'].map((flag) => [flag, false] as const),
]);

const EXAMPLES = `
Examples:
  nclsim check netlists/full_adder.v --forks
  nclsim check cells.v ring.v --top ring --vcd waves/fault.vcd
  nclsim check multiplier --param width=8 --cycle
  nclsim check ectrie --table routes.txt --effort thorough`;

export function define(command: Command): void {
  command
    .addOption(new Option('--effort <level>', 'how long to look').choices(EFFORTS).default('normal'))
    .option('--vectors <file>', 'take tokens from a CSV file, for a circuit that random ones do not suit', once)
    .option('--in-flight <n>', 'keep at most this many tokens in the circuit', wholeNumber(1))
    .option('--set <net=value>', 'hold an input that belongs to no port; may be repeated', repeated)
    .option('--period <time>', 'the clock period that a clocked circuit must meet', timePs)
    .option('--forks', 'skew wire forks, and list those that must be isochronic')
    .option('--cycle', 'show the loop that limits throughput, and which stages starve or stall')
    .option('--vcd <file>', "where the first finding's trace goes; the rest are numbered (default: in waves/)")
    .option('--report <dir>', 'write a page that draws the circuit, with each finding one click away')
    .option('--no-vcd', 'write no traces');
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
  ]);
  addEngineFlags(addSourceOptions(command)).addHelpText('after', EXAMPLES).action(check);
}

/** The command line that loads the same circuit into the debugger, and plays a script. */
function replayCommand(args: readonly string[], script: readonly string[]): string {
  const kept = args.filter((word, i) => !OWN_FLAGS.has(word.split('=')[0]) && !OWN_FLAGS.get(args[i - 1]));
  const end = kept.includes('--') ? kept.indexOf('--') : kept.length;
  return ['nclsim', 'debug', ...kept.toSpliced(end, 0, '-e', script.join('; '))].map(shellWord).join(' ');
}

/** The reader refuses a net with two drivers. Here that is what the user asked to be told, and so a finding. */
async function loadOrFind(words: string[], flags: Flags, command: Command): Promise<BuiltTarget | CheckFinding> {
  try {
    // Undriven nets are findings too, and need no warning as well.
    const warn: typeof printWarning = (warning) =>
      warning.message.startsWith('nothing drives') || printWarning(warning);
    return await loadTarget(words, flags, command, {
      reading: { variedDelays: true, warn },
      engines: engineArguments(flags),
    });
  } catch (error) {
    const { message = '', place } = error instanceof InputError ? error.diagnostic : {};
    const [, other] = /^cannot drive a net that (.*) drives too$/.exec(message) ?? [];
    if (!place || other === undefined) throw error;
    const details = place.text ? [place.text.trim()] : [];
    return {
      kind: 'doubly-driven',
      message: `${formatPlace(place)} and ${other} drive the same net`,
      nets: [],
      details,
    };
  }
}

async function optionsOf(source: BuiltTarget, flags: Flags): Promise<CheckOptions> {
  const { netlist, loosePorts, bench } = source;
  const { ports, name } = netlist;
  const loose = loosePorts.filter(({ direction }) => direction !== 'output');
  const held = loose.flatMap(({ nets }) => nets);
  const interpreted = bench && wiringFindings(netlist, held).find(({ kind }) => kind === 'undriven');
  const isTimed = ports?.style === 'ncl' && ports.timed !== undefined;
  if (interpreted && !isTimed) {
    throw new InputError(
      `cannot check ${name} because a process drives ${netName(netlist, interpreted.nets[0])}, and only gates can be checked`,
      {
        remedy: `name the design under the bench with --top, or map a behavioural cell with --cell${ports?.style === 'ncl' ? '; --port-delay checks it under its own delays alone' : ''}`,
      },
    );
  }
  const unset = unsetInputs(loosePorts, flags.set);
  refuseUnplaced(unset);
  if (unset.length > 0) {
    const message = `the input ${unset.map((port) => port.name).join(', ')} is in no port, and is held at 0`;
    printWarning({
      severity: 'warning',
      message,
      remedy: `hold it with --set, or name it with ${PORT_FLAGS}`,
    });
  }
  if (flags.vectors !== undefined && !ports)
    throw new InputError(`cannot send vectors to ${name} because it has no ports`);
  const isClocked = ports?.style === 'sync';
  if (flags.period !== undefined && !isClocked)
    throw new InputError(`cannot use --period because ${name} has no clock`);
  if (isClocked && (flags.forks || flags.cycle || flags.vectors || flags.inFlight)) {
    throw new InputError(`cannot use --forks, --cycle, --vectors or --in-flight because ${name} is clocked`);
  }
  const vectors = flags.vectors !== undefined && ports ? readVectors(flags.vectors, ports, printWarning) : undefined;
  if (Object.keys(vectors?.expected ?? {}).length > 0) {
    const message = 'the columns that name outputs are left out';
    printWarning({ severity: 'warning', message, remedy: 'nclsim run --vectors compares them' });
  }
  const quietly = { allowedFolders: flags.allow, inputs: source.files, dump: false, print: () => {} };
  const own = source.stimulus?.({ count: mostTokens(flags.effort), seed: flags.seed });
  const { effort, period: clockPeriodPs, inFlight: maxInFlight = own?.maxInFlight } = flags;
  const tokens = vectors?.inputs ?? own?.tokens;
  return {
    ...(await simulationOptions(flags)),
    effort,
    clockPeriodPs,
    held,
    startBench: bench && isTimed ? (simulation) => bench.start(simulation, quietly) : undefined,
    unchosen: unset.flatMap(({ nets }) => nets),
    maxInFlight,
    tokens,
  };
}

function tracePath(name: string, { vcd }: Flags, finding: CheckFinding, index: number): string | undefined {
  if (vcd === false || !finding.witness) return undefined;
  if (vcd === undefined) return `waves/${name.replace(/[^\w-]/g, '_').slice(0, 100)}-${index + 1}-${finding.kind}.vcd`;
  return index === 0 ? vcd : vcd.replace(/(\.vcd)?$/i, `-${index + 1}.vcd`);
}

function withProgress<T>(label: string, work: (onProgress: (share: number) => void) => T): T {
  const bar = progressBar(label);
  try {
    return work((share) => bar.update(Math.round(100 * share), 100));
  } finally {
    bar.finish();
  }
}

async function check(words: string[], flags: Flags, command: Command): Promise<void> {
  checkTraceFlags({ vcd: flags.vcd || undefined }, [...words, flags.vectors, ...(flags.tech ?? [])]);
  const loaded = await loadOrFind(words, flags, command);
  if ('kind' in loaded) {
    const { kind, message, details = [] } = loaded;
    if (flags.json) printJson({ verdict: 'failed', findings: [{ kind, message, details, gates: [] }] });
    else console.log(printable([`${kind}: ${message}`, ...details].join('\n    ')));
    process.exitCode = 1;
    return;
  }
  const netlist = withHeldInputs(loaded.netlist, flags.set);
  const options = await optionsOf(loaded, flags);
  const savePage =
    flags.report === undefined
      ? undefined
      : (await import('../print/check-page.ts')).startPage(netlist, flags.report, [
          ...loaded.files,
          flags.vectors,
          ...(flags.tech ?? []),
        ]);
  const report = withProgress('Checking', (onProgress) => checkNetlist(netlist, { ...options, onProgress }));
  const forks = flags.forks
    ? withProgress('Forks', (onProgress) => skewForks(netlist, { ...options, onProgress }))
    : undefined;
  const cycle = flags.cycle ? criticalCycle(netlist, options) : undefined;

  const args = process.argv.slice(process.argv.indexOf('check', 2) + 1);
  const replayOf = (witness?: Witness) => witness && replayCommand(args, replayScript(netlist, witness));
  let traces = 0;
  const findings = report.findings.map((finding): ShownFinding => {
    const shown = { ...finding, replay: replayOf(finding.witness) };
    const vcd = tracePath(netlist.name, flags, finding, traces);
    if (vcd === undefined) return shown;
    try {
      checkTraceFlags({ vcd }, [...loaded.files, flags.vectors, ...(flags.tech ?? [])]);
      writeWitness(netlist, finding, vcd, options);
    } catch (error) {
      // The finding is worth more than its trace.
      if (!(error instanceof InputError)) throw error;
      printWarning({ ...error.diagnostic, severity: 'warning' });
      return shown;
    }
    traces++;
    return { ...shown, vcd };
  });

  if (flags.json) {
    printJson({
      name: netlist.name,
      gates: netlist.gateCount,
      optimization: netlist.optimization,
      ports: portLines(loaded),
      ...report,
      proved: report.verdict === 'proved',
      findings: findings.map(({ nets, witness, ...rest }) => ({
        ...rest,
        gates: nets.map((net) => locate(netlist, net)),
        input: witness?.tokens,
        timePs: witness?.timePs,
      })),
      forks: forks && {
        ...forks,
        isochronic: forks.isochronic.map(({ net, reader, witness, ...rest }) => ({
          from: locate(netlist, net),
          to: locate(netlist, reader),
          ...rest,
          replay: replayOf(witness),
        })),
      },
      cycle,
    });
  } else {
    const understood = portLines(loaded);
    if (understood.length > 0) console.log(printable(`${understood.join('\n')}\n`));
    for (const line of optimizationLines(netlist.optimization)) console.log(line);
    console.log(formatReport(netlist, report, findings));
    if (forks) console.log(`\n${formatForks(netlist, forks)}`);
    if (flags.cycle) console.log(printable(`\n${formatCycle(cycle).join('\n')}`));
  }
  if (report.verdict === 'failed') process.exitCode = 1;
  await savePage?.(report, options, cycle);
}
