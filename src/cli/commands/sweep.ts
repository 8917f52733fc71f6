import { join } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Style } from '../../design/index.ts';
import { DELAY_MODELS } from '../../kernel/kernel.ts';
import { settingsOf } from '../../report/settings.ts';
import { checkReportFolder, preparePlots, writeReport } from '../../report/write.ts';
import { csvLine } from '../../support/csv.ts';
import { InputError, printable } from '../../support/diagnostic.ts';
import { checkOutputs, writeOutput } from '../../support/files.ts';
import { passed } from '../../sweep/groups.ts';
import { type Execution, resumeSweep, type SweepOptions, type SweepResult, sweep } from '../../sweep/index.ts';
import { parseSeeds, SWEEP_LEVELS } from '../../sweep/plan.ts';
import { runRows, sweepReport, sweepSettings } from '../../sweep/report.ts';
import type { SweepFile } from '../../sweep/sweep-file.ts';
import { resolveTarget } from '../../target/resolve.ts';
import { addEngineOption, loadWorkload, wordsOrEngine } from '../flags/engine.ts';
import { formatReport } from '../flags/report.ts';
import { addTableFlags, loadTable, refuseTableFlags, type TableFlags } from '../flags/routes.ts';
import { commandLine } from '../flags/settings.ts';
import {
  addSharedFlags,
  CLOCK_FLAGS,
  interruptSignal,
  type KernelFlags,
  kernelOption,
  printJson,
  printWarning,
  repeated,
  type SharedFlags,
  simulationOptions,
  timePs,
  wholeNumber,
} from '../flags/shared.ts';
import { addSourceOptions, isPlusarg, readingOptions, refuseFileFlags, type SourceFlags } from '../flags/source.ts';
import { formatCount, formatNumber, progressBar } from '../print/terminal.ts';

interface Flags
  extends TableFlags,
    KernelFlags,
    Omit<SourceFlags, keyof SharedFlags>,
    Pick<SweepOptions, 'optimize' | 'delays' | 'level' | 'tokens' | 'clockGating' | 'clockCorner'> {
  out?: string;
  engine?: string;
  resume?: string;
  seeds?: string;
  corner?: string[];
  style?: Style[];
  param?: Record<string, string>;
  vary?: Record<string, string[]>;
  period?: number;
  tech?: string[];
  workers?: number;
  shard?: Execution['shard'];
  executor: 'local' | 'slurm';
  tasks?: number;
  sbatch?: string[];
  retries?: number;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  nclsim sweep jenkins --seeds 100 --corner typical,slow --out jenkins-sweep
  nclsim sweep ectrie --table routes.txt.gz --vary entries=1,2,3 --out trie-sweep
  nclsim sweep parity.ts --vary width=8,16,32 --out parity-sweep
  nclsim sweep plan.json --out big --executor slurm --sbatch=--time=2:00:00
  nclsim sweep --resume big`;

const EXECUTION_FLAGS = ['resume', 'kernel', 'workers', 'shard', 'executor', 'tasks', 'sbatch', 'retries', 'json'];

const list = (text: string, earlier: string[] = []) => [...earlier, ...text.split(',').map((item) => item.trim())];

function addAxis(text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> {
  const [, name, values] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Give name=a,b,c, such as width=8,16,32.');
  return { ...earlier, [name]: list(values) };
}

function shard(text: string): Execution['shard'] {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give i/n with i from 1 to n, such as 2/8.');
}

/** The sweep that a file or a name gives, with the flags laid over it, and the files that it reads. */
async function describeSweep(words: string[], flags: Flags, command: Command) {
  const paths = words.filter((word) => !isPlusarg(word));
  const isFile = paths.length === 1 && /\.jsonc?$/i.test(paths[0]);
  const file: SweepFile = isFile
    ? (await import('../../sweep/sweep-file.ts')).readSweepFile(paths[0], printWarning)
    : { target: paths };
  const workload = () => loadWorkload(flags);
  const fileFlags = { ...flags, style: undefined, corner: undefined };
  refuseFileFlags(words, fileFlags, (await resolveTarget([file.target].flat(), { workload })).kind);
  const { table: tablePath = file.table, tech = file.tech } = flags;
  const seed = command.getOptionValueSource('seed') === 'default' ? (file.tokenSeed ?? flags.seed) : flags.seed;
  const asksForTable =
    (tablePath ?? flags.prefixes ?? flags.family ?? flags.sample ?? flags.width ?? flags.hops) !== undefined;
  if (!asksForTable) refuseTableFlags(command);
  const options: SweepOptions = {
    target: file.target,
    reading: readingOptions(words, { ...fileFlags, tech }),
    seeds: flags.seeds === undefined ? file.seeds : parseSeeds(flags.seeds),
    corners: flags.corner ?? file.corners,
    styles: flags.style ?? file.styles,
    parameters: { ...file.parameters, ...flags.param, ...flags.vary },
    delays: flags.delays ?? file.delays,
    tokens: flags.tokens ?? file.tokens,
    tokenSeed: seed,
    level: flags.level ?? file.level,
    optimize: flags.optimize ?? file.optimize,
    clockGating: flags.clockGating ?? file.clockGating,
    clockCorner: flags.clockCorner ?? file.clockCorner,
    periodPs: flags.period ?? file.periodPs,
    technology: (await simulationOptions({ tech })).technology,
    table: asksForTable ? (await loadTable({ ...flags, table: tablePath, seed })).table : undefined,
  };
  return { options, inputs: [isFile ? paths[0] : undefined, tablePath, ...(tech ?? [])] };
}

async function present(
  result: SweepResult,
  folder: string,
  flags: Flags,
  inputs: (string | undefined)[],
): Promise<void> {
  const { plan, runs, planned, reused, groups, kernel } = result;
  const failed = runs.filter((run) => !passed(run)).length;
  if (failed > 0) process.exitCode ??= 1;
  if (flags.json)
    printJson({ target: plan.setup.target, planned, stored: runs.length, reused, failed, kernel, groups });
  if (runs.length < planned || flags.shard) {
    const next = runs.length < planned ? 'finishes the sweep' : 'writes the report';
    const stored = `${formatNumber(runs.length)} of ${formatCount(planned, 'run')} are stored`;
    console.error(printable(`${stored}. \`nclsim sweep --resume\` on ${folder} ${next}.`));
    return;
  }
  if (!flags.json) console.log(formatReport(sweepReport(result, { plots: false })));
  writeOutput(join(folder, 'runs.csv'), runRows(result).map(csvLine), { inputs });
  const settings = {
    ...settingsOf({ command: commandLine() }),
    ...sweepSettings(plan),
    ...settingsOf({ files: inputs }),
  };
  const page = await writeReport(sweepReport(result), folder, { inputs, settings });
  console.error(printable(`Wrote ${page}${reused > 0 ? ` (${formatCount(reused, 'run')} reused)` : ''}`));
}

