import { readdirSync, rmdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { type Command, Option } from 'commander';
import {
  type Characterization,
  characterize,
  DEFAULT_MISMATCH_MV_UM,
  DEFAULT_TEMPERATURE_C,
} from '../../spice/characterize.ts';
import { EFFORTS, type Effort } from '../../spice/measure/subjects.ts';
import { DEFAULT_TIMEOUT_S } from '../../spice/ngspice.ts';
import { InputError, printable } from '../../support/diagnostic.ts';
import { checkOutputs, isStandardOutput, writeOutput } from '../../support/files.ts';
import {
  addSharedFlags,
  interruptSignal,
  printJson,
  printWarning,
  type SharedFlags,
  technologyOf,
  wholeNumber,
} from '../flags/shared.ts';
import { addProcessFlags, type ProcessFlags, processOptions, quantity } from '../flags/spice.ts';
import { formatCount, formatNumber, formatPercent, formatTable, progressBar } from '../print/terminal.ts';

interface Flags extends ProcessFlags, Pick<SharedFlags, 'seed' | 'tech' | 'json'> {
  out: string;
  only?: string[];
  effort: Effort;
  monteCarlo?: number;
  mismatch?: number;
  comment?: string;
  work?: string;
  jobs?: number;
  timeout?: number;
}

const EXAMPLES = `
Examples:
  nclsim characterize --models nmos.inc --models pmos.inc --supply 1.1 -o ncl.lib
  nclsim characterize cells.sp cells.v --models kit.lib:tt --supply 1.8 --only TH22,TH23 -o mine.lib
  nclsim run ripple-adder --tech ncl.lib`;

const names = (text: string, earlier: readonly string[] = []) => [
  ...earlier,
  ...text
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean),
];

function printSummary(out: string, { cells, slewPs, loadFf, runs, reused }: Characterization): void {
  const figure = (value: number | undefined, decimals: number) =>
    value === undefined ? '' : formatNumber(value, decimals);
  const hasSpread = cells.some(({ spread }) => spread !== undefined);
  const header = ['Cell', 'Transistors', 'Arcs', 'Rise ps', 'Fall ps', 'Energy fJ', 'Input fF', 'Leakage nW'];
  const rows = cells.map((cell) => [
    cell.name,
    cell.transistors,
    cell.arcs,
    ...[cell.risePs, cell.fallPs].map((ps) => figure(ps, 1)),
    ...[cell.energyFj, cell.inputFf, cell.leakageNw].map((value) => figure(value, 2)),
    ...(cell.spread === undefined ? [] : [formatPercent(cell.spread)]),
  ]);
  const title = `Means over arcs, at an input slew of ${slewPs} ps and a load of ${loadFf} fF`;
  console.log(formatTable(rows, { title, header: hasSpread ? [...header, 'Spread'] : header, align: 'lrrrrrrrr' }));
  const earlier = reused > 0 ? `, and ${formatCount(reused, 'result')} from before` : '';
  console.log(
    printable(
      `\nWrote ${out}: ${formatCount(cells.length, 'cell')}, from ${formatCount(runs, 'run')} of ngspice${earlier}.`,
    ),
  );
}

/** Removes what a finished run left in its folder, and the folder if it holds nothing else. */
function clearWork(folder: string): void {
  const ours = readdirSync(folder).filter((name) => /^(?:models-)?[\da-f]{20}\.(?:sp|json|raw)$/.test(name));
  for (const name of ours) rmSync(join(folder, name));
  if (readdirSync(folder).length === 0) rmdirSync(folder);
}

async function measure(files: string[], flags: Flags): Promise<void> {
  const { out, supply } = flags;
  if (supply === undefined)
    throw new InputError('cannot characterise without a supply', { remedy: 'give --supply VOLTS' });
  if (isStandardOutput(out))
    throw new InputError('cannot write the library to standard output', { remedy: 'name a file with -o' });
  const isVerilog = (path: string) => /\.(?:s?v|vh)$/i.test(path);
  const workFolder = flags.work ?? `${out}.work`;
  const signal = interruptSignal();
  const bar = progressBar('Cells');
  try {
    const result = await characterize({
      ...processOptions(flags),
      supplyV: supply,
      subcircuits: files.filter((path) => !isVerilog(path)),
      verilog: files.filter(isVerilog),
      technology: await technologyOf(flags),
      only: flags.only,
      effort: flags.effort,
      monteCarlo: flags.monteCarlo,
      mismatchMvUm: flags.mismatch,
      seed: flags.seed,
      name: basename(out)
        .replace(/\.lib(?:\.gz)?$/i, '')
        .replace(/\W/g, '_'),
      comment: flags.comment,
      workFolder,
      jobs: flags.jobs,
      timeoutS: flags.timeout,
      signal,
      onRead: (inputs) => checkOutputs([out], [...inputs, ...(flags.tech ?? [])]),
      onProgress: bar.update,
      warn: printWarning,
    }).finally(() => bar.finish());
    const { liberty, ...summary } = result;
    writeOutput(out, /\.gz$/i.test(out) ? gzipSync(liberty, { level: 9 }) : liberty);
    if (flags.work === undefined) clearWork(workFolder);
    if (flags.json)
      printJson({ file: out, supplyV: supply, temperatureC: flags.temperature ?? DEFAULT_TEMPERATURE_C, ...summary });
    else printSummary(out, result);
  } catch (error) {
    if (!signal.aborted) throw error;
    console.error(printable(`Interrupted. The same command goes on from the results in ${workFolder}.`));
  }
}

export function define(command: Command): void {
  command.argument('[files...]', 'your subcircuits and their Verilog (default: build every built-in cell)');
  addProcessFlags(command)
    .option('--only <names>', 'measure these cells alone, with commas between', names)
    .option('-o, --out <file>', 'the Liberty file; .gz compresses it', 'cells.lib')
    .addOption(
      new Option('--effort <level>', 'how thoroughly built-in cells are measured').choices(EFFORTS).default('normal'),
    )
    .option('--monte-carlo <n>', "measure each cell's spread over so many mismatched copies", wholeNumber(2, 100_000))
    .option(
      '--mismatch <mV>',
      `threshold deviation of a 1 um² gate (default: ${DEFAULT_MISMATCH_MV_UM})`,
      quantity('mV', 0, 100),
    )
    .option('--comment <text>', 'what the library says of itself, such as credit for the models')
    .option('--work <folder>', 'keep results here for later runs (default: OUT.work, until done)')
    .option('--jobs <n>', 'runs of ngspice at once (default: all cores)', wholeNumber(1, 1024))
    .option('--timeout <seconds>', `longest run of ngspice (default: ${DEFAULT_TIMEOUT_S})`, wholeNumber(1, 1_000_000));
  addSharedFlags(command, ['seed', 'tech', 'json']).addHelpText('after', EXAMPLES).action(measure);
}
