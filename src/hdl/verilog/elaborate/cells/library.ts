// Gives each Liberty cell that a design uses a module: one made from the library, or the user's own with its delays replaced.
import { type Cell, defineCell, isClockGate, MAX_TABLE_BITS } from '../../../../netlist/cell.ts';
import { findCell, type OwnGates } from '../../../../netlist/library.ts';
import type { Warn } from '../../../../support/diagnostic.ts';
import type { CellLibrary } from '../../../../technology/cell-library.ts';
import { behaviourOf, clockPinOf } from '../../../../technology/liberty/behaviour.ts';
import type { LibraryCell, LibraryPin } from '../../../../technology/liberty/model.ts';
import { fail, type Position, type Sources } from '../../../sources.ts';
import { parseFiles } from '../../parse/index.ts';
import { integerLiteral } from '../../parse/literal.ts';
import type { GenerateBlock, Instantiation, Item, Module, Primitive, SourceText } from '../../syntax.ts';
import type { BuiltIn, LibraryHooks } from '../model/cells.ts';

const SUPPLY = /^(v(dd|ss|cc|pwr|gnd|pb|nb|pw|nw|bn|bp)|gnd)[a-z]?\d?$/i;

const escaped = (name: string) => `\\${name} `;
const listed = (names: readonly string[]) => names.map(escaped).join(', ');

export class LibraryCells implements LibraryHooks {
  readonly gates = new Map<string, BuiltIn>();
  /** The cells whose modules are made here, and so have no ports for supplies. */
  private readonly made = new Map<string, LibraryCell>();
  private readonly dropped = new Map<Position, string>();
  private readonly signalsOf = new WeakMap<readonly string[], { names: string[]; places: number[] }>();

  /** The cells that `mapped` names are the built-in ones that the user asked for. */
  constructor(
    private readonly library: CellLibrary,
    private readonly text: SourceText,
    private readonly sources: Sources,
    mapped: Readonly<Record<string, string>> = {},
    private readonly technology?: OwnGates,
  ) {
    const used = [...text.instantiated].flatMap((name) =>
      Object.hasOwn(mapped, name) ? [] : (library.cells.get(name) ?? []),
    );
    // One cell's model may use another's, and must get that as it was written.
    const written = new Map(text.definitions);
    for (const cell of used) {
      const own = written.get(cell.name);
      const floats = cell.outputs.some(({ threeState }) => threeState !== undefined);
      if (own && (cell.hasBuses || cell.inputs.length + 2 > MAX_TABLE_BITS)) {
        sources.warn(
          own.at,
          `${cell.name} keeps its own delays, because it has buses or over ${MAX_TABLE_BITS - 2} inputs`,
        );
      } else if (own && !floats) this.retime(cell, own, written);
      else if (!this.isBuiltIn(cell)) this.make(cell);
    }
  }

  prepare(instance: Instantiation): Instantiation | undefined {
    const { type, names, values, at } = instance;
    const cell = this.made.get(type);
    if (instance.isGate || (!cell && this.text.definitions.has(type))) return instance;
    const signals = names && this.signalsAmong(names, cell);
    const connected = signals ? signals.places.map((place) => values[place]) : values;
    if (!instance.wildcard && !connected.some(Boolean)) {
      this.dropped.set(at, type);
      return undefined;
    }
    return this.library.cells.has(type) && signals && signals.names.length < names.length
      ? { ...instance, names: signals.names, values: connected }
      : instance;
  }

  /** Tells how many cells were dropped. */
  report(warn?: Warn): void {
    if (this.dropped.size === 0) return;
    const types = [...new Set(this.dropped.values())];
    const some = `${types.slice(0, 6).join(', ')}${types.length > 6 ? ' and others' : ''}`;
    const count = `${this.dropped.size} ${this.dropped.size === 1 ? 'cell' : 'cells'}`;
    warn?.({ severity: 'warning', message: `dropped ${count} with no connected pin: ${some}` });
  }

  private signalsAmong(names: readonly string[], cell: LibraryCell | undefined) {
    let signals = this.signalsOf.get(names);
    if (!signals) {
      const pins = [...(cell?.inputs ?? []), ...(cell?.outputs ?? [])].map(({ name }) => name);
      const isSignal = (name: string) => pins.includes(name) || !(SUPPLY.test(name) || cell?.portNames.includes(name));
      const places = [...names.keys()].filter((place) => isSignal(names[place]));
      signals = { places, names: places.map((place) => names[place]) };
      this.signalsOf.set(names, signals);
    }
    return signals;
  }

  /** Whether it is a built-in cell by name, pins and function. Instances then connect to it as they always do. */
  private isBuiltIn(cell: LibraryCell): boolean {
    const builtIn = findCell(cell.name, this.technology);
    const binding = builtIn?.name === cell.name ? this.library.bind(builtIn) : undefined;
    const hasItsPins = binding?.pins.every((pin, index) => pin?.name === builtIn?.pins[index]);
    const outputs = builtIn?.clockPin === undefined ? ['Z'] : ['Z', 'Q'];
    return binding?.source === cell && hasItsPins === true && outputs.includes(binding.output.name);
  }

  private parse(name: string, ports: readonly string[], body: readonly string[]): Module {
    const text = `\`timescale 1ps / 1ps\nmodule ${escaped(name)}(${listed(ports)});\n${body.join('\n')}\nendmodule`;
    const parsed = parseFiles([{ name: `the library's ${name}`, text }], this.sources, {});
    return parsed.definitions.get(name) as Module;
  }

