// How quickly Liberty loads and is calculated, what its arcs cost a run, and how quickly SDF is laid over a netlist.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildCircuit } from '../src/circuits/index.ts';
import { loadDesign } from '../src/hdl/load.ts';
import type { Netlist } from '../src/netlist/netlist.ts';
import { amended } from '../src/netlist/signals.ts';
import { resolveConditions } from '../src/sim/options.ts';
import { simulate } from '../src/sim/simulation.ts';
import { range } from '../src/support/lists.ts';
import { plainGates } from '../src/target/target.ts';
import { tokensFor } from '../src/target/tokens.ts';
import { energiesBesideArcsFj, planDelays } from '../src/technology/delays.ts';
import { loadTechnology, type Technology } from '../src/technology/technology.ts';
import { nclsim, type Result, seconds, sideBySide, type Topic, Unavailable } from './measure.ts';
import { againstRelease } from './release.ts';

const OSU018 = '/usr/share/qflow/tech/osu018/osu018_stdcells.lib';
const LIBRARY_BYTES = 13e6;
const ROW = 1000;

/** The seconds that some work takes in this process, by the clock that the benchmark uses. */
function timed(work: () => unknown): number {
  const [cpu, start] = [process.cpuUsage(), performance.now()];
  work();
  const { user, system } = process.cpuUsage(cpu);
  return seconds({
    cpuSeconds: (user + system) / 1e6,
    wallSeconds: (performance.now() - start) / 1000,
    peakMb: 0,
    stdout: '',
  });
}

/** osu018's cells under new names, as often as it takes. */
function loadLargeLibrary(folder: string): Result {
  const text = readFileSync(OSU018, 'utf8');
  const [first, last] = [text.indexOf('cell ('), text.lastIndexOf('}')];
  const copy = (index: number) => text.slice(first, last).replace(/^cell \((\w+)\)/gm, `cell ($1_${index})`);
  const copies = range(Math.ceil(LIBRARY_BYTES / (last - first))).map(copy);
  writeFileSync(join(folder, 'large.lib'), `${text.slice(0, first)}${copies.join('')}}\n`);
  writeFileSync(join(folder, 'one.v'), 'module one (input a, output y); INVX1_7 u (.A(a), .Y(y)); endmodule');
  const { run } = sideBySide({
    run: { argv: nclsim('run', 'one.v', '--tech', 'large.lib', '--set', 'a=1'), cwd: folder },
  });
  return {
    name: 'a 13 MB library',
    value: seconds(run),
    unit: 's',
    atMost: 2,
    note: `whole process, in ${Math.round(run.peakMb)} MB`,
  };
}

/** Rows of cells, each of which reads the row before. `cells` gives the type and the input pins of each in turn. */
function flatNetlist(count: number, cells: readonly (readonly string[])[]): string {
  const net = (index: number) => (index < 0 ? 'go' : `n${index}`);
  const instances = range(count).map((i) => {
    const [type, ...pins] = cells[i % cells.length];
    const inputs = pins.map((pin, k) => `.${pin}(${net(i - ROW - k)})`);
    return `  ${type} g${i} (${inputs.join(', ')}, .Y(n${i}));\n`;
  });
  return `module flat (input go);\n${range(count)
    .map((i) => `  wire n${i};\n`)
    .join('')}${instances.join('')}endmodule\n`;
}

async function calculateDelays(folder: string, technology: Technology): Promise<Result> {
  const cells = [
    'NAND2X1 A B',
    'AOI22X1 A B C D',
    'XOR2X1 A B',
    'MUX2X1 A B S',
    'INVX1 A',
    'OAI21X1 A B C',
    'NOR3X1 A B C',
  ];
  writeFileSync(
    join(folder, 'mapped.v'),
    flatNetlist(
      100_000,
      cells.map((cell) => cell.split(' ')),
    ),
  );
  const { netlist } = await loadDesign([join(folder, 'mapped.v')], { technology });
  const conditions = resolveConditions({ technology });
  const value = timed(() => [planDelays(netlist, conditions), energiesBesideArcsFj(netlist, conditions)]);
  return { name: 'delays and energies of 100,000 cells', value, unit: 's', atMost: 3 };
}

