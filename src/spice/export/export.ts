import type { Files } from '../../export/index.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { type SimulationOptions, simulate } from '../../sim/index.ts';
import { resolveConditions } from '../../sim/options.ts';
import type { Warn } from '../../support/diagnostic.ts';
import { cellCost } from '../../technology/delays.ts';
import { DEFAULT_LENGTH_NM } from '../cells/sizes.ts';
import { FREEPDK45_DEVICES } from '../freepdk45.ts';
import { readDefinitions } from '../read/definitions.ts';
import type { RailNames } from '../read/pins.ts';
import { chooseDevices, type DeviceOptions, modelText } from '../read/process.ts';
import { type Bench, benchLines, type Figures, type Setting } from './bench.ts';
import { Circuit, plainName } from './circuit.ts';
import { clockedBench } from './clocked-bench.ts';
import { freeBench } from './free-bench.ts';
import { nclBench } from './ncl-bench.ts';
import type { Traffic } from './recording.ts';

export interface SpiceOptions extends DeviceOptions, RailNames {
  /**
   * SPICE files with the transistor models, and with subcircuits for any cells that are not to be built from their
   * functions. Without them the transistors are FreePDK45's, and models.sp is left to the user.
   */
  models?: readonly string[];
  /** By default those of the simulation's corner. */
  supplyV?: number;
  temperatureC?: number;
  /** What our own run takes place under. The bench prints its figures beside ngspice's. */
  simulation?: SimulationOptions;
  /** What the bench sends through the ports. Without this or `cycles` there is no bench. */
  traffic?: Traffic;
  /** For a circuit without ports: how many of its cycles the bench times. */
  cycles?: number;
  /** Clocks the transistors at this period, whatever our own run has. */
  benchPeriodPs?: number;
  warn?: Warn;
}

export interface SpiceExport {
  /** circuit.sp, and where they apply bench.sp and models.sp. */
  files: Files;
  /** The files that were read. */
  inputs: readonly string[];
  transistors: number;
  /** The cells for which a subcircuit of the user's stands. */
  givenCells: string[];
  supplyV: number;
  temperatureC: number;
  /** What our simulation gives for the bench's run. */
  ours?: Figures;
}

function benchOf(
  setting: Setting,
  { simulation: options, traffic, cycles, benchPeriodPs }: SpiceOptions,
): Bench | undefined {
  const { netlist } = setting.circuit;
  const { ports } = netlist;
  const start = () => simulate(netlist, options);
  if (!ports) return cycles === undefined ? undefined : freeBench(setting, start, cycles);
  if (!traffic) return undefined;
  return ports.style === 'ncl'
    ? nclBench(setting, start(), ports, traffic)
    : clockedBench(setting, start(), ports, traffic, benchPeriodPs);
}

/**
 * A netlist as transistors for ngspice, with a bench that checks every output and measures the run.
 *
 * ```ts
 * const { files } = exportSpice(netlist, { models: ['models.sp'], simulation: { technology }, traffic: { tokens } });
 * writeFiles('adder_spice', files);
 * ```
 */
export function exportSpice(netlist: Netlist, options: SpiceOptions = {}): SpiceExport {
  const conditions = resolveConditions(options.simulation ?? {});
  const { technology, corner } = conditions;
  const { supplyV = corner.library?.supplyV ?? technology.supplyV, temperatureC = corner.temperatureC } = options;
  const definitions = options.models?.length ? readDefinitions(options.models, options.warn) : undefined;
  let models = definitions && modelText(definitions);
  const devices = () => {
    const { nmos = FREEPDK45_DEVICES.nmos, pmos = FREEPDK45_DEVICES.pmos, lengthNm = DEFAULT_LENGTH_NM } = options;
    if (!definitions) return { nmos: plainName(nmos), pmos: plainName(pmos), lengthNm };
    const chosen = chooseDevices(definitions, options);
    models = chosen.text;
    return chosen.devices;
  };
  const circuit = new Circuit(netlist, { definitions, devices, power: options.power, ground: options.ground });
  const setting = { circuit, supplyV, temperatureC, gatePs: cellCost(conditions, 'INV').risePs(4) };
  const bench = benchOf(setting, options);
  const text = (about: string, lines: readonly string[]) => [`* ${about}\n${lines.join('\n')}\n`];
  const files = new Map([['circuit.sp', text('A circuit as transistors, exported by nclsim', circuit.lines())]]);
  if (models !== undefined) files.set('models.sp', text('Transistor models, as nclsim read them', [models]));
  if (bench) {
    const lines = ['.include models.sp', '.include circuit.sp', ...benchLines(setting, bench)];
    files.set('bench.sp', text('A bench, exported by nclsim. Run it with: ngspice -b bench.sp', lines));
  }
  const { transistors, givenCells } = circuit;
  return { files, inputs: definitions?.files ?? [], transistors, givenCells, supplyV, temperatureC, ours: bench?.ours };
}
