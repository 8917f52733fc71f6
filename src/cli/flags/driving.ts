// How `run` and `view` drive a design: with tokens, with `--set`, or not at all.
import { type Command, Option } from 'commander';
import { applyLaterSettings, netsDrivenByFeed, runFreely, type Setting } from '../../hdl/free-run.ts';
import type { RunningBench } from '../../hdl/load.ts';
import { PORT_FLAGS, refuseUnplaced } from '../../hdl/ports/describe.ts';
import { bareName } from '../../hdl/ports/top-port.ts';
import type { RunEnd } from '../../kernel/kernel.ts';
import { isPlainDualRail } from '../../netlist/channels.ts';
import { netName } from '../../netlist/names.ts';
import type { Netlist, Ports } from '../../netlist/netlist.ts';
import { resetsOf } from '../../netlist/outside.ts';
import { amended } from '../../netlist/signals.ts';
import { defaultWatchdog } from '../../sim/feed/feed.ts';
import type { Simulation } from '../../sim/simulation.ts';
import { InputError } from '../../support/diagnostic.ts';
import { formatTime } from '../../support/time.ts';
import type { BuiltTarget } from '../../target/target.ts';
import { progressBar } from '../print/terminal.ts';
import type { ReportFlags } from './report.ts';
import { interruptSignal, once, printWarning, repeated, timePs, wholeNumber } from './shared.ts';
import type { SourceFlags } from './source.ts';

/** What `addDrivingOptions` puts in a command's options, and the flags of `run` that need tokens. */
export interface DrivingFlags extends Pick<SourceFlags, 'rails' | 'ki'>, ReportFlags {
  set?: string[];
  until?: number;
  vectors?: string;
  results?: string;
  tokens?: number;
  period?: number;
  latency?: number;
}

const MOST_TOKENS = 1_000_000;

export function addDrivingOptions(command: Command, defaultTokens: number): Command {
  return command
    .option('--set <net=value[@time]>', 'drive a net or vector; may be repeated', repeated)
    .addOption(
      new Option('--states <count>', '4 for x, z and an unknown power-up (default: 4 with a bench, else 2)').choices([
        '2',
        '4',
      ]),
    )
    .option('--until <time>', 'stop at this time', timePs)
    .option('--vectors <file>', 'send the rows of a CSV file as tokens; run checks columns that name outputs', once)
    .option('--tokens <n>', `send this many random tokens (default: ${defaultTokens})`, wholeNumber(1, MOST_TOKENS))
    .option('--period <time>', 'clock period (default: from static timing)', timePs)
    .option('--latency <cycles>', 'cycles to skip on clocked outputs that have no valid signal', wholeNumber());
}

export const asksForTokens = ({ vectors, tokens, results, report }: DrivingFlags) =>
  (vectors ?? tokens ?? results ?? report) !== undefined;

/** Logic that holds state and has no clock has some protocol, which random words would break. */
function refuseRandomBits(
  { name, ports, cells }: Netlist,
  topPorts: BuiltTarget['topPorts'],
  flags: DrivingFlags,
): void {
  if (ports?.style !== 'sync' || topPorts.length === 0 || (flags.vectors ?? flags.rails) !== undefined) return;
  if (topPorts.some(({ nets }) => nets[0] === ports.clock) || !cells.some(({ holdsState }) => holdsState)) return;
  throw new InputError(`cannot find rails, a handshake or a clock among the ports of ${name}, which holds state`, {
    remedy: `name them with ${PORT_FLAGS}; --rails none sends random single-rail words`,
  });
}

/** The ports to feed, or nothing when the design is driven by `--set`, by a bench or by itself. */
export function portsToFeed(
  { netlist, topPorts, loosePorts }: BuiltTarget,
  settings: Setting[],
  flags: DrivingFlags,
): Ports | undefined {
  const fed = netsDrivenByFeed(netlist);
  const clash = settings.find(({ nets }) => nets.some((net) => fed.has(net)));
  const isSet = (net: number) => settings.some(({ nets }) => nets.includes(net));
  const unset = loosePorts.filter(({ direction, nets }) => direction === 'input' && !nets.every(isSet));
  const names = unset.map(({ name }) => name).join(', ');
  const naming = `hold it with --set, or name it with ${PORT_FLAGS}`;
  if (!asksForTokens(flags)) {
    if (unset.length > 0)
      printWarning({
        severity: 'warning',
        message: `nothing drives the input ${names}, which stays at 0`,
        remedy: naming,
      });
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

export async function runUnfed(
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
export const drivenByHand = (netlist: Netlist): Netlist =>
  netlist.ports && !isPlainDualRail(netlist.ports)
    ? amended(netlist, { ports: undefined, channels: netlist.ports.style === 'sync' ? netlist.channels : [] })
    : netlist;
