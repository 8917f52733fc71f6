import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { commandHelp } from '../../debug/commands.ts';
import { DebugConsole } from '../../debug/console.ts';
import { type Debugger, debug } from '../../debug/debugger.ts';
import { unsetInputs, withHeldInputs } from '../../hdl/held-inputs.ts';
import type { RunningBench } from '../../hdl/load.ts';
import type { Simulation } from '../../sim/simulation.ts';
import { formatDiagnostic, InputError, printable } from '../../support/diagnostic.ts';
import { errorCode } from '../../support/files.ts';
import { forEachLine, inputName, readText } from '../../support/text.ts';
import { addEngineFlags, type EngineFlags, engineArguments } from '../flags/engine.ts';
import {
  addSharedFlags,
  CLOCK_FLAGS,
  printWarning,
  repeated,
  type SharedFlags,
  simulationOptions,
} from '../flags/shared.ts';
import { addSourceOptions, benchOptions, type SourceFlags } from '../flags/source.ts';
import { loadTarget } from '../flags/target.ts';
import { checkTraceFlags } from '../flags/trace.ts';
import { optimizationLines } from '../print/optimization.ts';
import { formatCount } from '../print/terminal.ts';

interface Flags extends SharedFlags, Omit<SourceFlags & EngineFlags, keyof SharedFlags> {
  execute?: string[];
  script?: string;
  interactive?: boolean;
  set?: string[];
  vcd?: string;
}

const HISTORY_LINES = 500;

const EXAMPLES = `
Examples:
  nclsim debug netlists/ring.v
  nclsim debug netlists/full_adder.v -e 'send a=1 b=1 c=0; break sum DATA; run; why sum'
  nclsim debug mix --script steps.txt --vcd waves/mix.vcd`;

export function define(command: Command): void {
  command
    .option('-e, --execute <commands>', 'run these commands, separated by semicolons; may be repeated', repeated)
    .option('--script <file>', 'run the commands in a file')
    .option('-i, --interactive', 'stay at the prompt after those')
    .option('--set <net=value>', 'hold an input that belongs to no port from power-up; may be repeated', repeated)
    .option('--vcd <file>', 'write a trace of the run on leaving');
  addSharedFlags(command, [
    'style',
    'completion',
    'optimize',
    ...CLOCK_FLAGS,
    'delays',
    'seed',
    'corner',
    'tech',
    'param',
  ]);
  addEngineFlags(addSourceOptions(command))
    .addHelpText('after', `\nCommands:\n  ${commandHelp().join('\n  ')}\n${EXAMPLES}`)
    .action(start);
}

const historyPath = () => join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'nclsim', 'history');

/** A history that cannot be read or kept costs only convenience. */
function tolerantly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return undefined;
  }
}

async function prompt(desk: DebugConsole): Promise<void> {
  const { name, gateCount } = desk.debugger.given;
  console.log(printable(`${name}, ${formatCount(gateCount, 'gate')}. Tab completes; help lists the commands.`));
  desk.execute('ports');
  let history = tolerantly(() => readFileSync(historyPath(), 'utf8').split('\n').filter(Boolean).reverse()) ?? [];
  const completer = (line: string) => desk.complete(line);
  const lines = createInterface({
    input: process.stdin,
    output: process.stdout,
    prompt: 'nclsim> ',
    completer,
    history,
    historySize: HISTORY_LINES,
  });
  lines.on('history', (all) => {
    history = all;
  });
  // Ctrl-C drops the line, as in a shell.
  lines.on('SIGINT', () => {
    lines.write(null, { ctrl: true, name: 'e' });
    lines.write(null, { ctrl: true, name: 'u' });
  });
  lines.prompt();
  for await (const line of lines) {
    // Out of raw mode, Ctrl-C can end a command that takes too long.
    process.stdin.setRawMode?.(false);
    try {
      desk.execute(line);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.error(formatDiagnostic(error.diagnostic));
    }
    if (desk.hasQuit) break;
    process.stdin.setRawMode?.(true);
    lines.prompt();
  }
  lines.close();
  tolerantly(() => {
    mkdirSync(dirname(historyPath()), { recursive: true });
    writeFileSync(historyPath(), `${history.toReversed().join('\n')}\n`, { mode: 0o600 });
  });
}

async function start(words: string[], flags: Flags, command: Command): Promise<void> {
  const { execute = [], vcd } = flags;
  const script = flags.script ?? (execute.length === 0 && !process.stdin.isTTY ? '-' : undefined);
  const options = await simulationOptions(flags);
  // As for check, so that its replays meet the same gates and ticks.
  const source = await loadTarget(words, flags, command, {
    reading: { variedDelays: true },
    engines: engineArguments(flags),
  });
  const inputs = [...source.files, flags.script, ...(flags.tech ?? [])];
  checkTraceFlags({ vcd }, inputs);
  const text = script === undefined ? '' : readText(script, { warn: printWarning });

  for (const line of optimizationLines(source.netlist.optimization)) console.log(line);

  let session: Debugger | undefined;
  const benches: RunningBench[] = [];
  const { bench } = source;
  const print = (bytes: Buffer) => session?.isReplaying || process.stdout.write(bytes);
  const startBench =
    bench &&
    ((simulation: Simulation) => {
      benches.push(bench.start(simulation, { ...benchOptions(words, flags), inputs, dump: false, print }));
      return benches[benches.length - 1];
    });
  const unchosen = unsetInputs(source.loosePorts, flags.set).flatMap(({ nets }) => nets);
  const opened = debug(withHeldInputs(source.netlist, flags.set), { ...options, startBench, unchosen });
  session = opened;
  const writeVcd = (path: string) => {
    checkTraceFlags({ vcd: path }, inputs);
    opened.writeVcd(path);
  };
  const desk = new DebugConsole(
    opened,
    (lines) => lines.length > 0 && console.log(printable(lines.join('\n'))),
    writeVcd,
  );
  let hasFailed = false;
  opened.on('notice', ({ type }) => {
    hasFailed ||= type === 'finding';
  });

  const isInteractive = flags.interactive || (script === undefined && execute.length === 0);
  try {
    for (const commands of execute)
      forEachLine(commands, (line, number) => desk.execute(line, { file: '-e', line: number }));
    forEachLine(text, (line, number) => desk.execute(line, { file: inputName(script ?? ''), line: number }));
    if (isInteractive && !desk.hasQuit) await prompt(desk);
  } finally {
    if (vcd !== undefined) writeVcd(vcd);
  }
  for (const running of benches) hasFailed = running.finish().errors > 0 || hasFailed;
  if (hasFailed && !isInteractive) process.exitCode = 1;
}
