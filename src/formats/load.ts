import { extname } from 'node:path';
import { InputError } from '../support/diagnostic.ts';
import { inputName, readText } from '../support/text.ts';
import { readVerilog, type VerilogDesign, type VerilogOptions } from './verilog/index.ts';

export type { BenchOptions, BenchOutcome, RunningBench, TestBench } from './verilog/bench/host.ts';
export type { Annotate, InstanceTiming, PathTiming } from './verilog/elaborate/annotation.ts';

export type LoadOptions = VerilogOptions;
export type LoadedDesign = VerilogDesign;

const OTHER_FORMATS = new Map([
  ['.vhd', 'VHDL is not supported; convert it to Verilog, for instance with ghdl --synth'],
  ['.vhdl', 'VHDL is not supported; convert it to Verilog, for instance with ghdl --synth'],
  ['.csv', 'give a vector file with --vectors'],
  ['.vcd', 'name a trace to write with --vcd'],
]);

/** Reads files, in the order given, into a netlist and the processes of its test bench. */
export async function loadDesign(paths: readonly string[], options: LoadOptions = {}): Promise<LoadedDesign> {
  const files = paths.map((path) => {
    const remedy = OTHER_FORMATS.get(extname(path).toLowerCase());
    if (remedy) throw new InputError(`cannot read ${path} as a netlist`, { remedy });
    return { name: inputName(path), text: readText(path) };
  });
  return readVerilog(files, options);
}
