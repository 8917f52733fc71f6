import { type Command, Option } from 'commander';
import {
  applyLaterSettings,
  checkWholeTicks,
  netsDrivenByFeed,
  parseSetting,
  runFreely,
  type Setting,
} from '../../hdl/free-run.ts';
import type { BenchOutcome, RunningBench } from '../../hdl/load.ts';
import { PORT_FLAGS, refuseUnplaced } from '../../hdl/ports/describe.ts';
import { bareName } from '../../hdl/ports/top-port.ts';
import type { RunEnd } from '../../kernel/kernel.ts';
import { isPlainDualRail } from '../../netlist/channels.ts';
import { netName } from '../../netlist/names.ts';
import type { Netlist, Ports } from '../../netlist/netlist.ts';
import { resetsOf } from '../../netlist/outside.ts';
import { amended } from '../../netlist/signals.ts';
import { defaultWatchdog } from '../../sim/feed/feed.ts';
import type { FeedResult } from '../../sim/feed/feed-options.ts';
import { type Simulation, simulate } from '../../sim/simulation.ts';
import type { Mismatch, VectorRow } from '../../sim/tokens/vectors.ts';
import { InputError } from '../../support/diagnostic.ts';
import { checkOutputs, isStandardOutput } from '../../support/files.ts';
import { formatTime, toTicks } from '../../support/time.ts';
import type { BuiltTarget } from '../../target/target.ts';
import type { ReportFlags } from '../flags/report.ts';
import {
  addSharedFlags,
  interruptSignal,
  type KernelFlags,
  kernelOption,
  once,
  printWarning,
  repeated,
  type SharedFlags,
  simulationOptions,
  timePs,
  warnOfHandOver,
  wholeNumber,
} from '../flags/shared.ts';
import { addSourceOptions, benchOptions, type SourceFlags } from '../flags/source.ts';
import { loadTarget } from '../flags/target.ts';
import { addTraceOptions, checkTraceFlags, type TraceFlags, withTrace } from '../flags/trace.ts';
import { type Outcome, printOutcome } from '../print/run.ts';
import { progressBar } from '../print/terminal.ts';

interface Flags extends SharedFlags, KernelFlags, Omit<SourceFlags, keyof SharedFlags>, TraceFlags, ReportFlags {
  set?: string[];
  until?: number;
  vectors?: string;
  results?: string;
  tokens?: number;
  period?: number;
  latency?: number;
}

const RANDOM_TOKENS = 100;
const HELD_ROWS = 200_000;
const MOST_TOKENS = 1_000_000;

const EXAMPLES = `
Examples:
  nclsim run mix --tokens 20 --vcd waves/mix.vcd
  nclsim run cells.v design.v bench.v +verbose
  nclsim run cells.v adder.v --vectors in.csv --results out.csv --delays normal
  nclsim run cells.v routed.v --sdf routed.sdf --min-typ-max max --report out
  nclsim run cells.v ring.v --top ring --set rst=1 --set rst=0@5ns --until 200ns`;

export function define(command: Command): void {
  command
    .option('--set <net=value[@time]>', 'drive a net or vector; may be repeated', repeated)
    .addOption(
      new Option('--states <count>', '4 for x, z and an unknown power-up (default: 4 with a bench, else 2)').choices([
        '2',
        '4',
      ]),
    )
    .option('--until <time>', 'stop at this time', timePs)
    .option('--vectors <file>', 'send the rows of a CSV file as tokens, and check any columns that name outputs', once)
    .option('--results <file>', 'write the output tokens as CSV')
    .option('--report <dir>', 'write a page of plots and tables about the tokens, with their CSV, SVG and JSON')
    .option('--tokens <n>', `send this many random tokens (default: ${RANDOM_TOKENS})`, wholeNumber(1, MOST_TOKENS))
    .addOption(kernelOption())
    .option('--period <time>', 'clock period (default: from static timing)', timePs)
    .option('--latency <cycles>', 'cycles to skip on clocked outputs that have no valid signal', wholeNumber());
  addSourceOptions(addTraceOptions(addSharedFlags(command)))
    .addHelpText('after', EXAMPLES)
    .action(run);
}