  /** An instance of a gate that only this class can name. */
  private gate(cell: Cell, output: string, inputs: readonly string[], initial = 0): string {
    const type = `${cell.name}/${output}`;
    this.gates.set(type, { cell, pins: ['Z', ...cell.pins], outputs: 1, initial });
    return `${escaped(type)}(${listed([output, ...inputs])});`;
  }

  private make(cell: LibraryCell): void {
    const [inputs, outputs] = [cell.inputs, cell.outputs].map((pins) => pins.map(({ name }) => name));
    const ports = cell.portNames.filter((name) => inputs.includes(name) || outputs.includes(name));
    const declared = ports.map((name) => `${inputs.includes(name) ? 'input' : 'output'} ${escaped(name)};`);
    let module: Module;
    try {
      module = this.parse(cell.name, ports, [
        ...declared,
        ...cell.outputs.flatMap((output) => this.drivers(cell, output)),
      ]);
      if (cell.hasBuses) behaviourOf(cell, cell.outputs[0]);
    } catch (refusal) {
      module = { ...this.parse(cell.name, ports, declared), refusal: refusal as Error };
    }
    if (cell.inputs.length > 0 && cell.outputs.some(({ timings }) => timings.length === 0)) {
      this.sources.warn(module.at, `the library gives ${cell.name} no delay`, 'it takes one tick');
    }
    this.text.definitions.set(cell.name, module);
    this.made.set(cell.name, cell);
  }

  private drivers(cell: LibraryCell, output: LibraryPin): string[] {
    const { name, threeState } = output;
    const data = this.library.behaviour(cell, output) ?? behaviourOf(cell, output);
    if (threeState === undefined) return [this.gate(data.cell, name, data.cell.pins, data.initial)];
    const enable = behaviourOf(cell, output, { operator: '!', of: threeState }).cell;
    const wires = [`${name}$data`, `${name}$enable`];
    return [
      `wire ${listed(wires)};`,
      this.gate({ ...data.cell, liberty: { output: name, role: 'data' } }, wires[0], enable.pins, data.initial),
      this.gate({ ...enable, liberty: { output: name, role: 'enable' } }, wires[1], enable.pins),
      `bufif1 (${listed([name, ...wires])});`,
    ];
  }

  /** The user's model loses its delays, and a follower behind each output has the library's. */
  private retime(cell: LibraryCell, own: Module | Primitive, written: SourceText['definitions']): void {
    const ports = own.ports.map(({ name }) => name);
    const missing = [...cell.inputs, ...cell.outputs].find(({ name }) => !ports.includes(name));
    if (missing)
      fail(own.at, `cannot time ${cell.name} because it lacks the port ${missing.name} that its library gives it`);
    const model = this.withoutDelays(own.kind === 'module' ? own : this.wrapped(own), written);
    const timed = new Map(cell.outputs.map(({ name }) => [name, `${name}$timed`]));
    const followers = cell.outputs.flatMap((output) => {
      const [follower, late] = [this.followerOf(cell, output), timed.get(output.name) as string];
      return [`output ${escaped(late)};`, this.gate(follower, late, [...follower.pins.slice(0, -1), output.name])];
    });
    const added = this.parse(cell.name, [...timed.values()], followers);
    this.text.definitions.set(cell.name, {
      ...model,
      ports: model.ports.map((port) => ({
        ...port,
        of: added.ports.find(({ name }) => name === timed.get(port.name)) ?? port.of,
      })),
      items: [...model.items, ...added.items],
    });
  }

  private followerOf(source: LibraryCell, output: LibraryPin): Cell {
    const pins = [...source.inputs.map(({ name }) => name), 'model'];
    const logic = this.library.behaviour(source, output)?.cell;
    // The clock passes through a clock gate, so its follower is no register.
    const clockPin = logic && isClockGate(logic) ? undefined : clockPinOf(source);
    const cell = defineCell(source.name, pins, (inputs) => inputs >> source.inputs.length, {
      clockPin,
    });
    return { ...cell, holdsState: logic?.holdsState ?? false, liberty: { output: output.name, role: 'follower' } };
  }

  private wrapped(primitive: Primitive): Module {
    const ports = primitive.ports.map(({ name }) => name);
    const declared = ports.map((name, place) => `${place === 0 ? 'output' : 'input'} ${escaped(name)};`);
    return this.parse(primitive.name, ports, [...declared, `${escaped(primitive.name)}(${listed(ports)});`]);
  }

  /** A copy in which, as in all that it uses, every delay is zero. */
  private withoutDelays(module: Module, written: SourceText['definitions']): Module {
    const { definitions, instantiated } = this.text;
    const instant = (instance: Instantiation): Instantiation => {
      const inner = instance.isGate ? undefined : written.get(instance.type);
      if (!inner) return { ...instance, parameters: { values: [integerLiteral(instance.at, 0n)] } };
      const type = `${inner.name}$instant`;
      if (!instantiated.has(type)) {
        instantiated.add(type);
        definitions.set(type, {
          ...(inner.kind === 'module' ? this.withoutDelays(inner, written) : inner),
          name: type,
        });
      }
      return { ...instance, type };
    };
    const inBlock = (block: GenerateBlock): GenerateBlock => ({ ...block, items: inItems(block.items) });
    const inItems = (items: readonly Item[]): Item[] =>
      items.flatMap((item): Item | Item[] => {
        if (item.kind === 'path' || item.kind === 'timing-check') return [];
        if (item.kind === 'generate-loop') return { ...item, block: inBlock(item.block) };
        if (item.kind === 'generate-choice')
          return { ...item, arms: item.arms.map((arm) => ({ ...arm, body: inBlock(arm.body) })) };
        return item.kind === 'instance' ? instant(item) : item;
      });
    return { ...module, items: inItems(module.items), timescale: { ...module.timescale, isInstant: true } };
  }
}
