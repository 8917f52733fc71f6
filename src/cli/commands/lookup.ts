import { type Command, Option } from 'commander';
import { isStraight } from '../../levels/module/batches.ts';
import {
  type Engine,
  LEVELS,
  type Level,
  type LookupJob,
  type LookupResult,
  type LookupSummary,
  type Rig,
  rigFor,
  summarizeLookups,
} from '../../lookup/index.ts';
import type { Section } from '../../report/model.ts';
import { runReport } from '../../report/run.ts';
import { recordWavefronts } from '../../report/wavefronts.ts';
import { familyName, formatAddress, hopLabel } from '../../routes/index.ts';
import { writeCsv } from '../../support/csv.ts';
import { InputError, printable } from '../../support/diagnostic.ts';
import { checkOutputs, isStandardOutput } from '../../support/files.ts';
import { loadJob } from '../../target/engine.ts';
import { addEngineFlags, type EngineFlags, engineParameters, loadWorkload, namedEngine } from '../flags/engine.ts';
import { addReportOption, checkReportFlags, type ReportFlags, saveReport } from '../flags/report.ts';
import { type LoadedTable, routeInputs } from '../flags/routes.ts';
import { commandSettings, styleSettings } from '../flags/settings.ts';
import {
  addSharedFlags,
  interruptSignal,
  type KernelFlags,
  kernelOption,
  printFindings,
  printJson,
  printWarning,
  type SharedFlags,
  simulationOptions,
  styleOptions,
  timePs,
  warnOfHandOver,
} from '../flags/shared.ts';
import { addTraceOptions, checkTraceFlags, type TraceFlags, withTrace } from '../flags/trace.ts';
import { formatConformance } from '../print/conformance.ts';
import { formatLookupFigures, formatMismatches } from '../print/lookup.ts';
import { optimizationLines } from '../print/optimization.ts';
import { formatCount, paint, progressBar } from '../print/terminal.ts';

interface Flags extends Omit<EngineFlags, 'seed'>, SharedFlags, KernelFlags, TraceFlags, ReportFlags {
  engine: string;
  conformance?: boolean;
  level: Level;
  results?: string;
  clock?: number;
}

type Inputs = readonly (string | undefined)[];

const DRAWN_CHANNELS = 40;

const EXAMPLES = `
Examples:
  nclsim lookup
  nclsim lookup --table routes.txt.gz --lookups 1000 --null-column
  nclsim lookup --table routes.txt.gz --style sync --results hops.csv
  nclsim lookup --lookups 20 --vcd waves/lookup.vcd --vcd-named`;

function checkFlags(flags: Flags, inputs: Inputs): void {
  checkOutputs([flags.results, flags.vcd], inputs);
  checkTraceFlags(flags, inputs);
  checkReportFlags(flags, inputs);
  const refuse = (flag: string, because: string, remedy: string) => {
    throw new InputError(`cannot use ${flag} because ${because}`, { remedy });
  };
  if (flags.vcd && flags.level !== 'gate') refuse('--vcd', `the ${flags.level} level has no waves`, 'use --level gate');
  if (flags.report && flags.level === 'model') refuse('--report', 'the model measures no circuit', 'use --level gate');
  if (flags.clock !== undefined && flags.style !== 'sync') refuse('--clock', 'NCL has no clock', 'add --style sync');
  const clockFlag = (flags.clockGating && '--clock-gating') || (flags.clockCorner && '--clock-corner');
  if (clockFlag && flags.style !== 'sync') refuse(clockFlag, 'NCL has no clock', 'add --style sync');
  if (flags.clockCorner && flags.clock !== undefined)
    refuse('--clock-corner', '--clock sets the period', 'leave one out');
  if (flags.completion && flags.style === 'sync')
    refuse('--completion', 'a clocked circuit detects none', 'leave it out');
  if (flags.json && isStandardOutput(flags.results)) refuse('--json', 'results go to standard output', 'name a file');
}

/** The flags that a level has no use for. They are no error, so that one command line can serve every level. */
const UNUSED_FLAGS: Partial<Record<Level, (keyof Flags)[]>> = {
  model: [
    'style',
    'completion',
    'optimize',
    'clock',
    'clockGating',
    'clockCorner',
    'delays',
    'corner',
    'tech',
    'kernel',
  ],
  module: ['kernel'],
  activity: ['delays', 'kernel'],
};

