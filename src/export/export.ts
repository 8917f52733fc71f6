import { join } from 'node:path';
import { BASE_BITS } from '../kernel/assembly/protocol.ts';
import { drawGateDelays } from '../kernel/delays.ts';
import type { Cell } from '../netlist/cell.ts';
import { cellNames, findCell } from '../netlist/library.ts';
import { type Memory, storedWidth } from '../netlist/macros.ts';
import type { Net, Netlist } from '../netlist/netlist.ts';
import type { Simulation } from '../sim/simulation.ts';
import { InputError } from '../support/diagnostic.ts';
import { checkOutputs, OutputFile } from '../support/files.ts';
import { toTicks } from '../support/time.ts';
import { cellCost } from '../technology/delays.ts';
import { defaultTechnology, findCorner } from '../technology/technology.ts';
import { Bench } from './bench.ts';
import { cellModule } from './cells.ts';
import { storedWords } from './macro-instances.ts';
import { clockedRamModule, type MacroTiming, mutexModule, nclRamModule } from './macro-models.ts';
import { hasOwnPins } from './ports.ts';
import type { Script } from './script.ts';
import { Structure, type StructureOptions, type UsedCell } from './structure.ts';
import { fileStem, Namespace, timescale } from './text.ts';

export interface ExportOptions extends Pick<StructureOptions, 'flat' | 'about'> {
  /** Without one there is no bench. */
  script?: Script;
}

/** File names and their text. */
export type Files = ReadonlyMap<string, Iterable<string>>;

const MACRO_MODELS = { NCL_RAM: nclRamModule, SYNC_RAM: clockedRamModule, MUTEX: mutexModule };

/** Cell models whose default delays are those at one load. */
function cellModules(cells: readonly UsedCell[], timing: MacroTiming): string[] {
  return cells.map((used) => {
    const cost = cellCost(timing, used.cell.name);
    const [riseTicks, fallTicks] = [cost.risePs(1), cost.fallPs(1)].map((ps) => toTicks(ps, timing.tickFs));
    return cellModule({ ...used, riseTicks, fallTicks });
  });
}

const libraryText = (about: string, tickFs: number, modules: readonly string[]) => [
  `// ${about}\n${timescale(tickFs)}`,
  ...modules.map((module) => `\n${module}`),
];

/** The Verilog files of gates/: every built-in cell and macro, with the shipped technology's typical delays. */
export function libraryFiles(): Files {
  const technology = defaultTechnology();
  const timing = { technology, corner: findCorner(technology), tickFs: 1000 };
  const cells = cellNames().map((name) => ({ cell: findCell(name) as Cell, name, initial: 0 }));
  const file = (about: string, modules: string[]) =>
    libraryText(`${about} Written by \`nclsim export --library\`: do not edit.`, timing.tickFs, modules);
  return new Map([
    ['cells.v', file('The built-in cells, each with its output first.', cellModules(cells, timing))],
    ['ram.v', file('RAMs for both styles.', [nclRamModule(timing), clockedRamModule(timing)])],
    ['mutex.v', file('The mutual-exclusion element.', [mutexModule(timing)])],
  ]);
}

/** Structural Verilog with no delays and no cell models, for `nclsim run` or to go with those in gates/. */
export function netlistToVerilog(netlist: Netlist, options: Omit<ExportOptions, 'script'> = {}): Iterable<string> {
  return new Structure(netlist, options).text();
}

function* image(memory: Memory): Generator<string> {
  // With an address, a simulator does not warn that the file ends before the memory does.
  const width = storedWidth(memory);
  yield `// ${memory.depth} words of ${width} bits. Those past the end of the file are zero.\n@0\n`;
  for (const word of storedWords(memory)) yield `${word.toString(16).padStart(Math.ceil(width / 4), '0')}\n`;
}

/**
 * A simulation's netlist with each gate's own delay, the models that it needs, its memory images and a bench.
 * The Verilog files come first, in the order to compile them.
 */
export function exportVerilog(simulation: Simulation, { script, ...options }: ExportOptions = {}): Files {
  const { netlist, conditions, delayPlan } = simulation;
  if (script && hasOwnPins(netlist)) {
    const message = `cannot write a bench for ${netlist.name} because its ports are more than rails, ki, ko and one reset`;
    throw new InputError(message, { remedy: 'add --no-bench' });
  }
  const { bases } = drawGateDelays(netlist, delayPlan);
  const ticks = (base: number) => (base === 0 ? 0 : Math.max(1, Math.round(base / 2 ** BASE_BITS)));
  const delaysOf = (gate: Net) => [ticks(bases[2 * gate + 1]), ticks(bases[2 * gate])] as const;
  const timing = { ...conditions, tickFs: netlist.tickFs };
  const stem = fileStem(netlist.name);
  // Lower case, since some file systems ignore case.
  const stems = new Namespace();
  const dataFile = (name: string) => `${stem}_${stems.take(fileStem(name).toLowerCase())}.hex`;
  const data = new Map<string, Iterable<string>>();
  const imageOf = (memory: Memory) => {
    const file = dataFile(memory.name);
    data.set(file, { [Symbol.iterator]: () => image(memory) });
    return file;
  };

  const structure = new Structure(netlist, { ...options, timing, delaysOf, imageOf });
  const macros = [...new Set(structure.instances.map(({ type }) => type))].map((type) => MACRO_MODELS[type](timing));
  const models = [...cellModules(structure.cells, timing), ...macros];
  const files = new Map<string, Iterable<string>>([
    [`${stem}_cells.v`, libraryText(`The cells of ${stem}, each with its output first.`, netlist.tickFs, models)],
    [`${stem}.v`, { [Symbol.iterator]: () => structure.text() }],
  ]);
  if (script) {
    const bench = new Bench(simulation, structure, script, (gate) => Math.max(...delaysOf(gate)), dataFile);
    files.set(`${stem}_bench.v`, [bench.text(structure.names.take(`${structure.topName}_bench`))]);
    for (const [name, text] of bench.dataFiles()) files.set(name, text);
  }
  return new Map([...files, ...data]);
}

/** Writes files into a folder. None takes its name until all are complete, and none may overwrite an input. */
export function writeFiles(folder: string, files: Files, inputs: readonly (string | undefined)[] = []): string[] {
  const paths = [...files.keys()].map((name) => join(folder, name));
  checkOutputs(paths, inputs);
  const outputs: OutputFile[] = [];
  try {
    for (const [i, text] of [...files.values()].entries()) {
      outputs.push(new OutputFile(paths[i]));
      for (const piece of text) outputs[i].write(piece);
    }
    for (const output of outputs) output.commit();
  } finally {
    for (const output of outputs) output.discard();
  }
  return paths;
}
