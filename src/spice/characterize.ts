import { availableParallelism } from 'node:os';
import { Sources } from '../hdl/sources.ts';
import { parseFiles } from '../hdl/verilog/parse/index.ts';
import type { Cell } from '../netlist/cell.ts';
import { cellNames, findCell, type OwnGates } from '../netlist/library.ts';
import { InputError } from '../support/diagnostic.ts';
import { range } from '../support/lists.ts';
import { unknownName } from '../support/suggest.ts';
import { inputName, readText } from '../support/text.ts';
import { libertyText } from './liberty/write.ts';
import { outputEdge } from './measure/arcs.ts';
import { Unfit } from './measure/behaviour.ts';
import type { Lab } from './measure/experiment.ts';
import { findScale, mean, type Scale, typicalPoint } from './measure/grid.ts';
import { type MeasuredCell, measureCell, type Subject } from './measure/measure-cell.ts';
import { builtSubject, type Effort, userSubject } from './measure/subjects.ts';
import { Ngspice, type NgspiceOptions } from './ngspice.ts';
import { type Definitions, readDefinitions } from './read/definitions.ts';
import { chooseDevices, type DeviceOptions, modelText } from './read/process.ts';

export interface CharacterizeOptions extends DeviceOptions, NgspiceOptions {
  /** SPICE files with the transistor models. `FILE:SECTION` names one section of a library of corners. */
  models: readonly string[];
  supplyV: number;
  /** 25 by default. */
  temperatureC?: number;
  /** The user's own cells: files of subcircuits, and Verilog files with a module for each. */
  subcircuits?: readonly string[];
  verilog?: readonly string[];
  /** Names of their supply and ground pins, besides the usual ones. */
  power?: readonly string[];
  ground?: readonly string[];
  /** Without subcircuits, the cells to build from their tables. All the built-in ones by default. */
  cells?: readonly Cell[];
  /** Its own threshold gates join the built-in cells. */
  technology?: OwnGates;
  /** The names of the cells to measure. All by default. */
  only?: readonly string[];
  /** How thoroughly built cells are measured: `normal` by default. Subcircuits get `thorough`. */
  effort?: Effort;
  /** Copies of each cell to measure with mismatched thresholds, for its spread. None by default. */
  monteCarlo?: number;
  /** A threshold's standard deviation in mV for a gate of one square micrometre. */
  mismatchMvUm?: number;
  seed?: number;
  /** The library's name, and text for its `comment`. */
  name?: string;
  comment?: string;
  /** Where decks and their results go. A later call with the same folder runs only what is missing. */
  workFolder: string;
  onProgress?: (done: number, total: number) => void;
  /** Told of every file that was read, before any is measured. */
  onRead?: (files: readonly string[]) => void;
}

/** A cell at the typical slew and load. Delays and energy are means over its arcs. */
export interface CellSummary {
  name: string;
  transistors: number;
  arcs: number;
  risePs?: number;
  fallPs?: number;
  /** Inside the cell, for one transition of its output. */
  energyFj?: number;
  inputFf?: number;
  leakageNw: number;
  spread?: number;
}

export interface Characterization {
  /** The text of the library. */
  liberty: string;
  cells: CellSummary[];
  /** The point at which `cells` are given. */
  slewPs: number;
  loadFf: number;
  /** Runs of ngspice that were made, and results of earlier ones that were used. */
  runs: number;
  reused: number;
}

export const DEFAULT_TEMPERATURE_C = 25;
export const DEFAULT_MISMATCH_MV_UM = 2.5;

/** The cells, one small one that sets the scale of the tables, and the text of the models. */
interface Work {
  subjects: Subject[];
  reference: Subject;
  models: string;
}

function selected<T extends { name: string }>(all: readonly T[], only: readonly string[] | undefined): readonly T[] {
  const find = (name: string) => {
    const found = all.find((each) => each.name.toLowerCase() === name.toLowerCase());
    if (!found)
      throw unknownName(
        'cell',
        name,
        all.map((each) => each.name),
      );
    return found;
  };
  return only ? [...new Set(only.map(find))] : all;
}

function builtWork(definitions: Definitions, options: CharacterizeOptions): Work {
  const { devices, text } = chooseDevices(definitions, options);
  const cells =
    options.cells ?? cellNames(options.technology).map((name) => findCell(name, options.technology) as Cell);
  const { effort = 'normal' } = options;
  const build = (cell: Cell) => builtSubject(cell, devices, effort);
  return {
    subjects: selected(cells, options.only).map(build),
    reference: build(findCell('INV') as Cell),
    models: text,
  };
}

