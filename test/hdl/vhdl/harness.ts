import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readVhdl } from '../../../src/hdl/vhdl/index.ts';
import { simulate } from '../../../src/sim/simulation.ts';
import { formatDiagnostic, InputError } from '../../../src/support/diagnostic.ts';
import { needProgram, scratchFolder } from '../../outside.ts';

export const IEEE = 'library ieee; use ieee.std_logic_1164.all;\n';

export const design = (name) => readFileSync(new URL(`designs/${name}.vhd`, import.meta.url), 'utf8');

/** A bench with these declarations and concurrent statements. */
export const bench = (declarations, statements) =>
  `${IEEE}entity tb is end; architecture a of tb is ${declarations} begin\n${statements}\nend;`;

/** Reads VHDL, and any Verilog, from strings and runs it until it ends. */
export async function run(text, { verilog, folder, loopTurns, untilPs = Infinity, ...options } = {}) {
  const warnings = [];
  const warn = (warning) => warnings.push(warning.message);
  const files = [text].flat().map((each, i) => ({ name: `test${i || ''}.vhd`, text: each }));
  const read = await readVhdl(files, verilog ? [{ name: 'test.v', text: verilog }] : [], { ...options, warn });
  const simulation = simulate(read.netlist);
  let printed = '';
  const print = (bytes) => {
    printed += bytes;
  };
  const running = read.bench?.start(simulation, { folder, loopTurns, print, warn });
  simulation.run(untilPs);
  const outcome = running?.finish();
  return { ...read, simulation, printed, warnings, outcome };
}

/** Only the times and the words of reports. */
export const messages = (printed) =>
  printed
    .replace(/^\S*?@(\w+):\(.*?\):/gm, '$1')
    .trim()
    .split('\n');

/** The message with which a design is refused. */
export async function refusal(text, options) {
  try {
    await run(text, options);
  } catch (error) {
    if (error instanceof InputError) return formatDiagnostic(error.diagnostic);
    throw error;
  }
  return 'accepted';
}

/** GHDL places the warnings of the standard packages in its own sources, and we at the call. */
export const withoutLibraryPlaces = (printed) => printed.replace(/^\S+:\d+:\d+:(?=@.*(NUMERIC_STD|There is an))/gm, '');

/** What GHDL prints for the same text. */
export function ghdl(context, text, top) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'test.vhd'), text);
  const args = ['-c', '--std=08', '-fsynopsys', '-fexplicit', 'test.vhd', '-r', top];
  const { status, stdout, stderr } = spawnSync(needProgram(context, 'ghdl'), args, {
    cwd,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`ghdl failed\n${stdout}${stderr}`);
  return stdout;
}
