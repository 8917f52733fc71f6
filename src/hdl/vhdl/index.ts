import { InputError } from '../../support/diagnostic.ts';
import { unknownName } from '../../support/suggest.ts';
import { fail, type Sources } from '../sources.ts';
import { namesMutex, warnOfStandIn } from '../verilog/elaborate/cells/mutexes.ts';
import type { Body } from '../verilog/elaborate/model/body.ts';
import { findBuiltIn } from '../verilog/elaborate/model/cells.ts';
import type { Definitions } from '../verilog/elaborate/modules/children.ts';
import type { GuestLanguage } from '../verilog/elaborate/modules/hierarchy.ts';
import type { Overrides } from '../verilog/elaborate/names/declare.ts';
import { readVerilog, type VerilogDesign, type VerilogOptions } from '../verilog/index.ts';
import type { SourceInput } from '../verilog/parse/index.ts';
import type { Item, Module, SourceText } from '../verilog/syntax.ts';
import { Design, NeedsFinerTicks } from './elaborate/design.ts';
import type { Actuals } from './elaborate/headers.ts';
import { Elaborator, type EntityChoice } from './elaborate/index.ts';
import { Library } from './elaborate/library.ts';
import { GateMaker } from './lower/gates.ts';
import type { LoweredProcess } from './lower/index.ts';
import type { GatePlan } from './lower/tabulate.ts';
import { Logic, STD_ULOGIC } from './model/standard.ts';
import { Flat } from './netlist/flatten.ts';
import { genericOfConstant, genericOfText, spelledIn } from './netlist/foreign.ts';
import { Island } from './netlist/island.ts';
import { NetlistNotes, place, stimuliOf } from './netlist/place.ts';
import { split } from './netlist/split.ts';
import type { Placement } from './netlist/wiring.ts';
import { refuse } from './refuse.ts';
import { RunningIsland, runOf } from './run/index.ts';

const PICOSECOND = 3;
const NANOSECOND = 6;

/** Each entity stands among the Verilog modules, so that either language can hold instances of the other. */
class Vhdl implements GuestLanguage {
  notes = new NetlistNotes();
  top: string | undefined;
  private readonly library: Library;
  private readonly design: Design;
  private readonly elaborator: Elaborator;
  private readonly choices = new Map<Module, EntityChoice>();
  private readonly spellings = new Map<string, string>();
  private readonly plans = new Map<LoweredProcess, GatePlan[] | undefined>();
  private readonly isMixed: boolean;
  private maker: GateMaker | undefined;

  constructor(
    files: readonly SourceInput[],
    private readonly text: SourceText,
    sources: Sources,
    private readonly options: VerilogOptions,
    private readonly precision: number,
  ) {
    this.library = new Library(files, sources);
    this.design = new Design(this.library, sources, precision);
    const replaced = this.replacedEntities();
    const isForeign = (name: string) => text.definitions.has(this.spell(name)) || findBuiltIn(name) !== undefined;
    this.elaborator = new Elaborator(this.design, replaced, isForeign);
    this.isMixed = text.definitions.size > 0;
    const libraryCells = options.technology?.corners.typical.library?.cells.keys() ?? [];
    for (const name of [...libraryCells, ...text.definitions.keys(), ...Object.keys(options.cells ?? {})])
      this.spellings.set(name.toLowerCase(), name);
    const usedByVerilog = [...text.instantiated].filter(
      (name) => !text.definitions.has(name) && !replaced.has(name.toLowerCase()),
    );
    for (const name of usedByVerilog) this.declare(name, this.library.find(name.toLowerCase()));
    for (const name of this.library.instantiated)
      if (!this.library.find(name) || replaced.has(name)) text.instantiated.add(this.spell(name));
    this.declareTops(usedByVerilog.map((name) => name.toLowerCase()));
  }

  private readonly spell = (name: string) => this.spellings.get(name) ?? name;

  /** Those that give way to built-in cells. */
  private replacedEntities(): Set<string> {
    const { library, options } = this;
    const mapped = new Map(Object.entries(options.cells ?? {}).map(([name, cell]) => [name.toLowerCase(), cell]));
    const replaced = new Set([...mapped.keys()].filter((name) => mapped.get(name) !== 'none'));
    const mutex = library.instantiated.has('mutex') && !mapped.has('mutex') && library.entities.get('mutex');
    if (!mutex || !options.variedDelays || options.top?.toLowerCase() === 'mutex') return replaced;
    const [inputs, outputs] = ['in', 'out'].map((mode) =>
      mutex.ports.flatMap((port) => (port.mode === mode ? port.name : [])),
    );
    if (!namesMutex(mutex.name, inputs, outputs)) return replaced;
    warnOfStandIn(this.design.sources, mutex);
    return replaced.add('mutex');
  }

  /** Declares the entity that the options name, or else all that nothing uses, for the top to be chosen from. */
  private declareTops(usedByVerilog: string[]): void {
    const { library, options, text } = this;
    this.top = options.top;
    if (options.top !== undefined) {
      if (text.definitions.has(options.top)) return;
      const [, name, architecture] = /^(.*?)(?:\((.*)\))?$/s.exec(options.top.toLowerCase()) ?? [];
      const found = library.find(name);
      if (!found)
        throw unknownName('entity or module', options.top, [...library.entities.keys(), ...text.definitions.keys()]);
      this.top = found.entity.name;
      this.declare(this.top, { ...found, architecture });
      return;
    }
    const used = new Set([...library.instantiated, ...usedByVerilog].map((name) => library.find(name)?.entity));
    const unused = [...library.entities.values()].filter(
      (entity) => !used.has(entity) && !text.definitions.has(entity.name),
    );
    const benches = unused.filter(({ ports }) => ports.length === 0).map(({ name }) => name);
    if (benches.length > 1)
      throw new InputError(`cannot choose among the benches ${benches.slice(0, 8).join(', ')}`, {
        remedy: 'name one with --top',
      });
    if (text.definitions.size + library.entities.size === 0)
      throw new InputError(`cannot find an entity in ${this.design.sources.fileNames.join(', ')}`);
    for (const entity of unused.length + text.definitions.size > 0
      ? unused
      : [...library.entities.values()].slice(-1)) {
      const configuration = [...library.configurations.values()].findLast((each) => each.entity === entity.name);
      this.declare(entity.name, { entity, configuration });
    }
  }