/** The same gates and tokens, with the library's arcs and with each gate's longest rise and fall as plain delays, both in the event kernel. */
function arcsBesidePlain(name: string, netlist: Netlist, technology: Technology, count: number): Result {
  const tokens = tokensFor(plainGates(netlist), { count });
  const { delayPlan, clockPeriodPs } = simulate(netlist, { technology });
  const plain = amended(netlist, { riseTicks: delayPlan.riseTicks, fallTicks: delayPlan.fallTicks });
  const makers = [
    () => simulate(netlist, { technology }),
    () => simulate(plain, { kernel: 'event', clockPeriodPs: clockPeriodPs && 2 * clockPeriodPs }),
  ];
  const best = [Infinity, Infinity];
  const transitions = [0, 0];
  for (const turn of range(6)) {
    const simulation = makers[turn % 2]();
    best[turn % 2] = Math.min(
      best[turn % 2],
      timed(() => simulation.feed(tokens)),
    );
    transitions[turn % 2] = simulation.kernel.transitions;
  }
  const [arcsNs, plainNs] = best.map((time, i) => ((time * 1e9) / transitions[i]).toFixed(0));
  const note = `${netlist.gateCount} gates; ${arcsNs} and ${plainNs} ns a transition`;
  return { name: `${name}: time against plain delays`, value: best[0] / best[1], unit: 'x', atMost: 2, note };
}

/** A file as place and route writes it: two paths for each cell, each with min:typ:max. */
function annotateLargeNetlist(folder: string): Result {
  const count = 300_000;
  const model = (type: string, gate: string) =>
    `module ${type} (output Y, input A, B); ${gate} (Y, A, B); specify (A => Y) = (1, 1); (B => Y) = (1, 1); endspecify endmodule\n`;
  const types = ['and2', 'or2'];
  const netlist = flatNetlist(
    count,
    types.map((type) => [type, 'A', 'B']),
  );
  writeFileSync(
    join(folder, 'routed.v'),
    `\`timescale 1ns/1ps\n${model('and2', 'and')}${model('or2', 'or')}${netlist}`,
  );
  const value = (seed: number) =>
    `(${[0, 3, 7].map((more) => ((20 + (seed % 61) + more) / 1000).toFixed(3)).join(':')})`;
  const cells = range(count).map((i) => {
    const paths = ['A', 'B'].map((pin, k) => `    (IOPATH ${pin} Y ${value(7 * i + k)} ${value(11 * i + 5 * k)})\n`);
    return ` (CELL\n  (CELLTYPE "${types[i % 2]}")\n  (INSTANCE g${i})\n  (DELAY\n   (ABSOLUTE\n${paths.join('')}   )\n  )\n )\n`;
  });
  writeFileSync(
    join(folder, 'routed.sdf'),
    `(DELAYFILE (DESIGN "flat") (DIVIDER /) (TIMESCALE 1ns)\n${cells.join('')})\n`,
  );
  const argv = nclsim('run', 'routed.v', '--top', 'flat', '--sdf', 'routed.sdf', '--set', 'go=1');
  return againstRelease('SDF for 300,000 cells', { argv, cwd: folder }, { atMost: 0.5, repeats: 2 });
}

export const run: Topic = async (folder) => {
  if (!existsSync(OSU018)) throw new Unavailable('qflow-tech-osu018 is not installed');
  const technology = await loadTechnology(OSU018);
  const freepdk45 = await loadTechnology('freepdk45');
  const ncl = buildCircuit('multiplier', { width: 32 }, { technology: freepdk45 });
  const clocked = (width: number) => buildCircuit('multiplier', { width }, { style: 'sync', technology });
  return [
    loadLargeLibrary(folder),
    await calculateDelays(folder, technology),
    arcsBesidePlain('a small clocked multiplier', clocked(16), technology, 5000),
    arcsBesidePlain('a large one', clocked(64), technology, 200),
    arcsBesidePlain('an NCL multiplier', ncl, freepdk45, 1000),
    annotateLargeNetlist(folder),
  ];
};
