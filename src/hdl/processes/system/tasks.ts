import { didYouMean } from '../../../support/suggest.ts';
import { fail, unsupported } from '../../sources.ts';
import type { Evaluate } from '../expressions/evaluate.ts';
import { fit, type SystemFunctionCall } from '../expressions/typed.ts';
import { realBits, valueOfText } from '../expressions/values.ts';
import type { Machine } from '../machine/machine.ts';
import { CallSite, type SystemTask, type World } from './call-site.ts';
import { DUMP_TASKS } from './dump-tasks.ts';
import { FILE_TASKS } from './file-tasks.ts';
import { type Seed, uniformInteger, uniformUnsigned } from './random.ts';
import { compileScan } from './scan.ts';

const PRINTING = /^\$(f?)(display|write|strobe|monitor)([boh]?)$/;

function printing(site: CallSite, toFile: boolean, kind: string, radix: string): () => void {
  const { files, scheduler, monitor, outcome } = site.world;
  const descriptor = toFile ? site.unsigned(0) : undefined;
  const text = site.formatted(Number(toFile), radix);
  const print = () => {
    const line = kind === 'write' ? text() : `${text()}\n`;
    if (descriptor) files.write(descriptor(), line, site.at);
    else files.print(line);
  };
  // $stop leaves its time step unfinished.
  const printAtEnd = () => outcome.endedBy !== '$stop' && print();
  if (kind === 'strobe') return () => scheduler.atEndOfStep(printAtEnd);
  if (kind !== 'monitor') return print;
  // There is one $monitor at a time, and any number of $fmonitor.
  let [isDue, hasStarted] = [false, false];
  const isActive = () => (toFile ? hasStarted : monitor.isOn && monitor.current === fire);
  const fire = () => {
    if (isDue || !isActive()) return;
    isDue = true;
    scheduler.atEndOfStep(() => {
      isDue = false;
      if (isActive()) printAtEnd();
    });
  };
  for (const arg of site.args.slice(Number(toFile))) {
    if (arg) site.machine.probes(site.at).of(fit(arg.bind())).waiters.change.push({ fire });
  }
  return () => {
    if (toFile) hasStarted = true;
    else monitor.current = fire;
    fire();
  };
}

const finish =
  (endedBy: '$finish' | '$stop' | '$fatal'): SystemTask =>
  ({ world }) =>
  () => {
    world.outcome.endedBy ??= endedBy;
    world.scheduler.finish(endedBy === '$stop');
  };

const severity =
  (word: string): SystemTask =>
  (site) => {
    const { world, at, scope } = site;
    const skipsCode = word === 'FATAL' && site.args[0]?.isNumber === true;
    const text = site.formatted(Number(skipsCode));
    const { file, line } = world.sources.place(at);
    const end = word === 'FATAL' ? finish('$fatal')(site) : undefined;
    return () => {
      const { now } = world.scheduler.kernel;
      const name = Buffer.from(file).toString('latin1');
      world.files.print(
        `${word}: ${name}:${line}: ${text()}\n${' '.repeat(word.length + 2)}Time: ${now} Scope: ${scope}\n`,
      );
      if (word === 'ERROR' || word === 'FATAL') world.outcome.errors++;
      end?.();
    };
  };

/** Draws from the seed variable in argument 0, or from the run's own seed when there is none. */
function seeded(site: CallSite, own: Seed, draw: (seed: Seed) => number): () => number {
  if (!site.has(0)) return () => draw(own);
  const [value, { locate }] = [site.unsigned(0), site.target(0)];
  return () => {
    const seed = { value: value() | 0 };
    const drawn = draw(seed);
    locate()(BigInt(seed.value >>> 0));
    return drawn;
  };
}

const formatInto: SystemTask = (site) => {
  const [{ locate, shape }, text] = [site.target(0), site.formatted(1)];
  return () => locate()(BigInt.asUintN(shape.width, valueOfText(text())));
};