async function run(given: string[], flags: Flags, command: Command): Promise<void> {
  const words = await wordsOrEngine(given, flags.engine);
  const word = words.at(0);
  const { workers, kernel, shard, tasks, sbatch, retries, resume } = flags;
  const folder = resume ?? flags.out;
  const stray = Object.keys(flags).find(
    (flag) => !EXECUTION_FLAGS.includes(flag) && command.getOptionValueSource(flag) === 'cli',
  );
  if (resume !== undefined && (word ?? stray) !== undefined) {
    throw new InputError('cannot change a sweep with --resume', {
      remedy: 'to extend it, name the target again with --out',
    });
  }
  if (folder === undefined || (word ?? resume) === undefined) {
    throw new InputError(`cannot sweep without ${word === undefined ? 'a target' : 'a folder for its runs'}`, {
      remedy: 'give a circuit, an engine, a module, HDL files or a sweep file, and --out DIR',
    });
  }
  if (flags.executor !== 'slurm' && (tasks ?? sbatch ?? retries) !== undefined) {
    throw new InputError('cannot use --tasks, --sbatch or --retries without Slurm', { remedy: 'add --executor slurm' });
  }
  const { options, inputs = [] } = word === undefined ? {} : await describeSweep(words, flags, command);
  checkReportFolder(folder, inputs);
  checkOutputs([join(folder, 'runs.csv')], inputs);

  const bar = progressBar('Runs');
  const slurm = flags.executor === 'slurm' ? { tasks, sbatch, retries } : undefined;
  const execution = {
    workers,
    kernel,
    shard,
    slurm,
    signal: interruptSignal(),
    onProgress(done: number, total: number) {
      if (done === 1 && !shard) preparePlots();
      bar.update(done, total);
    },
    warn: printWarning,
  };
  const running = options ? sweep(options, folder, execution) : resumeSweep(folder, execution);
  await present(await running.finally(bar.finish), folder, flags, inputs);
}

export function define(command: Command): void {
  addEngineOption(command)
    .option('--out <dir>', 'where runs are stored and the report is written; the same command resumes')
    .option('--resume <dir>', 'go on with the sweep in this folder')
    .option('--seeds <n|list>', 'chips: a count, or seeds such as 1..10,42 (default: 20)')
    .option('--corner <names>', 'corners, separated by commas (default: typical)', list)
    .option('--style <styles>', 'ncl, sync or both, separated by commas (default: both)', list)
    .option('--vary <name=a,b,c>', 'sweep a parameter; may be repeated', addAxis)
    .addOption(new Option('--delays <model>', 'how gate delays vary (default: normal)').choices(DELAY_MODELS))
    .addOption(new Option('--level <level>', 'how finely to simulate an engine (default: gate)').choices(SWEEP_LEVELS))
    .option('--tokens <n>', 'tokens or lookups in each run (default: 200)', wholeNumber(2, 1_000_000))
    .option('--period <time>', "target for timing yield (default: the clocked design's period)", timePs);
  addSharedFlags(command, ['optimize', ...CLOCK_FLAGS, 'param', 'seed', 'tech', 'json']).optionsGroup('Where it runs:');
  command
    .addOption(kernelOption())
    .option('--workers <n>', 'threads (default: one for each core)', wholeNumber(1, 1024))
    .option('--shard <i/n>', 'run only share i of n, for any scheduler', shard)
    .addOption(
      new Option('--executor <name>', 'this machine, or a Slurm job array')
        .choices(['local', 'slurm'])
        .default('local'),
    )
    .option('--tasks <n>', 'tasks in the job array', wholeNumber(1))
    .option('--sbatch <argument>', 'one more argument for sbatch; may be repeated', repeated)
    .option('--retries <n>', 'times to submit unfinished tasks again (default: 2)', wholeNumber());
  addSourceOptions(addTableFlags(command)).addHelpText('after', EXAMPLES).action(run);
  command.registeredArguments[0].description =
    'a built-in circuit or engine, a module (.ts, .js), HDL files, or a sweep file (.json)';
}
