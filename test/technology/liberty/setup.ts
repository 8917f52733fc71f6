import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readVerilog } from '../../../src/hdl/verilog/index.ts';
import { findNets } from '../../../src/netlist/names.ts';
import { simulate } from '../../../src/sim/index.ts';
import { Random } from '../../../src/support/random.ts';
import { root, scratchFolder } from '../../outside.ts';

export const TINY = join(root, 'test/technology/liberty/tiny.lib');
export const tinyText = readFileSync(TINY, 'utf8');

/** The path of Debian's osu018 library, or of its models. Skips the test when it is absent, or fails it in CI. */
export function needOsu018(context, extension = 'lib') {
  const path = `/usr/share/qflow/tech/osu018/osu018_stdcells.${extension}`;
  if (existsSync(path)) return path;
  if (process.env.CI) throw new Error('qflow-tech-osu018 is not installed, and CI must have it');
  return context.skip('qflow-tech-osu018 is not installed');
}

export function saved(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

export async function read(text, technology, options = {}) {
  return (await readVerilog([{ name: 'top.v', text }], { technology, ...options })).netlist;
}

/** Runs steps such as `[1000, { a: 1 }]`, and gives the changes of a net from the first step on as `[time, level]`. */
export function play(netlist, options, steps, name) {
  const simulation = simulate(netlist, options);
  simulation.run(steps[0][0]);
  const [net] = findNets(netlist, name);
  const changes = [];
  simulation.kernel.watch([net], () => changes.push([simulation.nowPs, simulation.kernel.level(net)]));
  for (const [timePs, levels] of steps)
    for (const [path, level] of Object.entries(levels)) simulation.set(path, level, timePs);
  const before = simulation.activity();
  simulation.run(steps.at(-1)[0] + 1000);
  return { changes, simulation, energy: simulation.energyBetween(before, simulation.activity()) };
}

/** The text with a few pieces cut, repeated or replaced. */
export function damaged(text, seed) {
  const random = new Random(seed, 'damage');
  const below = (bound) => Math.floor(random.float() * bound);
  const pieces = ['', '', ...'{}()":;,\\*-!/\n0', '1e999', '/*', 'NaN', '__proto__', '*99', '*END'];
  let result = text;
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const at = below(result.length);
    const piece = below(5) ? pieces[below(pieces.length)] : result.slice(at, at + below(200));
    result = result.slice(0, at) + piece + (below(30) ? result.slice(at + below(6)) : '');
  }
  return result;
}
