import type { Cell } from '../netlist/cell.ts';
import { findCell } from '../netlist/library.ts';
import { type Netlist, NO_CELL, TECHNOLOGY_DELAY } from '../netlist/netlist.ts';
import { InputError } from '../support/diagnostic.ts';
import { type Binding, withArcs } from './calculation/binding.ts';
import { type Calculation, calculateDelays, type SlewChoice } from './calculation/calculate.ts';
import { costsOf, type GateCosts } from './calculation/costs.ts';
import { figuresOf, type Ordinary } from './calculation/figures.ts';
import { type Boundary, type BoundNetlist, calculateLoads } from './calculation/loads.ts';
import { type Behaviour, behaviourOf } from './liberty/behaviour.ts';
import { matchingOrder } from './liberty/equivalence.ts';
import type { Library, LibraryCell, LibraryPin } from './liberty/model.ts';
import type { CellFigures } from './technology-file.ts';

/** The spread of a cell whose library gives none. */
const DEFAULT_SPREAD = 0.05;

/** One output of a library's cell, with its function. */
export interface Offer extends Behaviour {
  source: LibraryCell;
  output: LibraryPin;
}

/** Remembers what `make` gives for each key, undefined included. */
function remembered<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as Value;
  };
}

/** The Liberty cells of one corner, from one file or several. */
export class CellLibrary {
  readonly name: string;
  readonly supplyV: number;
  readonly temperatureC: number;
  readonly cells = new Map<string, LibraryCell>();
  private readonly wireLoad: Library['wireLoadFf'];
  private readonly shape: Library['shape'];
  private readonly behaviours = new Map<LibraryPin, Behaviour | undefined>();
  private readonly results = remembered((_: Netlist) => new Map<string, unknown>());
  private ordinaryNet: Ordinary | undefined;

  /** Of two cells with one name, the first counts. */
  constructor(libraries: readonly Library[]) {
    this.name = libraries.map(({ name }) => name).join(' + ');
    this.supplyV = libraries[0].supplyV;
    this.temperatureC = libraries[0].temperatureC;
    this.shape = libraries[0].shape;
    this.wireLoad = libraries.find(({ wireLoadFf }) => wireLoadFf)?.wireLoadFf;
    for (const cell of libraries.flatMap(({ cells }) => cells))
      if (!this.cells.has(cell.name)) this.cells.set(cell.name, cell);
  }

  /** The function of an output, or undefined if the library does not give one that can be simulated. */
  behaviour(source: LibraryCell, output: LibraryPin): Behaviour | undefined {
    if (!this.behaviours.has(output)) {
      try {
        this.behaviours.set(output, behaviourOf(source, output));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.behaviours.set(output, undefined);
      }
    }
    return this.behaviours.get(output);
  }

  /** The outputs that may stand for another cell, smallest first, among the cells that `suits` accepts. */
  *offers(suits: (source: LibraryCell) => boolean): Generator<Offer> {
    const usable = [...this.cells.values()].filter((source) => !source.dontUse && suits(source));
    // Of two cells of one size, the one whose pins take less to drive.
    const pinsFf = ({ inputs }: LibraryCell) => inputs.reduce((total, pin) => total + pin.capacitanceFf[1], 0);
    for (const source of usable.sort((a, b) => a.areaUm2 - b.areaUm2 || pinsFf(a) - pinsFf(b))) {
      for (const output of source.outputs.filter(({ threeState }) => threeState === undefined)) {
        const behaviour = this.behaviour(source, output);
        if (behaviour) yield { ...behaviour, source, output };
      }
    }
  }

  /** The library's cell that a netlist's cell came from, or else the one that does the same: of its name, or smallest. */
  readonly bind = remembered((cell: Cell): Binding | undefined => {
    if (cell.liberty) return this.bindByName(cell);
    const hasItsName = ({ name }: LibraryCell) => name.toUpperCase() === cell.name.toUpperCase();
    for (const suits of [hasItsName, ({ inputs }: LibraryCell) => inputs.length === cell.pins.length]) {
      for (const offer of this.offers(suits)) {
        const order = matchingOrder(cell, offer);
        if (!order) continue;
        const { source, output } = offer;
        const pins = cell.pins.map((_, pin) => source.inputs[order.indexOf(pin)]);
        return withArcs({ cell, source, output, pins, isPrimary: true, logic: cell });
      }
    }
    return undefined;
  });

