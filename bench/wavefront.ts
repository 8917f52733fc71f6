import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  type Command,
  type Measurement,
  measure,
  nclsim,
  needProgram,
  needShared,
  type Result,
  seconds,
  sideBySide,
} from './measure.ts';
import { againstRelease, release } from './release.ts';

const LOOKUPS = 100_000;
/** Icarus's rate is taken from the difference of two runs, so that its loading is left out. */
const ICARUS_LOOKUPS = [100, 1100];
const SEEDS = 64;

const peering = () => ['--table', needShared('tables/routeviews-jinx-peers-20140530.txt.gz')];
const lookup = (count: number, ...flags: string[]) => ({
  argv: nclsim('lookup', ...peering(), '--lookups', `${count}`, '--json', ...flags),
});
const time = (run: Measurement) => `${seconds(run).toPrecision(3)} s`;

function icarus(folder: string, count: number): Command {
  const cwd = join(folder, `icarus${count}`);
  measure({ argv: nclsim('export', 'ectrie', ...peering(), '--lookups', `${count}`, '--flat', '-o', cwd) });
  const sources = readdirSync(cwd).filter((name) => name.endsWith('.v'));
  measure({ argv: [needProgram('iverilog'), '-o', 'bench', ...sources], cwd });
  return { argv: [needProgram('vvp'), 'bench'], cwd };
}

const bothKernels = (delays: string) => ({
  auto: lookup(LOOKUPS, '--delays', delays),
  event: lookup(LOOKUPS, '--delays', delays, '--kernel', 'event'),
});

function againstEvent(delays: string, { auto, event }: Record<'auto' | 'event', Measurement>, atLeast: number): Result {
  if (auto.stdout === event.stdout || auto.stdout.replace('"wavefront"', '"event"') !== event.stdout) {
    throw new Error(`Under ${delays} delays the wavefront kernel did not run, or gave other figures`);
  }
  const name = `100,000 lookups, ${delays} delays, against --kernel event`;
  const note = `${time(auto)} and ${time(event)}, with the same figures`;
  return { name, value: seconds(event) / seconds(auto), unit: 'x', atLeast, note };
}

/** The peering table in the NCL E-Ctrie, as whole processes. */
export function run(folder: string): Result[] {
  const [few, many] = ICARUS_LOOKUPS.map((count) => icarus(folder, count));
  // Icarus's time varies threefold with what else uses the processor's cache, so one run would flatter us.
  const runs = sideBySide({ few, many, ...bothKernels('fixed') });
  for (const { stdout } of [runs.few, runs.many]) if (!/^PASS/m.test(stdout)) throw new Error(`Icarus says ${stdout}`);
  const theirs = (seconds(runs.many) - seconds(runs.few)) / (ICARUS_LOOKUPS[1] - ICARUS_LOOKUPS[0]);
  const ours = seconds(runs.auto) / LOOKUPS;
  const note = `${(ours * 1e6).toFixed(1)} µs and ${(theirs * 1e3).toFixed(2)} ms a lookup; the aim is 300`;
  const name = '100,000 lookups, against Icarus on the exported netlist';
  return [
    { name, value: theirs / ours, unit: 'x', atLeast: 150, note },
    againstEvent('fixed', runs, 6),
    againstEvent('normal', sideBySide(bothKernels('normal'), 2), 4),
  ];
}

/** A sweep's runs without the columns of parameters, of which the engine may have gained some. */
function figuresIn(path: string): string {
  const rows = readFileSync(path, 'utf8')
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((cells) => cells.slice(rows[0].indexOf('style')).join()).join('\n');
}

/** Both get the release's technology, under which they must store the same runs. */
export function runSweeps(folder: string): Result[] {
  const technology = join(dirname(release()[1]), '../../gates/fdsoi28.json');
  return [200, 2000, 10_000].map((tokens) => {
    const [now, before] = [nclsim, release].map((command, index) => {
      const out = join(folder, `${tokens}-${index}`);
      const size = ['--seeds', `${SEEDS}`, '--tokens', `${tokens}`];
      const argv = command(
        'sweep',
        'ectrie',
        ...peering(),
        '--style',
        'ncl',
        ...size,
        '--tech',
        technology,
        '--out',
        out,
      );
      return { ...measure({ argv }), runs: figuresIn(join(out, 'runs.csv')) };
    });
    if (now.runs !== before.runs) throw new Error('The sweep stored other runs than the release did');
    const name = `a sweep of ${SEEDS} seeds and ${tokens} lookups, against the release`;
    const note = `${time(now)} and ${time(before)}, with the same runs`;
    return { name, value: seconds(before) / seconds(now), unit: 'x', atLeast: 15, note };
  });
}

export function runMillion(): Result[] {
  const table = ['--table', needShared('tables/ipasn6_20151101.dat.gz'), '--family', '4'];
  const run = measure({ argv: nclsim('lookup', ...table, '--lookups', '1000000', '--json') });
  const { prefixes, kernel, mismatches } = JSON.parse(run.stdout);
  const note = `${prefixes} prefixes in ${time(run)} on the ${kernel} kernel, ${mismatches} mismatches`;
  return [{ name: 'a million gate-level lookups: peak memory', value: run.peakMb, unit: 'MB', atMost: 1500, note }];
}

/** Engines that need the event kernel. The topic `release` has the ring. */
export function runEventKernel(): Result[] {
  const target = { atMost: 1 / 1.5, repeats: 2 };
  return [
    againstRelease('the clocked trie, 100,000 lookups', lookup(LOOKUPS, '--style', 'sync'), target),
    againstRelease('the torus, 3,000 lookups', lookup(3000, '--engine', 'safil-torus'), target),
  ];
}
