import type { Command } from 'commander';
import { InputError, printable } from '../../support/diagnostic.ts';
import { checkOutputs, isStandardOutput } from '../../support/files.ts';
import { formatTime } from '../../support/time.ts';
import { saveFilePathFor } from '../../traces/write/paths.ts';
import type { Trace, Traced } from '../../traces/write/writer.ts';
import { formatQuantity, shellWord } from '../print/terminal.ts';
import { printWarning, timePs, wholeNumber } from './shared.ts';

export interface TraceFlags {
  vcd?: string;
  vcdScope?: string[];
  vcdDepth?: number;
  vcdFrom?: number;
  vcdTo?: number;
  vcdNamed?: boolean;
}

type Inputs = readonly (string | undefined)[];

export function addTraceOptions(command: Command): Command {
  const collect = (path: string, earlier: string[] = []) => [...earlier, ...path.split(',')];
  return command
    .option('--vcd <file>', 'write a trace, with a GTKWave save file beside it')
    .option('--vcd-scope <path>', 'trace only this scope or signal; * matches within a name (repeatable)', collect)
    .option('--vcd-depth <levels>', 'trace this many levels of each scope; 1 is the scope alone', wholeNumber())
    .option('--vcd-from <time>', 'start the trace at this time', timePs)
    .option('--vcd-to <time>', 'end the trace at this time', timePs)
    .option('--vcd-named', 'leave the nets that have no name out of the trace');
}

/** Refuses flags that cannot work. `withTrace` does so too; call this to refuse them before long work. */
export function checkTraceFlags(flags: TraceFlags & { results?: string }, inputs: Inputs = []): void {
  const { vcd, vcdScope, vcdDepth, vcdFrom, vcdTo, vcdNamed } = flags;
  if (vcd === undefined) {
    if ([vcdScope, vcdDepth, vcdFrom, vcdTo, vcdNamed].every((flag) => flag === undefined)) return;
    throw new InputError('cannot filter the trace because none is being written', { remedy: 'add --vcd FILE' });
  }
  if (isStandardOutput(vcd)) {
    throw new InputError('cannot write the trace to standard output because the results go there', {
      remedy: 'name a file or a pipe',
    });
  }
  if (/\.(fst|gz|gtkw)$/i.test(vcd)) {
    throw new InputError(`cannot write ${vcd} because a trace is plain VCD`, {
      remedy: 'end the name in .vcd; vcd2fst or gzip can shrink it afterwards',
    });
  }
  checkOutputs([vcd, saveFilePathFor(vcd), flags.results], inputs);
}

function announce(trace: Trace, { vcdFrom = 0 }: TraceFlags): void {
  if (!trace.started) {
    const message = `${trace.path} holds no values because the run ended before ${formatTime(vcdFrom)}`;
    printWarning({ severity: 'warning', message, remedy: 'give an earlier --vcd-from' });
  } else if (trace.saveFilePath && process.stderr.isTTY) {
    const [size, unit] = trace.bytes < 1e6 ? [trace.bytes / 1e3, 'kB'] : [trace.bytes / 1e6, 'MB'];
    console.error(
      printable(
        `Wrote ${trace.path} (${formatQuantity(size, unit)}). To see it: gtkwave ${shellWord(trace.saveFilePath)}`,
      ),
    );
  }
}

/** Starts the trace that the flags ask for, if any. Returns what closes it, which also runs if the process exits. */
async function openTrace(simulation: Traced, flags: TraceFlags, inputs: Inputs): Promise<() => void> {
  checkTraceFlags(flags, inputs);
  if (flags.vcd === undefined) return () => {};
  const { writeVcd } = await import('../../traces/write/writer.ts');
  const trace = writeVcd(simulation, flags.vcd, {
    scopes: flags.vcdScope,
    depth: flags.vcdDepth,
    fromPs: flags.vcdFrom,
    toPs: flags.vcdTo,
    namedOnly: flags.vcdNamed,
  });
  let open = true;
  const close = () => {
    if (!open) return;
    open = false;
    process.off('exit', close);
    trace.close();
    announce(trace, flags);
  };
  process.once('exit', close);
  return close;
}

/** Runs `work` under the trace that the flags ask for, and closes the trace however `work` ends. */
export async function withTrace<T>(
  simulation: Traced,
  flags: TraceFlags,
  work: () => T | Promise<T>,
  inputs: Inputs = [],
): Promise<T> {
  const close = await openTrace(simulation, flags, inputs);
  try {
    return await work();
  } finally {
    close();
  }
}