  private bindByName(cell: Cell): Binding | undefined {
    const source = this.cells.get(cell.name);
    const output = source?.outputs.find(({ name }) => name === cell.liberty?.output);
    if (!source || !output) return undefined;
    const role = cell.liberty?.role;
    const pins = cell.pins.map((name) => source.inputs.find((pin) => pin.name === name));
    const isPrimary = output === source.outputs[0] && role !== 'enable';
    const own = role === 'follower' ? this.behaviour(source, output)?.cell : cell;
    // Another corner's file may list the pins in another order.
    const logic = own?.pins.every((name, pin) => name === cell.pins[pin]) ? own : undefined;
    return withArcs({ cell, source, output, pins, isPrimary, logic });
  }

  /** The error for cells that must come from the library and are not in it. */
  lacking(cells: Iterable<Cell>, user: string): InputError {
    const names = [...new Set([...cells].map(({ name }) => name))].sort();
    const remedy = names.some((name) => /^(TH|C\d)/.test(name))
      ? 'NCL needs threshold gates: add a library of them with another --tech, or make one with nclsim characterize'
      : 'add a library that has them with another --tech, or see whether it marks them dont_use';
    return new InputError(`cannot build ${user} because ${this.name} has no cell that works as ${names.join(', ')}`, {
      remedy,
    });
  }

  /** Which cell each gate is. One that was written with no delay is wiring, or the inside of a model, and is none. */
  readonly bindAll = remembered((netlist: Netlist): BoundNetlist => {
    const { cells, cellOf, riseTicks, fallTicks, hasStandInDelays } = netlist;
    const isBuiltIn = cells.map((cell) => cell.threshold !== undefined || findCell(cell.name) === cell);
    const missing = new Set<Cell>();
    const bindings = Array.from(cellOf, (index, net) => {
      const cell = cells[index];
      if (index === NO_CELL || (riseTicks[net] === 0 && fallTicks[net] === 0 && !cell.liberty)) return undefined;
      const binding = this.bind(cell);
      const isRequired = cell.liberty || (riseTicks[net] === TECHNOLOGY_DELAY && !hasStandInDelays && isBuiltIn[index]);
      if (!binding && isRequired && cell.pins.length > 0) missing.add(cell);
      return binding;
    });
    if (missing.size > 0) throw this.lacking(missing, netlist.name);
    return { netlist, bindings };
  });

  /** The loads, slews and delays of a netlist. */
  calculate(netlist: Netlist, slews: SlewChoice, boundary: Boundary = {}): Calculation {
    const bound = this.bindAll(netlist);
    return this.once(netlist, slews, boundary, () => {
      const loads = calculateLoads(bound, slews === 'mean' ? 'capacitanceFf' : `${slews}Ff`, this.wireLoad, boundary);
      return calculateDelays(bound, loads, slews, this.shape, boundary);
    });
  }

  /** The delays and energies that a run of the netlist takes. */
  costs(netlist: Netlist, boundary: Boundary = {}): GateCosts {
    return this.once(netlist, 'costs', boundary, () =>
      costsOf(this.calculate(netlist, 'mean', boundary), this.supplyV),
    );
  }

  private once<T>(netlist: Netlist, what: string, { inputSlewPs, outputLoadFf }: Boundary, make: () => T): T {
    const [results, key] = [this.results(netlist), `${what} ${inputSlewPs} ${outputLoadFf}`];
    if (!results.has(key)) results.set(key, make());
    return results.get(key) as T;
  }

  /** The smallest inverter's pin, and its slew in a chain in which each drives three. */
  get ordinary(): Ordinary {
    if (this.ordinaryNet) return this.ordinaryNet;
    const inverter = this.bind(findCell('INV') as Cell);
    const source = inverter?.source ?? [...this.cells.values()].find(({ inputs }) => inputs.length > 0);
    const pinFf = source?.inputs[0].capacitanceFf[1] ?? 0;
    const tables = source?.outputs[0]?.timings[0]?.slewPs ?? [];
    let slewPs = 0;
    for (const table of [...tables, ...tables]) slewPs = Math.max(0, table?.at(slewPs, 3 * pinFf) ?? slewPs);
    this.ordinaryNet = { pinFf, slewPs };
    return this.ordinaryNet;
  }

  /** The energy of one transition of an ordinary pin. */
  get ordinaryLoadFj(): number {
    return (this.ordinary.pinFf * this.supplyV ** 2) / 2;
  }

  /** The figures of a cell on an ordinary net, if the library has it. */
  readonly figures = remembered((cell: Cell): CellFigures | undefined => {
    const binding = this.bind(cell);
    return binding && figuresOf(binding, this.ordinary, DEFAULT_SPREAD);
  });

  /** The same by name: of the built-in cell, or else of the library's own. */
  figuresNamed(name: string): CellFigures | undefined {
    const source = this.cells.get(name);
    const cell = findCell(name) ?? (source?.outputs[0] && this.behaviour(source, source.outputs[0])?.cell);
    return cell ? this.figures(cell) : undefined;
  }
}