const asksForTokens = ({ vectors, tokens, results, report }: Flags) =>
  (vectors ?? tokens ?? results ?? report) !== undefined;

/** Logic that holds state and has no clock has some protocol, which random words would break. */
function refuseRandomBits({ name, ports, cells }: Netlist, topPorts: BuiltTarget['topPorts'], flags: Flags): void {
  if (ports?.style !== 'sync' || topPorts.length === 0 || (flags.vectors ?? flags.rails) !== undefined) return;
  if (topPorts.some(({ nets }) => nets[0] === ports.clock) || !cells.some(({ holdsState }) => holdsState)) return;
  throw new InputError(`cannot find rails, a handshake or a clock among the ports of ${name}, which holds state`, {
    remedy: `name them with ${PORT_FLAGS}; --rails none sends random single-rail words`,
  });
}

/** The ports to feed, or nothing when the design is driven by `--set`, by a bench or by itself. */
function portsToFeed(
  { netlist, topPorts, loosePorts }: BuiltTarget,
  settings: Setting[],
  flags: Flags,
): Ports | undefined {
  const fed = netsDrivenByFeed(netlist);
  const clash = settings.find(({ nets }) => nets.some((net) => fed.has(net)));
  const isSet = (net: number) => settings.some(({ nets }) => nets.includes(net));
  const unset = loosePorts.filter(({ direction, nets }) => direction === 'input' && !nets.every(isSet));
  const names = unset.map(({ name }) => name).join(', ');
  const naming = `hold it with --set, or name it with ${PORT_FLAGS}`;
  if (!asksForTokens(flags)) {
    if (unset.length > 0)
      printWarning({ severity: 'warning', message: `nothing drives the input ${names}`, remedy: naming });
    const isClosed =
      netlist.ports?.inputs.length === 0 && (netlist.ports.style === 'sync' || isPlainDualRail(netlist.ports));
    return clash || unset.length > 0 || isClosed ? undefined : netlist.ports;
  }
  if (!netlist.ports) {
    const remedy = loosePorts.length > 0 ? `name them with ${PORT_FLAGS}` : 'name a module that has some with --top';
    throw new InputError(`cannot send tokens to ${netlist.name} because it has no ports for them`, { remedy });
  }
  if (clash) throw new InputError(`cannot set ${clash.path} because sending tokens drives it too`);
  if (unset.some(({ name }) => flags.ki?.some((text) => bareName(text) === name))) {
    const remedy = 'name their rails with --rails, and the outputs of production rules with --outputs';
    throw new InputError(`cannot find the dual-rail outputs that ${flags.ki} asks for`, { remedy });
  }
  refuseUnplaced(unset);
  refuseRandomBits(netlist, topPorts, flags);
  if (unset.length > 0) throw new InputError(`cannot tell what the input ${names} is for`, { remedy: naming });
  for (const { name } of loosePorts.filter(({ direction }) => direction !== 'input')) {
    printWarning({ severity: 'warning', message: `the port ${name} is in no token`, remedy: 'see --ko and --rails' });
  }
  return netlist.ports;
}

/** Every row is checked before any is sent. A long file is then read again as it is fed, unless a report needs it all. */
async function loadVectors(path: string, ports: Ports, flags: Flags) {
  const { collectVectors, openVectors } = await import('../../sim/tokens/vectors.ts');
  const rows = openVectors(path, ports, printWarning);
  const held: VectorRow[] = [];
  let [rowCount, tokenCount] = [0, 0];
  for (const row of rows) {
    if (++rowCount <= HELD_ROWS || flags.report !== undefined) held.push(row);
    tokenCount += Object.keys(row.inputs).length;
  }
  if (held.length === rowCount) return { vectors: collectVectors(held, ports) };
  const { VectorStream } = await import('../../sim/tokens/vector-stream.ts');
  const stream = new VectorStream(rows, ports, flags.results);
  return { vectors: { inputs: stream.firstInputs, expected: {} }, stream, rowCount, tokenCount };
}

