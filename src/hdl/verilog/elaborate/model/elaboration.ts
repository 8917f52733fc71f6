import { type Cell, defineCell } from '../../../../netlist/cell.ts';
import { cellNames, findCell, type OwnGates } from '../../../../netlist/library.ts';
import { unknownName } from '../../../../support/suggest.ts';
import { LIMITS } from '../../../limits.ts';
import type { Environment } from '../../../processes/expressions/evaluate.ts';
import type { Timescale } from '../../../processes/expressions/typed.ts';
import { fail, NotConstant, type Position, type Sources } from '../../../sources.ts';
import type { Module, SourceText } from '../../syntax.ts';
import { type BuiltIn, findBuiltIn, holdsAt, type LibraryHooks } from './cells.ts';

export interface ElaborationOptions {
  /** Built-in cells that stand in for the design's own, by the design's name. `none` keeps the design's. */
  cells?: Readonly<Record<string, string>>;
  /** False leaves `specify` blocks out. */
  specify?: boolean;
  /**
   * Gives every delay to a gate, so that delay models vary it and checks see it. An output then takes the longest of
   * its path delays, and each bit of a delayed vector gets a delay of its own.
   */
  gatesOnly?: boolean;
  /** Makes ticks fine enough for a delay model to vary the shortest delay, and implies `gatesOnly` but for paths. */
  variedDelays?: boolean;
  /** 4 gives nets and variables x and z, and has them power up unknown. By default 4 where a bench drives the design, and else 2. */
  states?: 2 | 4;
  /** False leaves the timing checks of `specify` blocks out. */
  timingChecks?: boolean;
  /** Which `always` blocks run in the interpreter although they could be tables. */
  interpret?: 'all' | 'instant-flip-flops';
}

const BOOLEAN_CELLS = /^(TIE|BUF|INV|N?AND\d|N?OR|XN?OR|MAJ|MUX)/;

/** What the bodies of one design share. */
export class Elaboration {
  /** The finest precision of any module, as a power of ten of a femtosecond. */
  readonly precision: number;
  readonly constants: Environment;
  /** The shortest delay of any gate that has one, in that precision. */
  shortestTicks = Number.POSITIVE_INFINITY;
  /** Settled once the top module is known, and before any body is built. */
  fourStates = false;
  usesTechnology = false;
  sawTimingCheck = false;
  /** The cells of assignments in four states, by their formula. */
  readonly formulaCells = new Map<string, Cell>();
  /** Whether delays come from SDF files. */
  hasSdf = false;
  /** Whether some edge-triggered block without a delay has become a table. */
  hasInstantFlipFlop = false;
  /** The gate for each form of expression that has been assigned, with the operand on each of its pins. */
  readonly gateForms = new Map<string, { cell: Cell; operands: number[] }>();

  private readonly builtIns = new Map<string, BuiltIn | undefined>();
  private readonly names = new Map<Module, { ports: string[]; parameters: string[] }>();
  private readonly logicCells = new Map<string, Cell>();
  private generated = 0;
  private hasWarnedOfSeconds = false;

  constructor(
    readonly text: SourceText,
    readonly sources: Sources,
    /** `keepsArcs` gives each path its own delay even so. */
    readonly options: ElaborationOptions & { keepsArcs: boolean; technology?: OwnGates },
    constantCall?: Environment['call'],
    readonly library?: LibraryHooks,
  ) {
    const modules = [...text.definitions.values()].filter((definition) => definition.kind === 'module');
    this.precision = modules.reduce((finest, { timescale }) => Math.min(finest, timescale.precision), 17);
    const notConstant = (at: Position, name: string) => {
      throw new NotConstant(at, `cannot use ${name} here because it is not constant`);
    };
    this.constants = {
      fourStates: true,
      read: ({ at, source }) => notConstant(at, source.kind === 'data' ? source.name : 'this'),
      system: ({ at, name }) => notConstant(at, name),
      call: (call) => constantCall?.(call) ?? notConstant(call.at, 'this call'),
    };
    for (const [name, cell] of Object.entries(options.cells ?? {})) {
      if (cell === 'none') continue;
      if (!findBuiltIn(cell, options.technology))
        throw unknownName('built-in cell', cell, [...cellNames(options.technology), 'MUTEX']);
      if (!text.instantiated.has(name)) throw unknownName('an instance of', name, [...text.instantiated]);
      if (text.definitions.get(name)?.kind === 'primitive') text.definitions.delete(name);
    }
  }

