import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Command,
  hasProgram,
  type Measurement,
  measure,
  nclsim,
  needProgram,
  needShared,
  type Result,
  seconds,
  sideBySide,
} from './measure.ts';
import { againstRelease } from './release.ts';

const RESET_NS = 5;

/** A short run is about 120 million transitions, in which loading weighs. A long run is five times that. */
const SIZES = [
  { stages: 16, untilNs: 20_000, timesIcarus: { short: 15, long: 25 } },
  { stages: 160, untilNs: 2000, timesIcarus: { short: 35, long: 70 } },
];

const LONG_RUN = 5;

/** The other simulators would take minutes, so they run this share of the short run, and their start-up is not counted. */
const RIVAL_SHARE = 1 / 20;

function writeRing(folder: string, stages: number): string {
  const cwd = join(folder, `ring${stages}`);
  execFileSync(process.execPath, [needShared('bench/ring.mjs'), cwd, String(stages), '1']);
  return cwd;
}

function ours(cwd: string, untilNs: number, ...flags: string[]): Command {
  const reset = ['--set', 'rst=1', '--set', `rst=0@${RESET_NS}ns`];
  const argv = nclsim('run', 'cells.v', 'ring.v', '--top', 'ring', ...reset, '--until', `${untilNs}ns`, '--json');
  return { argv: [...argv, ...flags], cwd };
}

const transitionsOf = (run: Measurement): number => JSON.parse(run.stdout).transitions;
const rateOf = (run: Measurement) => transitionsOf(run) / seconds(run);
const nameOf = (stages: number, untilNs: number) => `${stages} stages, ${untilNs / 1000} us`;
const millions = (rate: number) => `${(rate / 1e6).toPrecision(3)} M/s`;

function icarus(cwd: string): (untilNs: number) => Command {
  execFileSync(needProgram('iverilog'), ['-o', 'sim', 'cells.v', 'ring.v', 'tb.v'], { cwd });
  return (untilNs) => ({ argv: ['vvp', 'sim', `+until=${untilNs * 1000}`], cwd });
}

function prsim(cwd: string): (untilNs: number) => Command {
  // Nodes start unknown in prsim, and reset does not reach those that hold, so every one is set low first.
  const nodes = ['rst', ...(readFileSync(join(cwd, 'ring.prs'), 'utf8').match(/\w+(?=\+$)/gm) ?? [])];
  const reset = ['initialize', 'mode reset', ...nodes.map((node) => `set ${node} 0`), `step ${nodes.length}`];
  const script = [...reset, 'set rst 1', 'cycle', 'mode run', 'set rst 0'].join('\n');
  return (untilNs) => ({
    argv: ['prsim', 'ring.prs'],
    cwd,
    input: `${script}\nadvance ${(untilNs - RESET_NS) * 1000}\n`,
  });
}

function measureSize(folder: string, { stages, untilNs, timesIcarus }: (typeof SIZES)[number]) {
  const cwd = writeRing(folder, stages);
  const names = { short: nameOf(stages, untilNs), long: nameOf(stages, LONG_RUN * untilNs) };
  const rivalNs = untilNs * RIVAL_SHARE;
  const rivalTransitions = transitionsOf(measure(ours(cwd, rivalNs)));
  const rivals = { Icarus: icarus(cwd), ...(hasProgram('prsim') ? { prsim: prsim(cwd) } : {}) };
  const commands: Record<string, Command> = {
    short: ours(cwd, untilNs),
    long: ours(cwd, LONG_RUN * untilNs),
    random: ours(cwd, untilNs, '--delays', 'normal'),
  };
  for (const [rival, command] of Object.entries(rivals)) {
    commands[rival] = command(rivalNs);
    commands[`${rival} start`] = command(RESET_NS);
  }
  const runs = sideBySide(commands, 2);
  const rate = rateOf(runs.short);
  const results: Result[] = Object.keys(rivals).flatMap((rival) => {
    const theirs = rivalTransitions / (seconds(runs[rival]) - seconds(runs[`${rival} start`]));
    return (['short', 'long'] as const).map((length) => ({
      name: `${names[length]}: rate against ${rival}`,
      value: rateOf(runs[length]) / theirs,
      unit: 'x',
      atLeast: rival === 'Icarus' ? timesIcarus[length] : undefined,
      note: `${millions(rateOf(runs[length]))} against ${millions(theirs)}`,
    }));
  });
  const randomRate = rateOf(runs.random);
  results.push(
    { name: `${names.short}: peak memory`, value: runs.short.peakMb, unit: 'MB', atMost: 400 },
    {
      name: `${names.short}: cost of random delays`,
      value: rate / randomRate,
      unit: 'x',
      atMost: 1.5,
      note: millions(randomRate),
    },
  );
  return { cwd, untilNs, rate, results };
}

function traceCost(cwd: string): Result {
  const runs = sideBySide({ plain: ours(cwd, 10_000), traced: ours(cwd, 10_000, '--vcd', 'ours.vcd') });
  const value = seconds(runs.traced) / seconds(runs.plain);
  return {
    name: '16 stages, 10 us: cost of a full VCD',
    value,
    unit: 'x',
    atMost: 4,
    note: millions(rateOf(runs.traced)),
  };
}

function scaling(folder: string, untilNs: number, rateOf160: number): Result {
  const run = measure(ours(writeRing(folder, 1600), untilNs));
  const name = `${nameOf(1600, untilNs)}: rate against 160 stages`;
  const note = `${millions(rateOf(run))} in ${Math.round(run.peakMb)} MB`;
  return { name, value: rateOf(run) / rateOf160, unit: 'x', atLeast: 0.5, note };
}

function oneGate(cwd: string): Command {
  writeFileSync(join(cwd, 'tiny.v'), 'module tiny (input a, b, output z);\n  TH22 g (z, a, b);\nendmodule\n');
  return { argv: nclsim('run', 'tiny.v', '--set', 'a=1', '--set', 'b=1', '--until', '1ns'), cwd };
}

function startUp(cwd: string): Result {
  const runs = sideBySide({ tiny: oneGate(cwd), bare: { argv: [process.execPath, '-e', ''] } }, 10);
  const note = `Node.js alone takes ${Math.round(seconds(runs.bare) * 1000)} ms`;
  return { name: 'one gate: whole run', value: seconds(runs.tiny) * 1000, unit: 'ms', atMost: 150, note };
}

/** Two runs of one build differ by up to this much. */
const NOISE = 1.05;

export function runBesideRelease(folder: string): Result[] {
  const rings = SIZES.map(({ stages, untilNs }) =>
    againstRelease(nameOf(stages, untilNs), ours(writeRing(folder, stages), untilNs), { atMost: NOISE, repeats: 5 }),
  );
  return [...rings, againstRelease('one gate', oneGate(folder), { atMost: NOISE, repeats: 30 })];
}

export function run(folder: string): Result[] {
  const [small, large] = SIZES.map((size) => measureSize(folder, size));
  const huge = scaling(folder, large.untilNs, large.rate);
  return [...small.results, ...large.results, traceCost(small.cwd), huge, startUp(folder)];
}
