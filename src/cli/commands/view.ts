import type { Command } from 'commander';
import { criticalCycle } from '../../check/cycle.ts';
import { applyLaterSettings, checkWholeTicks, parseSetting } from '../../hdl/free-run.ts';
import type { Ports } from '../../netlist/netlist.ts';
import type { SimulationOptions } from '../../sim/options.ts';
import { type Simulation, simulate } from '../../sim/simulation.ts';
import { readVectors, type TokensByPort } from '../../sim/tokens/vectors.ts';
import { InputError, printable } from '../../support/diagnostic.ts';
import { checkOutputs, writeOutput } from '../../support/files.ts';
import { range } from '../../support/lists.ts';
import type { BuiltTarget } from '../../target/target.ts';
import { tokensFor } from '../../target/tokens.ts';
import { checkViewSize, recordRun, viewPage, viewSchematic } from '../../view/index.ts';
import {
  addDrivingOptions,
  asksForTokens,
  type DrivingFlags,
  drivenByHand,
  portsToFeed,
  runUnfed,
} from '../flags/driving.ts';
import { addEngineFlags, type EngineFlags, engineArguments } from '../flags/engine.ts';
import {
  addSharedFlags,
  interruptSignal,
  printFindings,
  printJson,
  printWarning,
  refuseTokensWithVectors,
  type SharedFlags,
  simulationOptions,
} from '../flags/shared.ts';
import { addSourceOptions, benchOptions, type SourceFlags } from '../flags/source.ts';
import { loadTarget, refuseFlags } from '../flags/target.ts';
import { portLines } from '../print/run.ts';

interface Flags extends SharedFlags, Omit<SourceFlags & EngineFlags & DrivingFlags, keyof SharedFlags> {
  out?: string;
  open?: string;
}

const FEW_TOKENS = 8;
/** The critical cycle shows only in a full pipeline, so its run repeats the tokens up to this many. */
const PACE_TOKENS = 256;

const EXAMPLES = `
Examples:
  nclsim view netlists/full_adder.v -o adder.html
  nclsim view ectrie --table routes.txt --lookups 12 -o trie.html
  nclsim view mix --style sync -o mix.svg
  nclsim view ectrie --open stage3 -o stage3.svg`;

const addRunFlags = (command: Command) => addDrivingOptions(command, FEW_TOKENS);

export function define(command: Command): void {
  command
    .option('-o, --out <file>', 'the page (.html), or a still schematic (.svg) (default: NAME.html)')
    .option('--open <box>', 'for a still: draw the inside of this box, such as stage3 or stage3:register');
  addEngineFlags(addSourceOptions(addSharedFlags(addRunFlags(command))))
    .addHelpText('after', EXAMPLES)
    .action(view);
}

function tokensToSend(source: BuiltTarget, ports: Ports, flags: Flags): TokensByPort {
  if (flags.vectors !== undefined) return readVectors(flags.vectors, ports, printWarning).inputs;
  return tokensFor(source, { count: flags.tokens ?? FEW_TOKENS, seed: flags.seed });
}

function paceOf(source: BuiltTarget, tokens: TokensByPort, options: SimulationOptions) {
  const repeated = Object.entries(tokens).map(([port, list]) => [
    port,
    list.length > 0 ? range(PACE_TOKENS).map((i) => list[i % list.length]) : [],
  ]);
  const maxInFlight = source.stimulus?.({ count: 1 })?.maxInFlight;
  return criticalCycle(source.netlist, { ...options, maxInFlight, tokens: Object.fromEntries(repeated) });
}

