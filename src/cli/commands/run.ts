import type { Command } from 'commander';
import { applyLaterSettings, checkWholeTicks, parseSetting } from '../../hdl/free-run.ts';
import type { BenchOutcome } from '../../hdl/load.ts';
import type { Ports } from '../../netlist/netlist.ts';
import type { FeedResult } from '../../sim/feed/feed-options.ts';
import { type Simulation, simulate } from '../../sim/simulation.ts';
import type { Mismatch, VectorRow } from '../../sim/tokens/vectors.ts';
import { InputError } from '../../support/diagnostic.ts';
import { checkOutputs, isStandardOutput } from '../../support/files.ts';
import { toTicks } from '../../support/time.ts';
import type { BuiltTarget } from '../../target/target.ts';
import {
  addDrivingOptions,
  asksForTokens,
  type DrivingFlags,
  drivenByHand,
  portsToFeed,
  runUnfed,
} from '../flags/driving.ts';
import type { ReportFlags } from '../flags/report.ts';
import {
  addSharedFlags,
  interruptSignal,
  type KernelFlags,
  kernelOption,
  printWarning,
  refuseTokensWithVectors,
  type SharedFlags,
  simulationOptions,
  warnOfHandOver,
} from '../flags/shared.ts';
import { addSourceOptions, benchOptions, type SourceFlags } from '../flags/source.ts';
import { loadTarget } from '../flags/target.ts';
import { addTraceOptions, checkTraceFlags, type TraceFlags, withTrace } from '../flags/trace.ts';
import { type Outcome, printOutcome } from '../print/run.ts';
import { progressBar } from '../print/terminal.ts';

interface Flags
  extends SharedFlags,
    KernelFlags,
    Omit<SourceFlags & DrivingFlags, keyof SharedFlags>,
    TraceFlags,
    ReportFlags {}

const RANDOM_TOKENS = 100;
const HELD_ROWS = 200_000;

const EXAMPLES = `
Examples:
  nclsim run mix --tokens 20 --vcd waves/mix.vcd
  nclsim run cells.v design.v bench.v +verbose
  nclsim run cells.v adder.v --vectors in.csv --results out.csv --delays normal
  nclsim run cells.v routed.v --sdf routed.sdf --min-typ-max max --report out
  nclsim run cells.v ring.v --top ring --set rst=1 --set rst=0@5ns --until 200ns`;

export function define(command: Command): void {
  addDrivingOptions(command, RANDOM_TOKENS)
    .option('--results <file>', 'write the output tokens as CSV')
    .option('--report <dir>', 'write a page of plots and tables about the tokens, with their CSV, SVG and JSON')
    .addOption(kernelOption());
  addSourceOptions(addTraceOptions(addSharedFlags(command)))
    .addHelpText('after', EXAMPLES)
    .action(run);
}

/** Every row is checked before any is sent. A long file is then read again as it is fed, unless a report needs it all. */
async function loadVectors(path: string, ports: Ports, flags: Flags) {
  const { collectVectors, openVectors } = await import('../../sim/tokens/vectors.ts');
  const rows = openVectors(path, ports, printWarning);
  const held: VectorRow[] = [];
  let [rowCount, tokenCount, expectedCount] = [0, 0, 0];
  for (const row of rows) {
    if (++rowCount <= HELD_ROWS || flags.report !== undefined) held.push(row);
    tokenCount += Object.keys(row.inputs).length;
    expectedCount += Object.values(row.expected).filter((token) => Object.keys(token).length > 0).length;
  }
  if (held.length === rowCount) return { vectors: collectVectors(held, ports), expectedCount };
  const { VectorStream } = await import('../../sim/tokens/vector-stream.ts');
  const stream = new VectorStream(rows, ports, flags.results);
  return { vectors: { inputs: stream.firstInputs, expected: {} }, stream, rowCount, tokenCount, expectedCount };
}

async function planFeed(ports: Ports, source: BuiltTarget, flags: Flags) {
  const { findMismatches, writeResults } = await import('../../sim/tokens/vectors.ts');
  const count = flags.tokens ?? RANDOM_TOKENS;
  const { tokensFor } = await import('../../target/tokens.ts');
  const loaded = flags.vectors === undefined ? undefined : await loadVectors(flags.vectors, ports, flags);
  const vectors = loaded?.vectors ?? { inputs: tokensFor(source, { count, seed: flags.seed }), expected: {} };
  const { stream, expectedCount } = loaded ?? {};
  return async (simulation: Simulation, hasEnded: () => boolean): Promise<Partial<Outcome>> => {
    const signal = interruptSignal();
    const { kernel, netlist } = simulation;
    const untilTicks = toTicks(flags.until ?? Infinity, netlist.tickFs);
    const bar = progressBar('Tokens');
    const isOver = () => kernel.now >= untilTicks || hasEnded();
    simulation.on('token', () => (signal.aborted || isOver()) && kernel.stop());
    const feed: FeedResult = await simulation.feedAsync(stream?.inputs ?? vectors.inputs, {
      onOutput: stream?.onOutput,
      keepOutputs: !stream || flags.json === true,
      expect: ports.inputs.length === 0 ? count : undefined,
      latencyCycles: flags.latency,
      current: flags.report !== undefined,
      energySamples: flags.report !== undefined,
      readAhead: !stream && flags.until === undefined && !source.bench?.hasProcesses,
      signal,
      isOver,
      onProgress: ({ sent, total }) => bar.update(sent, loaded?.tokenCount ?? total),
    });
    bar.finish();
    warnOfHandOver(flags, feed.whyEvent);
    if (feed.untaken) {
      const message = `the last tokens for ${feed.untaken.join(', ')} were not taken, once another input had run out`;
      printWarning({ severity: 'warning', message, remedy: 'a multiplexer leaves some, but a join should not' });
    }
    const isWhole = feed.status === 'done' || (feed.status === 'aborted' && kernel.now >= untilTicks);
    if (stream) {
      const mismatches = stream.finish({ isWhole, isDone: feed.status === 'done' });
      const shown = flags.json ? feed : { ...feed, outputsByPort: stream.firstOutputs };
      return { feed: shown, inputs: vectors.inputs, rowCount: loaded?.rowCount, mismatches, expectedCount };
    }
    if (flags.results !== undefined && isWhole) writeResults(flags.results, ports, feed.outputsByPort);
    const arrived = ({ actual }: Mismatch) => feed.status === 'done' || actual !== undefined;
    const mismatches = findMismatches(vectors, feed.outputsByPort).filter(arrived);
    return { feed, inputs: vectors.inputs, mismatches, expectedCount };
  };
}

function checkFlags(flags: Flags, inputs: readonly (string | undefined)[]): void {
  refuseTokensWithVectors(flags);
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
  const saveReport = reporting?.startReport(simulation, source, flags, inputs);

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
