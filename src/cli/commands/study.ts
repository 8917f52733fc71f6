import type { Command } from 'commander';
import type { Engine } from '../../engines/engine.ts';
import { checkReportFolder, reportToJson, writeReport } from '../../report/write.ts';
import { recordKernels } from '../../sim/feed/kernels-used.ts';
import { findStudy, runStudy, studies } from '../../studies/index.ts';
import { StudyFailure } from '../../studies/soundness.ts';
import { formatDiagnostic, printable } from '../../support/diagnostic.ts';
import { isModule, loadEngine } from '../../target/resolve.ts';
import { formatReport } from '../flags/report.ts';
import { addTableFlags, loadTable, refuseTableFlags, type TableFlags } from '../flags/routes.ts';
import { commandSettings } from '../flags/settings.ts';
import {
  addSharedFlags,
  CLOCK_FLAGS,
  interruptSignal,
  type KernelFlags,
  kernelOption,
  printJson,
  repeated,
  type SharedFlags,
  simulationOptions,
  wholeNumber,
} from '../flags/shared.ts';
import { formatTable, progressBar } from '../print/terminal.ts';

interface Flags extends Omit<TableFlags, 'table' | 'seed'>, SharedFlags, KernelFlags {
  table?: string[];
  only?: string[];
  out?: string;
  engine?: string[];
  tokens?: number;
}

/** The engines that `--engine` names. A user's own, with none of ours beside them, meet all of ours. */
async function enginesOf({ engine: names }: Flags): Promise<Engine[] | undefined> {
  if (!names) return undefined;
  const named: Engine[] = [];
  for (const name of new Set(names)) named.push(await loadEngine(name));
  return names.every(isModule) ? [...named, ...(await import('../../engines/registry.ts')).engines] : named;
}

async function study(name: string, flags: Flags, command: Command): Promise<void> {
  findStudy(name);
  const paths = flags.table ?? [];
  if (paths.length === 0) refuseTableFlags(command);
  const engines = await enginesOf(flags);
  const inputs = [...paths, ...(flags.tech ?? []), ...(engines ?? []).flatMap(({ files = [] }) => files)];
  if (flags.out !== undefined) checkReportFolder(flags.out, inputs);
  const options = await simulationOptions(flags);
  const tables = [];
  for (const table of paths) tables.push(await loadTable({ ...flags, table }));

  const signal = interruptSignal();
  const bar = progressBar(`Study ${name}`);
  // Each study knows which delay model suits it.
  const delays = command.getOptionValueSource('delays') === 'default' ? undefined : flags.delays;
  const { tokens, clockGating, optimize, only } = flags;
  const own = { delays: delays ?? "the study's own", clockGating: clockGating ?? false };
  const settings = commandSettings(flags, { settings: own, technology: options.technology, files: inputs });
  const onProgress = (_: string, done: number, total: number) => bar.update(done, total);
  const finishKernels = recordKernels();
  try {
    const chosen = { delays, engines, tables, tokens, clockGating, optimize, only };
    const running = runStudy(name, { ...options, ...chosen, signal, onProgress });
    const report = await running.finally(() => bar.finish());
    if (flags.json) printJson({ ...reportToJson(report), kernel: finishKernels() });
    else console.log(formatReport(report));
    if (flags.out !== undefined)
      console.error(printable(`Wrote ${await writeReport(report, flags.out, { inputs, settings })}`));
  } catch (error) {
    if (signal.aborted) console.error('Interrupted; nothing was written.');
    else if (error instanceof StudyFailure) {
      console.error(formatDiagnostic({ severity: 'error', message: error.message }));
      process.exitCode = 1;
    } else throw error;
  }
}

export function define(command: Command): void {
  const known = formatTable(
    studies.map(({ name, about }) => [name, about]),
    { indent: 2, align: 'll' },
  );
  command
    .argument('<name>', 'which study')
    .option('--out <dir>', 'write index.html, with JSON, CSV and SVG beside it')
    .option('--table <file>', 'a routing table, in place of the synthetic ones; may be repeated', repeated)
    .option('--only <paper>', 'in study papers, one paper, by the name of its engine; may be repeated', repeated)
    .option('--engine <name|file>', 'in study engines: compare these, or your own with all; may be repeated', repeated)
    .addOption(kernelOption())
    .option('--tokens <n>', 'tokens or lookups in each run', wholeNumber(2));
  addTableFlags(addSharedFlags(command, [...CLOCK_FLAGS, 'optimize', 'delays', 'seed', 'corner', 'tech', 'json']), {
    ownSource: true,
  })
    .addHelpText('after', `\nStudies:\n${known}\n\nExample:\n  nclsim study thesis --table routes.txt.gz --out thesis`)
    .action(study);
}
