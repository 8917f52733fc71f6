import { extname } from 'node:path';
import { InputError } from '../support/diagnostic.ts';
import { inputName, readText } from '../support/text.ts';
import type { RuleOptions } from './prs/index.ts';
import { readVerilog, type VerilogDesign, type VerilogOptions } from './verilog/index.ts';

export type { BenchOptions, BenchOutcome, RunningBench, TestBench } from './processes/host.ts';
export type { SdfReport } from './sdf/index.ts';
export type { Annotate, InstanceTiming, PathTiming } from './verilog/elaborate/flatten/annotation.ts';

export interface LoadOptions extends Omit<VerilogOptions, 'sdf'>, RuleOptions {
  /** SDF files, each with the instance that it describes if its DESIGN does not tell. */
  sdf?: readonly { path: string; scope?: string }[];
  /** SPEF files, with an instance likewise. They load the Liberty cells of `technology`. */
  spef?: readonly { path: string; scope?: string }[];
}

export type LoadedDesign = VerilogDesign;

const OTHER_FORMATS = new Map([
  ['.sdf', 'give an SDF file with --sdf'],
  ['.act', 'flatten it to production rules with aflat'],
  ['.csv', 'give a vector file with --vectors'],
  ['.vcd', 'name a trace to write with --vcd'],
]);

export const isRuleFile = (path: string): boolean => /\.prs(\.gz)?$/i.test(path);

const isVhdl = ({ name }: { name: string }) => /\.(vhdl?|vho)(\.gz)?$/i.test(name);

/** Reads Verilog in the order given and VHDL in any, or production rules, into a netlist and the processes of its test bench. */
export async function loadDesign(paths: readonly string[], options: LoadOptions = {}): Promise<LoadedDesign> {
  const files = paths.map((path) => {
    const remedy = OTHER_FORMATS.get(extname(path).toLowerCase());
    if (remedy) throw new InputError(`cannot read ${path} as a netlist`, { remedy });
    return { name: inputName(path), text: readText(path) };
  });
  if (paths.some(isRuleFile)) {
    if (!paths.every(isRuleFile) || options.sdf?.length) {
      throw new InputError('cannot mix production rules with Verilog or SDF', { remedy: 'give only .prs files' });
    }
    return (await import('./prs/index.ts')).readRules(files, options);
  }
  const sdf = options.sdf?.map(({ path, scope }) => ({ name: inputName(path), text: readText(path), scope }));
  if (options.spef?.length && !options.technology?.corners.typical.library) {
    throw new InputError('cannot use SPEF without Liberty cells for its wires to load', {
      remedy: 'name their library with --tech',
    });
  }
  const [vhdl, verilog] = [files.filter(isVhdl), files.filter((file) => !isVhdl(file))];
  const design = await (vhdl.length > 0
    ? (await import('./vhdl/index.ts')).readVhdl(vhdl, verilog, { ...options, sdf })
    : readVerilog(verilog, { ...options, sdf }));
  if (!options.spef?.length) return design;
  const netlist = (await import('../technology/spef/annotate.ts')).withWires(
    design.netlist,
    options.spef,
    options.warn,
  );
  return { ...design, netlist, files: [...design.files, ...options.spef.map(({ path }) => path)] };
}