  /** A bench is a top module without ports that has a process, or whose design has processes and calls a system task. */
  chooseStates(top: Module): void {
    const { states, gatesOnly, variedDelays } = this.options;
    const { hasBehaviour, systemCalls } = this.text;
    const isDriven = hasBehaviour && (systemCalls.size > 0 || top.items.some(({ kind }) => kind === 'process'));
    const isBench =
      top.ports.length === 0 && (isDriven || top.guest !== undefined) && (!gatesOnly || variedDelays === true);
    this.fourStates = states === undefined ? isBench : states === 4;
  }

  emptyModule(name: string): Module {
    const timescale = { unit: this.precision, precision: this.precision };
    return { kind: 'module', at: 0, name, ports: [], items: [], timescale, implicitNets: 'wire' };
  }

  builtIn(type: string): BuiltIn | undefined {
    const { cells = {}, technology } = this.options;
    if (!this.builtIns.has(type))
      this.builtIns.set(type, findBuiltIn(Object.hasOwn(cells, type) ? cells[type] : type, technology));
    return this.library?.gates.get(type) ?? this.builtIns.get(type);
  }

  portNames(module: Module): string[] {
    return this.namesOf(module).ports;
  }

  parameterNames(module: Module): string[] {
    return this.namesOf(module).parameters;
  }

  private namesOf(module: Module) {
    let names = this.names.get(module);
    if (!names) {
      const parameters: string[] = [];
      for (const item of module.items) {
        if ((item.kind === 'parameter' && !item.local) || (item.kind === 'typedef' && item.isParameter))
          parameters.push(item.name);
      }
      names = { ports: module.ports.map(({ name }) => name), parameters };
      this.names.set(module, names);
    }
    return names;
  }

  /** The cell with a given truth table: a built-in one where there is one, so that the technology knows its cost. */
  logicCell(inputCount: number, table: bigint): Cell {
    const key = `${inputCount} ${table.toString(32)}`;
    let cell = this.logicCells.get(key);
    if (!cell) {
      const pins = Array.from({ length: inputCount }, (_, i) => String.fromCharCode(65 + i));
      const own = defineCell('assign', pins, (inputs) => holdsAt(table, inputs));
      const builtIn = cellNames()
        .filter((name) => BOOLEAN_CELLS.test(name))
        .map((name) => findCell(name))
        .find((candidate) => candidate && Buffer.compare(candidate.table, own.table) === 0);
      cell = builtIn ?? own;
      this.logicCells.set(key, cell);
    }
    return cell;
  }

  /** A delay in a module's unit, rounded to that module's precision and counted in the design's. */
  ticks(units: number, { unit, precision, isInstant }: Timescale, at: Position): number {
    if (isInstant) return 0;
    const whole = Math.round(unit === precision ? units : units * 10 ** (unit - precision));
    const ticks = precision === this.precision ? whole : whole * 10 ** (precision - this.precision);
    if (!(ticks >= 0 && ticks <= Number.MAX_SAFE_INTEGER)) {
      const remedy = ticks > 0 ? 'a module with no `timescale counts in seconds' : undefined;
      fail(at, `cannot use the delay ${units} because it is ${ticks > 0 ? 'too long' : 'negative'}`, remedy);
    }
    return ticks;
  }

  gateTicks(units: number, timescale: Timescale, at: Position): number {
    const ticks = this.ticks(units, timescale, at);
    if (ticks > 0 && ticks < this.shortestTicks) this.shortestTicks = ticks;
    if (ticks > 0 && timescale.isDefault && this.precision < timescale.precision && !this.hasWarnedOfSeconds) {
      this.hasWarnedOfSeconds = true;
      const message = `this delay is ${units} s, because its module has no \`timescale although others do`;
      this.sources.warn(at, message, 'put a `timescale before it, or name a file that has one first');
    }
    return ticks;
  }

  countGenerated(count: number, at: Position): void {
    this.checkGenerated(count, at);
    this.generated += count;
  }

  checkGenerated(count: number, at: Position): void {
    if (this.generated + count > LIMITS.generatedBlocks) {
      const message = `cannot generate more than ${LIMITS.generatedBlocks} blocks and members of arrays`;
      fail(at, message, 'see whether this loop or recursion ends');
    }
  }
}