  private declare(name: string, choice: EntityChoice | undefined): void {
    if (!choice) return;
    const { at, generics, ports } = choice.entity;
    const module: Module = {
      kind: 'module',
      at,
      name,
      ports: ports.map((port) => ({ kind: 'name', at: port.at, name: port.name })),
      items: generics.map(
        (generic): Item => ({
          kind: 'parameter',
          at,
          name: generic.name,
          type: { ranges: [] },
          value: { kind: 'name', at, name },
          local: false,
        }),
      ),
      timescale: { unit: NANOSECOND, precision: this.precision },
      implicitNets: undefined,
      guest: { isStructure: this.library.structures.has(choice.entity.name) },
    };
    this.text.definitions.set(name, module);
    this.choices.set(module, choice);
  }

  private actualsOf({ at }: Module, overrides: Overrides, isTop: boolean): Actuals {
    const written = this.options.parameters ?? {};
    const names = isTop ? Object.keys(written) : [...overrides.keys()];
    return {
      at,
      generics: new Set(names.map((name) => name.toLowerCase())),
      generic(name, type) {
        const spelled = spelledIn(names, name) as string;
        const given = isTop ? undefined : overrides.get(spelled);
        const value = given ? genericOfConstant(type, given) : genericOfText(type, String(written[spelled]));
        return (
          value ??
          fail(
            given?.at ?? at,
            `cannot use the value for ${name} as ${type.name}`,
            type.kind === 'time' ? 'write a time as "2 ns"' : undefined,
          )
        );
      },
      portType: () => undefined,
    };
  }

  fill(body: Body, overrides: Overrides, definitions: Definitions, isTop: boolean): void {
    const { design, isMixed } = this;
    const { fourStates, options } = body.elaboration;
    const { variant } = this.elaborator.build(
      this.choices.get(body.module) as EntityChoice,
      this.actualsOf(body.module, overrides, isTop),
      true,
    );
    const [global] = design.globals.signals;
    if (global && !isTop) refuse(global.at, 'a signal of a package below a Verilog module');
    const flat = new Flat(variant, design.globals);
    if (!fourStates)
      for (const [scalar, { base }] of flat.types.entries())
        if (base === STD_ULOGIC && flat.initial[scalar] <= Logic.X) flat.initial[scalar] = Logic.ZERO;
    const gatesOnly = options.gatesOnly === true;
    this.maker ??=
      options.interpret === 'all' ? undefined : new GateMaker({ radix: fourStates ? 4 : 2, gatesOnly, isMixed });
    const island = new Island(flat, split(flat, this.maker, this.plans), body, isMixed);
    island.addPorts(isTop);
    island.addForeigners(definitions, this.spell);
    island.addGates();
    const drivenBits = island.addProcesses();
    if (gatesOnly) this.warnOfHiddenDelays(island);
    const placements = new Map<number, Placement>();
    const placed = (base: number) => placements.get(base) as Placement;
    body.guest = {
      drivenBits,
      hasProcesses: island.interpreted.length > 0 || drivenBits.length > 0 || variant.ports.length === 0,
      rails: island.rails,
      place: (placing) => placements.set(placing.base, place(island, placing, this.notes)),
      stimuli: (base) => stimuliOf(island, placed(base)),
      start: (base, world, network) =>
        new RunningIsland(island, placed(base), runOf(world, design.elaborating.reports), network).start(),
    };
  }

  private warnOfHiddenDelays({ interpreted }: Island): void {
    for (const { process, instance } of interpreted) {
      const { name, ports } = instance.variant;
      if (ports.length === 0 || process.usage.drives.size === 0) continue;
      const remedy = 'docs/reference/vhdl.md says which processes become gates; --cell puts in a built-in one';
      this.design.sources.warn(
        process.at,
        `this part of ${name} runs in the interpreter, so any delay in it stays as written`,
        remedy,
      );
    }
  }

  restart(): void {
    this.notes = new NetlistNotes();
  }
}

/** Reads VHDL files, in any order, with any Verilog files that they use or are used by. */
export async function readVhdl(
  files: readonly SourceInput[],
  verilog: readonly SourceInput[] = [],
  options: VerilogOptions = {},
): Promise<VerilogDesign> {
  const told = new Set<string>();
  const warn: VerilogOptions['warn'] = (warning) => {
    const key = JSON.stringify(warning);
    if (!told.has(key)) options.warn?.(warning);
    told.add(key);
  };
  for (let precision = PICOSECOND; ; ) {
    const made: Vhdl[] = [];
    const invite = (text: SourceText, sources: Sources) =>
      made[made.push(new Vhdl(files, text, sources, options, precision)) - 1];
    try {
      const design = await readVerilog(verilog, { ...options, warn }, invite);
      return { ...design, netlist: made[0].notes.applyTo(design.netlist) };
    } catch (error) {
      if (!(error instanceof NeedsFinerTicks)) throw error;
      ({ precision } = error);
    }
  }
}