const switchMonitor =
  (isOn: boolean): SystemTask =>
  ({ world: { monitor } }) =>
  () => {
    monitor.isOn = isOn;
    monitor.current?.();
  };

const TASKS: Record<string, SystemTask> = {
  ...FILE_TASKS,
  ...DUMP_TASKS,
  $finish: finish('$finish'),
  $stop: finish('$stop'),
  $fatal: severity('FATAL'),
  $error: severity('ERROR'),
  $warning: severity('WARNING'),
  $info: severity('INFO'),
  $sdf_annotate: ({ at, world: { sdfCalls, sources } }) => {
    if (typeof sdfCalls === 'string') sources.warn(at, '$sdf_annotate has no effect', sdfCalls);
    else if (!sdfCalls?.has(at)) {
      unsupported(at, 'a $sdf_annotate that depends on the run', 'give the file with --sdf, and the call may stay');
    }
    return () => {};
  },
  $monitoron: switchMonitor(true),
  $monitoroff: switchMonitor(false),
  $sformat: formatInto,
  $swrite: formatInto,
  $time: (site) => () => Math.round(site.time()),
  $stime: (site) => () => Math.round(site.time()),
  $realtime: (site) => () => realBits(site.time()),
  $timeformat: (site) => {
    const [unit, decimals, suffix, width] = [site.number(0), site.unsigned(1), site.text(2), site.unsigned(3)];
    return () => {
      const format = {
        unit: 15 + unit(),
        decimals: Math.min(decimals(), 20),
        suffix: suffix(),
        width: Math.min(width(), 1000),
      };
      Object.assign(site.world.timeFormat, format);
    };
  },
  $random: (site) => seeded(site, site.world.seeds.random, uniformInteger),
  $urandom: (site) => seeded(site, site.world.seeds.urandom, uniformUnsigned),
  $urandom_range: (site) => {
    const bounds = [site.unsigned(0), site.has(1) ? site.unsigned(1) : () => 0];
    return () => {
      const [from, to] = bounds.map((bound) => bound()).sort((a, b) => a - b);
      return uniformUnsigned(site.world.seeds.urandom, from, to);
    };
  },
  $dist_uniform: (site) => {
    const [from, to] = [site.unsigned(1), site.unsigned(2)];
    return seeded(site, site.world.seeds.random, (seed) => uniformInteger(seed, from() | 0, to() | 0));
  },
  $test$plusargs: (site) => {
    const prefix = site.text(0);
    return () => Number(site.world.plusargs.some((plusarg) => plusarg.startsWith(prefix())));
  },
  $value$plusargs: (site) => {
    const [, prefix, format] = /^([^%]*)(.*)$/s.exec(site.constantText(0)) ?? [];
    const target = site.target(1);
    const scan = compileScan(format, [target], site);
    return () => {
      const text = site.world.plusargs.find((plusarg) => plusarg.startsWith(prefix))?.slice(prefix.length);
      if (text === undefined) return 0;
      const reader = { text, offset: 0 };
      if (/s$/i.test(format)) target.locate()(BigInt.asUintN(target.shape.width, valueOfText(text)));
      else if (scan(reader) < 1 || reader.offset < text.length) {
        fail(site.at, `cannot read +${prefix}${text} as ${format}`);
      }
      return 1;
    };
  },
};

export function compileSystemCall(call: SystemFunctionCall, machine: Machine, world: World): Evaluate {
  const site = new CallSite(call, machine, world);
  const { name, at } = site;
  const [, toFile, kind, radix] = PRINTING.exec(name) ?? [];
  const known = [...Object.keys(TASKS), '$display', '$write', '$monitor', '$fdisplay'];
  const run = kind ? printing(site, toFile === 'f', kind, radix || 'd') : TASKS[name]?.(site);
  if (!run) unsupported(at, `the system task ${name}`, didYouMean(name, known));
  return () => {
    const result = run();
    if (typeof result !== 'number') return result ?? 0n;
    return result === 1 ? 1n : BigInt.asUintN(call.width, BigInt(result));
  };
}