async function planFeed(ports: Ports, source: BuiltTarget, flags: Flags) {
  const { findMismatches, writeResults } = await import('../../sim/tokens/vectors.ts');
  const count = flags.tokens ?? RANDOM_TOKENS;
  const { tokensFor } = await import('../../target/tokens.ts');
  const loaded = flags.vectors === undefined ? undefined : await loadVectors(flags.vectors, ports, flags);
  const vectors = loaded?.vectors ?? { inputs: tokensFor(source, { count, seed: flags.seed }), expected: {} };
  const stream = loaded?.stream;
  return async (simulation: Simulation, hasEnded: () => boolean): Promise<Partial<Outcome>> => {
    const ended = new AbortController();
    interruptSignal().addEventListener('abort', () => ended.abort());
    const { kernel, netlist } = simulation;
    const untilTicks = toTicks(flags.until ?? Infinity, netlist.tickFs);
    const bar = progressBar('Tokens');
    const mayEnd = () => {
      if (kernel.now >= untilTicks || hasEnded()) ended.abort();
      if (ended.signal.aborted) kernel.stop();
    };
    simulation.on('token', mayEnd);
    const feed: FeedResult = await simulation.feedAsync(stream?.inputs ?? vectors.inputs, {
      onOutput: stream?.onOutput,
      keepOutputs: !stream || flags.json === true,
      expect: ports.inputs.length === 0 ? count : undefined,
      latencyCycles: flags.latency,
      current: flags.report !== undefined,
      energySamples: flags.report !== undefined,
      readAhead: !stream && flags.until === undefined && !source.bench?.hasProcesses,
      signal: ended.signal,
      onProgress: ({ sent, total }) => {
        mayEnd();
        bar.update(sent, loaded?.tokenCount ?? total);
      },
    });
    bar.finish();
    warnOfHandOver(flags, feed.whyEvent);
    const isWhole = feed.status === 'done' || (feed.status === 'aborted' && kernel.now >= untilTicks);
    if (stream) {
      const mismatches = stream.finish({ isWhole, isDone: feed.status === 'done' });
      const shown = flags.json ? feed : { ...feed, outputsByPort: stream.firstOutputs };
      return { feed: shown, inputs: vectors.inputs, rowCount: loaded?.rowCount, mismatches };
    }
    if (flags.results !== undefined && isWhole) writeResults(flags.results, ports, feed.outputsByPort);
    const arrived = ({ actual }: Mismatch) => feed.status === 'done' || actual !== undefined;
    return { feed, inputs: vectors.inputs, mismatches: findMismatches(vectors, feed.outputsByPort).filter(arrived) };
  };
}

async function runUnfed(
  simulation: Simulation,
  source: BuiltTarget,
  settings: Setting[],
  bench?: RunningBench,
  untilPs?: number,
): Promise<RunEnd> {
  const { name, netCount } = simulation.netlist;
  const resets = resetsOf(simulation.netlist).map(({ net }) => net);
  const hasOwnEnd = source.bench?.hasProcesses === true && source.topPorts.length === 0;
  const unset = resets.filter((net) => !settings.some(({ nets }) => nets.includes(net)));
  if (unset.length > 0 && unset.length < resets.length) {
    const message = `nothing drives the reset ${unset.map((net) => netName(simulation.netlist, net)).join(', ')}`;
    printWarning({ severity: 'warning', message, remedy: 'with one reset under --set, set them all' });
  }
  applyLaterSettings(simulation, settings, resets.length > 0 && !hasOwnEnd && unset.length === resets.length);
  const bar = progressBar('Simulated ps');
  const end = await runFreely(simulation, {
    untilPs,
    bench,
    budget: untilPs === undefined && !hasOwnEnd ? defaultWatchdog(netCount) : undefined,
    signal: interruptSignal(),
    // A bar would be mixed up with what the bench prints.
    onProgress: hasOwnEnd ? undefined : (nowPs) => bar.update(nowPs, untilPs),
  });
  bar.finish();
  if (end !== 'budget') return end;
  const message = `${name} was still switching at ${formatTime(simulation.nowPs)}, so the run ended there`;
  printWarning({ severity: 'warning', message, remedy: 'say when to stop with --until' });
  return 'time';
}

