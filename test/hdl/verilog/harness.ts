import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readVerilog } from '../../../src/hdl/verilog/index.ts';
import { simulate } from '../../../src/sim/simulation.ts';
import { formatDiagnostic, InputError } from '../../../src/support/diagnostic.ts';
import { needProgram, scratchFolder } from '../../outside.ts';

export const PS = '`timescale 1ps/1ps\n';

/** Reads Verilog from a string and runs it until it ends. */
export async function run(
  text,
  { folder, plusargs, loopTurns, allowedFolders, untilTicks = Infinity, delays, ...options } = {},
) {
  const warnings = [];
  const warn = (warning) => warnings.push(`${warning.place?.line}: ${warning.message}`);
  const name = folder ? join(folder, 'test.v') : 'test.v';
  const design = await readVerilog([{ name, text }], { ...options, variedDelays: delays !== undefined, warn });
  const simulation = simulate(design.netlist, { delays });
  let printed = '';
  const print = (bytes) => {
    printed += bytes;
  };
  const bench = design.bench?.start(simulation, { folder, plusargs, loopTurns, allowedFolders, print, warn });
  simulation.run((untilTicks * design.netlist.tickFs) / 1000);
  const outcome = bench?.finish();
  return { ...design, simulation, printed, warnings, outcome };
}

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

/** What Icarus Verilog prints for the same text. */
export function icarus(context, text, { folder = scratchFolder(), flags = [], plusargs = [] } = {}) {
  writeFileSync(join(folder, 'test.v'), text);
  const call = (program, args) => {
    const { status, stdout, stderr } = spawnSync(needProgram(context, program), args, {
      cwd: folder,
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(`${program} failed\n${stdout}${stderr}`);
    return stdout;
  };
  call('iverilog', [...flags, '-o', 'sim', 'test.v']);
  return call('vvp', ['-n', 'sim', ...plusargs.map((plusarg) => `+${plusarg}`)]).replace(/^VCD info.*\n/gm, '');
}
