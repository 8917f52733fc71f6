import { fileURLToPath } from 'node:url';
import { replayScript } from '../../src/check/index.ts';
import { DebugConsole, debug } from '../../src/debug/index.ts';
import { loadDesign } from '../../src/hdl/load.ts';
import { readVerilog } from '../../src/hdl/verilog/index.ts';

export const circuitFile = (name) => fileURLToPath(new URL(`circuits/${name}`, import.meta.url));

const load = async (file, top, parameters = {}) => (await loadDesign([circuitFile(file)], { top, parameters })).netlist;
export const block = (top) => load('blocks.v', top);
export const ring = (top) => load('pipelines.v', top);
export const pipeline = (FAULT) => load('pipelines.v', 'pipeline', { FAULT });
export const fromText = async (text) => (await readVerilog([{ name: 'text.v', text }], { variedDelays: true })).netlist;

export const kindsOf = ({ findings }) => [...new Set(findings.map(({ kind }) => kind))];

/** A console, and a function that runs a line on it and gives what was printed. */
export function consoleOn(netlist, options = {}) {
  const printed = [];
  const desk = new DebugConsole(debug(netlist, options), (lines) => printed.push(...lines));
  return {
    desk,
    say(line) {
      desk.execute(line);
      return printed.splice(0).join('\n');
    },
  };
}

export const replay = (netlist, { witness }) => consoleOn(netlist).say(replayScript(netlist, witness).join('; '));