function warnOfUnusedFlags({ level }: Flags, command: Command): void {
  const unused = UNUSED_FLAGS[level]?.filter((flag) => command.getOptionValueSource(flag) === 'cli') ?? [];
  if (unused.length === 0) return;
  const message = `the ${level} level has no use for ${unused.map((flag) => `--${flag.replace(/[A-Z]/, '-$&').toLowerCase()}`).join(', ')}`;
  printWarning({ severity: 'warning', message, remedy: 'use --level gate' });
}

async function runJob(
  job: LookupJob,
  { simulator, simulation }: Rig,
  flags: Flags,
  inputs: Inputs,
): Promise<LookupResult> {
  if (!simulator) return job.runModel();
  const bar = progressBar('Looking up');
  const run = () =>
    job
      .run(simulator, {
        signal: interruptSignal(),
        current: simulation && flags.report !== undefined,
        energySamples: flags.report !== undefined,
        onProgress: ({ received }) => bar.update(received, job.script.steps.length),
      })
      .finally(() => bar.finish());
  return simulation ? withTrace(simulation, flags, run, inputs) : run();
}

/** Starts the wavefront diagram of a report. Where tokens can part ways, only the ports see every one of them. */
function watchWavefronts(job: LookupJob, { simulation }: Rig, flags: Flags): () => Section[] {
  if (!simulation || flags.report === undefined || flags.style !== 'ncl') return () => [];
  const { design } = job;
  const links = isStraight(design) ? design.links : [...design.inputs, ...design.outputs];
  const channels = links.flatMap((link) => simulation.netlist.channels.find(({ name }) => name === link.name) ?? []);
  const finish = recordWavefronts(simulation, { channels: channels.slice(0, DRAWN_CHANNELS) });
  const caption =
    channels.length > DRAWN_CHANNELS ? `The first ${DRAWN_CHANNELS} of ${channels.length} channels.` : undefined;
  return () => [
    { title: 'Wavefronts', blocks: [{ ...finish(), id: 'wavefronts', title: 'The first tokens', caption }] },
  ];
}

function describeRun({ engine, table }: LookupJob, { name, synthetic }: LoadedTable, flags: Flags): [string, string] {
  const style = flags.style === 'ncl' ? 'NCL' : flags.clockGating ? 'clocked with gating' : 'clocked';
  const how = flags.level === 'model' ? 'software model' : `${style}, ${flags.level} level`;
  const size = formatCount(
    table.routes.length,
    `${familyName(table.width)} prefix`,
    `${familyName(table.width)} prefixes`,
  );
  const source = synthetic ? `A synthetic table of ${size} (give your own with --table)` : `${name}: ${size}`;
  const delays = flags.level === 'activity' ? '' : `${flags.delays} delays, `;
  const clock = flags.clockCorner ? `clock set at the ${flags.clockCorner} corner, ` : '';
  const conditions = flags.level === 'model' ? '' : `${delays}${flags.corner} corner, ${clock}`;
  return [`${engine.name}: ${how}`, `${source}; ${conditions}seed ${flags.seed}`];
}

function formatVerdict({ lookups, mismatches }: LookupSummary, { feed }: LookupResult): string {
  const done = `${feed?.status === 'aborted' ? 'Interrupted after ' : ''}${formatCount(lookups, 'lookup')}`;
  if (mismatches > 0)
    return paint('red', `${done}, ${formatCount(mismatches, 'mismatch', 'mismatches')} with the oracle`);
  return paint('green', `${done}, no mismatch with the oracle`);
}

function saveResults(path: string, { table, addresses }: LookupJob, { answers }: LookupResult): void {
  const rows = addresses.map((address, i) => [formatAddress(address, table.width), hopLabel(table, answers[i])]);
  writeCsv(path, ['address', 'next_hop'], rows);
}

async function checkEngine(engine: Engine, flags: Flags, command: Command): Promise<void> {
  const taken = ['engine', 'conformance', 'param', 'bloom', 'nullColumn', 'json'];
  const isGiven = (name: string) => !taken.includes(name) && command.getOptionValueSource(name) === 'cli';
  const stray = command.options.find((option) => isGiven(option.attributeName()));
  if (stray) {
    throw new InputError(`cannot use ${stray.long} with --conformance`, { remedy: 'it has its own tables and runs' });
  }
  const { checkConformance } = await import('../../lookup/conformance/cases.ts');
  const outcomes = await checkConformance(engine, { parameters: engineParameters(flags) });
  if (outcomes.some(({ failure }) => failure !== undefined)) process.exitCode = 1;
  if (flags.json) printJson({ engine: engine.name, cases: outcomes });
  else console.log(formatConformance(engine.name, outcomes));
}