/** A clock that `--set` drives needs no static timing, and a handshake that it drives needs no sources or sinks. */
const drivenByHand = (netlist: Netlist): Netlist =>
  netlist.ports && !isPlainDualRail(netlist.ports)
    ? amended(netlist, { ports: undefined, channels: netlist.ports.style === 'sync' ? netlist.channels : [] })
    : netlist;

function checkFlags(flags: Flags, inputs: readonly (string | undefined)[]): void {
  if (flags.vectors !== undefined && flags.tokens !== undefined) {
    throw new InputError('cannot use --tokens with --vectors', { remedy: 'the file has a row for each token' });
  }
  if ([flags.json, isStandardOutput(flags.results), isStandardOutput(flags.vcd)].filter(Boolean).length > 1) {
    throw new InputError('cannot write two of --json, --results and --vcd to standard output');
  }
  checkOutputs([flags.results, flags.vcd], inputs);
  checkTraceFlags(flags, inputs);
}

async function run(words: string[], flags: Flags, command: Command): Promise<void> {
  const given = [flags.vectors, ...(flags.tech ?? [])];
  checkFlags(flags, given);
  const options = await simulationOptions(flags);
  const source = await loadTarget(words, flags, command, {
    reading: { ports: { needsChannels: asksForTokens(flags) } },
  });
  const inputs = [...source.files, ...given];
  checkFlags(flags, inputs);
  const reporting = flags.report === undefined ? undefined : await import('../print/run-report.ts');
  reporting?.checkReport(source, flags, inputs);
  if (flags.until !== undefined) checkWholeTicks(source.netlist, flags.until);
  const settings = (flags.set ?? []).map((text) => parseSetting(source.netlist, text));
  const ports = portsToFeed(source, settings, flags);
  if (ports?.style !== 'sync' && (flags.period ?? flags.latency) !== undefined) {
    throw new InputError('cannot use --period or --latency unless tokens are sent to a clocked circuit');
  }
  if (ports?.style === 'sync' && source.bench && flags.period === undefined) {
    const message = 'the clock period leaves out any delays in the parts of the design that are interpreted';
    printWarning({ severity: 'warning', message, remedy: 'give --period if they have some' });
  }
  if (!ports && flags.kernel === 'wavefront') {
    const remedy = 'choose the kernel auto or event';
    throw new InputError('cannot use the wavefront kernel because no tokens are sent', { remedy });
  }
  const feed = ports && (await planFeed(ports, source, flags));
  const simulation = simulate(ports ? source.netlist : drivenByHand(source.netlist), {
    ...options,
    clockPeriodPs: flags.period,
  });
  for (const { path, value, atPs } of settings) if (atPs === 0) simulation.set(path, value, atPs);
  const saveReport = reporting?.startReport(simulation, flags, [
    ...inputs,
    isStandardOutput(flags.results) ? undefined : flags.results,
  ]);

  const isOutputTaken = flags.json === true || isStandardOutput(flags.results) || isStandardOutput(flags.vcd);
  const outcome = await withTrace(
    simulation,
    flags,
    async () => {
      const bench = source.bench?.start(simulation, {
        ...benchOptions(words, flags),
        inputs,
        dump: flags.dump !== false && flags.vcd === undefined,
        print: isOutputTaken ? (bytes) => process.stderr.write(bytes) : undefined,
      });
      let ending: BenchOutcome | undefined;
      let result: Partial<Outcome>;
      try {
        if (feed && settings.some(({ atPs }) => atPs > 0)) applyLaterSettings(simulation, settings, true);
        result = feed
          ? await feed(simulation, () => bench?.hasEnded === true)
          : { end: await runUnfed(simulation, source, settings, bench, flags.until) };
      } finally {
        ending = bench?.finish();
      }
      return { ...result, bench: ending };
    },
    inputs,
  );
  const failed = await printOutcome(
    { ...outcome, simulation, source, vectorFile: flags.vectors },
    flags.json,
    isOutputTaken,
  );
  if (failed) process.exitCode ||= 1;
  await saveReport?.(outcome);
}