/** Runs the design as `run` or `lookup` would, and draws that. */
async function pageOf(
  source: BuiltTarget,
  words: string[],
  flags: Flags,
): Promise<{ text: string; simulation: Simulation }> {
  const { netlist, job } = source;
  const options = await simulationOptions(flags);
  if (flags.until !== undefined) checkWholeTicks(netlist, flags.until);
  const settings = (flags.set ?? []).map((text) => parseSetting(netlist, text));
  const ports = portsToFeed(source, settings, flags);
  const tokens = ports && tokensToSend(source, ports, flags);
  const shown = ports ? netlist : drivenByHand(netlist);
  const simulation = simulate(shown, { ...options, kernel: 'event', clockPeriodPs: flags.period });
  const recording = recordRun(simulation);
  for (const { path, value, atPs } of settings) if (atPs === 0) simulation.set(path, value, atPs);
  const print = (bytes: Buffer) => process.stderr.write(bytes);
  const bench = source.bench?.start(simulation, {
    ...benchOptions(words, flags),
    inputs: source.files,
    dump: false,
    print,
  });
  try {
    if (job) await job.run(simulation, { signal: interruptSignal() });
    else if (!ports || !tokens) await runUnfed(simulation, source, settings, bench, flags.until);
    else {
      if (settings.some(({ atPs }) => atPs > 0)) applyLaterSettings(simulation, settings, true);
      const isOver = () => bench?.hasEnded || simulation.nowPs >= (flags.until ?? Infinity);
      await simulation.feedAsync(tokens, {
        expect: ports.inputs.length === 0 ? (flags.tokens ?? FEW_TOKENS) : undefined,
        latencyCycles: flags.latency,
        signal: interruptSignal(),
        isOver,
      });
    }
  } finally {
    bench?.finish();
  }
  const hasPace = !bench && settings.length === 0 && simulation.findings.length === 0 && (tokens || netlist.reset);
  const cycle = hasPace ? paceOf(source, tokens ?? {}, options) : undefined;
  const conditions = `${options.technology.name}, ${flags.corner} corner, ${flags.delays} delays, seed ${flags.seed}.`;
  return {
    text: await viewPage(shown, { recording, cycle, summary: [conditions, ...portLines(source)].join('\n') }),
    simulation,
  };
}

async function view(words: string[], flags: Flags, command: Command): Promise<void> {
  const isStill = /\.svg$/i.test(flags.out ?? '');
  if (flags.out !== undefined && !isStill && !/\.html?$/i.test(flags.out)) {
    throw new InputError(`cannot tell what to write to ${flags.out}`, { remedy: 'end its name in .html or .svg' });
  }
  if (flags.open !== undefined && !isStill) {
    throw new InputError('cannot use --open with a page', {
      remedy: 'write a still with -o NAME.svg, or open the box on the page',
    });
  }
  refuseTokensWithVectors(flags);
  if (isStill) refuseFlags(command, addRunFlags, 'a still schematic');
  const source = await loadTarget(words, flags, command, {
    reading: { ports: { needsChannels: asksForTokens(flags) } },
    engines: engineArguments(flags, FEW_TOKENS),
  });
  const { netlist } = source;
  checkViewSize(netlist);
  const file = flags.out ?? `${netlist.name.replace(/[^\w-]/g, '_')}.html`;
  const inputs = [...source.files, flags.vectors, ...(flags.tech ?? [])];
  checkOutputs([file], inputs);
  if (source.job && (flags.vectors ?? flags.tokens ?? flags.set ?? flags.until) !== undefined) {
    throw new InputError('cannot use --tokens, --vectors, --set or --until with an engine', {
      remedy: 'use --lookups or --addresses',
    });
  }
  const page = isStill ? undefined : await pageOf(source, words, flags);
  writeOutput(file, page?.text ?? (await viewSchematic(netlist, flags.open)), { inputs });
  const findings = page?.simulation.findings ?? [];
  if (flags.json) printJson({ name: netlist.name, gates: netlist.gateCount, file, findings });
  else {
    printFindings(findings, page?.simulation.moreFindings);
    console.log(printable(`Wrote ${file}`));
  }
  if (findings.length > 0) process.exitCode ||= 1;
}