async function lookUp(flags: Flags, command: Command): Promise<void> {
  if (command.args.length > 0) {
    throw new InputError(`cannot tell what ${command.args[0]} is for`, {
      remedy: 'name a table with --table, an engine with --engine, and a file of addresses with --addresses',
    });
  }
  const engine = await namedEngine(flags.engine);
  if (flags.conformance) return checkEngine(engine, flags, command);
  const inputs = [...(engine.files ?? []), ...routeInputs(flags), ...(flags.tech ?? [])];
  checkFlags(flags, inputs);
  warnOfUnusedFlags(flags, command);
  const options = await simulationOptions(flags);
  const {
    job,
    workload: loaded,
    parameters,
  } = await loadJob(engine, engineParameters(flags), () => loadWorkload(flags));
  const rig = await rigFor(job, { ...styleOptions(flags), ...options, level: flags.level, clockPeriodPs: flags.clock });
  const workload = { prefixes: job.table.routes.length, lookups: job.addresses.length, synthetic: loaded.synthetic };
  const traffic = flags.addresses === undefined ? (flags.traffic ?? 'prefix') : undefined;
  const made = { ...styleSettings(flags), ...workload, traffic, clockPeriodPs: rig.simulation?.clockPeriodPs };
  const provenance = { settings: made, technology: options.technology, parameters, files: inputs };
  const recorded = flags.report === undefined ? undefined : commandSettings(flags, provenance);
  const finishWavefronts = watchWavefronts(job, rig, flags);
  const result = await runJob(job, rig, flags, inputs);
  const summary = { ...summarizeLookups(job, result, rig.area), optimization: rig.optimization };
  const { feed, mismatches } = result;
  warnOfHandOver(flags, feed?.whyEvent);
  const failed = mismatches.length > 0 || (feed?.findings.length ?? 0) > 0;
  const [title, conditions] = describeRun(job, loaded, flags);

  if (flags.json) {
    const { level, style, delays, corner, seed, clockGating, clockCorner, hops } = flags;
    const settings = { level, style, delays, corner, seed, clockGating, clockCorner, foldedHops: hops };
    printJson({ table: loaded.name, synthetic: loaded.synthetic, ...settings, ...summary });
  } else {
    const print = isStandardOutput(flags.results) ? console.error : console.log;
    print(`${paint('bold', title)}\n${printable(conditions)}\n${formatLookupFigures(job, summary)}\n`);
    if (rig.optimization) print(`${optimizationLines(rig.optimization).join('\n')}\n`);
    if (mismatches.length > 0) print(`${formatMismatches(job, result)}\n`);
    print(formatVerdict(summary, result));
    if (feed) printFindings(feed.findings, feed.moreFindings);
  }
  if (failed) process.exitCode = 1;
  if (flags.results !== undefined) {
    if (failed || feed?.status === 'aborted') console.error(printable(`${flags.results} was not written.`));
    else saveResults(flags.results, job, result);
  }
  const figures = [{ label: 'Mismatches', value: mismatches.length }];
  const page = { title, summary: conditions, noun: 'lookup', area: rig.area, figures };
  const kept = [...inputs, isStandardOutput(flags.results) ? undefined : flags.results];
  if (feed) await saveReport(flags, () => runReport(feed, { ...page, sections: finishWavefronts() }), kept, recorded);
}

export function define(command: Command): void {
  command
    .allowExcessArguments()
    .option('--engine <name>', 'one of `nclsim list engines`, or a .ts or .js file that exports one', 'ectrie')
    .option('--conformance', 'put the engine through the tests that every engine must pass')
    .addOption(new Option('--level <level>', 'how finely to simulate').choices(LEVELS).default('gate'))
    .addOption(kernelOption())
    .option('--results <file>', 'write address,next_hop as CSV')
    .option('--clock <time>', 'clock period, in place of the one from static timing', timePs);
  addEngineFlags(addReportOption(addTraceOptions(addSharedFlags(command))))
    .addHelpText('after', EXAMPLES)
    .action(lookUp);
}