async function usersWork(definitions: Definitions, options: CharacterizeOptions): Promise<Work> {
  const { verilog = [], subcircuits: files = [], only, warn } = options;
  const sources = new Sources(warn);
  const texts = verilog.map((path) => ({ name: inputName(path), text: readText(path) }));
  const modules = [...sources.guard(() => parseFiles(texts, sources, {})).definitions.keys()];
  const moduleOf = (name: string) => modules.find((module) => module.toLowerCase() === name.toLowerCase());
  const all = [...definitions.subcircuits.values()];
  const subjects: Subject[] = [];
  for (const subcircuit of only ? selected(all, only) : all) {
    const { name, header } = subcircuit;
    const module = moduleOf(name);
    // The subcircuits among the models are no cells.
    if (!module && !only && !files.includes(header.place.file)) continue;
    try {
      if (!module) throw new Unfit(name, 'the Verilog has no module of that name');
      subjects.push(await userSubject(subcircuit, module, definitions, verilog, options));
    } catch (error) {
      if (only || !(error instanceof Unfit)) throw error;
      warn?.({ severity: 'warning', message: `${error.diagnostic.message}, so it is left out`, place: header.place });
    }
  }
  const switching = subjects.filter(({ behaviour }) =>
    behaviour.states.some(({ outputs }, _, [first]) => (outputs ^ first.outputs) & 1),
  );
  if (switching.length === 0) {
    throw new InputError('cannot characterise these files because no cell in them has an output that switches', {
      remedy: 'each cell needs a .subckt and a module of the same name',
    });
  }
  const reference = switching.reduce((least, other) => (other.transistors < least.transistors ? other : least));
  return { subjects, reference, models: modelText(definitions) };
}

function summaryOf(cell: MeasuredCell, point: Scale): CellSummary {
  const { behaviour, transistors, arcs, grid, pinFf, leakageNw, spread } = cell;
  const [row, column] = [grid.slewsPs.indexOf(point.slewPs), grid.loadsFf.indexOf(point.loadFf)];
  const meanOf = (values: number[]) => (values.length > 0 ? mean(values) : undefined);
  const [fallPs, risePs] = [0, 1].map((level) =>
    meanOf(arcs.filter((arc) => outputEdge(arc) === level).map(({ delayPs }) => delayPs[row][column])),
  );
  const edgesFj = [0, 1].flatMap(
    (level) =>
      meanOf(arcs.filter((arc) => outputEdge(arc) === level).map(({ energyFj }) => energyFj[row][column])) ?? [],
  );
  const [energyFj, inputFf] = [meanOf(edgesFj), meanOf(pinFf.flat())];
  return { name: behaviour.name, transistors, arcs: arcs.length, risePs, fallPs, energyFj, inputFf, leakageNw, spread };
}

async function measureAll(lab: Lab, subjects: readonly Subject[], scale: Scale, options: CharacterizeOptions) {
  const { monteCarlo: samples, mismatchMvUm = DEFAULT_MISMATCH_MV_UM, seed = 1, onProgress } = options;
  const measured: MeasuredCell[] = [];
  const queue = subjects.entries();
  let done = 0;
  const worker = async () => {
    for (const [i, subject] of queue) {
      measured[i] = await measureCell(lab, subject, scale, samples ? { samples, mismatchMvUm, seed } : undefined);
      onProgress?.(++done, subjects.length);
    }
  };
  await Promise.all(range(options.jobs ?? availableParallelism()).map(worker));
  return measured;
}

/**
 * Measures cells in ngspice, and gives a Liberty library of them. It rejects with an `InputError` when a file is
 * damaged, when ngspice fails, or when a cell does not behave as described.
 *
 * ```ts
 * const { liberty } = await characterize({ models: ['models.sp'], supplyV: 1.1, only: ['TH22'], workFolder: 'work' });
 * ```
 */
export async function characterize(options: CharacterizeOptions): Promise<Characterization> {
  const { supplyV, temperatureC = DEFAULT_TEMPERATURE_C, subcircuits = [], verilog = [], warn } = options;
  if (!(supplyV > 0)) throw new InputError('cannot characterise without a supply above 0 V');
  if (subcircuits.length > 0 !== verilog.length > 0) {
    throw new InputError(`cannot characterise cells without their ${verilog.length > 0 ? 'subcircuits' : 'Verilog'}`, {
      remedy: 'give both, as in CELLS.sp CELLS.v, or neither to build the built-in cells',
    });
  }
  const definitions = readDefinitions([...options.models, ...subcircuits], warn);
  options.onRead?.([...definitions.files, ...verilog]);
  const work = subcircuits.length > 0 ? await usersWork(definitions, options) : builtWork(definitions, options);
  const ngspice = new Ngspice(options.workFolder, options);
  try {
    const lab = { ngspice, models: ngspice.share(work.models), supplyV, temperatureC };
    const scale = await findScale(lab, work.reference);
    const cells = await measureAll(lab, work.subjects, scale, options);
    for (const { behaviour } of cells.filter(({ kind }) => kind.name === 'other')) {
      const message = `the library has no function for ${behaviour.name}, which is no gate, latch or flip-flop`;
      warn?.({ severity: 'warning', message, remedy: 'give its Verilog beside the netlist' });
    }
    const { name = 'cells', comment = 'Measured in ngspice by nclsim characterize.' } = options;
    const point = typicalPoint(scale);
    return {
      liberty: libertyText({ name, comment, supplyV, temperatureC }, cells),
      cells: cells.map((cell) => summaryOf(cell, point)),
      ...point,
      runs: ngspice.runs,
      reused: ngspice.reused,
    };
  } finally {
    await ngspice.stop();
  }
}
