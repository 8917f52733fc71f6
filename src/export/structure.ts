import type { Cell } from '../netlist/cell.ts';
import { cellNames, findCell } from '../netlist/library.ts';
import { macroPins } from '../netlist/macros.ts';
import { pathOf } from '../netlist/names.ts';
import { cellAt, inputsOf, type Net, type Netlist, NO_CELL, type ScopeId } from '../netlist/netlist.ts';
import { type CellModel, isStorage } from './cells.ts';
import { type Declared, Hierarchy, type Module, type Wire } from './hierarchy.ts';
import { type MacroInstance, type MacroOptions, macroInstances } from './macro-instances.ts';
import { type Pinout, pinoutOf } from './ports.ts';
import { identifier, Namespace, plainName, range, timescale, wrapList } from './text.ts';

export interface StructureOptions extends MacroOptions {
  /** One module of single-bit wires, named by their paths. */
  flat?: boolean;
  /** A gate's rise and fall delay in ticks. Without it, the cells keep their defaults. */
  delaysOf?: (gate: Net) => readonly [number, number];
  /** Lines of the comment at the top. */
  about?: readonly string[];
}

export type UsedCell = Pick<CellModel, 'cell' | 'name' | 'initial'>;

const MACRO_TYPES = ['NCL_RAM', 'SYNC_RAM', 'MUTEX'];

const sortKey = ({ name, scope, nets }: Wire) =>
  scope === undefined ? `~${String(nets[0]).padStart(10)}` : `${scope} ${name}`;

/** Named wires first, so that the rails of a bus stand together. */
function wiresInOrder(module: Module): [Wire, Declared][] {
  const keyed = Array.from(module.wires, (entry) => ({ key: sortKey(entry[0]), entry }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ entry }) => entry);
}

/** A netlist as structural Verilog. */
export class Structure {
  readonly pinout: Pinout;
  readonly instances: readonly MacroInstance[];
  /** The names of modules. */
  readonly names = new Namespace([...MACRO_TYPES, ...cellNames().flatMap((name) => [name, `${name}_table`])]);
  readonly topName: string;

  private readonly hierarchy: Hierarchy;
  private readonly used = new Map<Cell, UsedCell[]>();
  private readonly gates: Net[][];
  private readonly children: ScopeId[][];
  /** A child's instance is written last, once every wire has found its way. */
  private readonly bodies = new Map<Module, (string | (() => string))[]>();
  private readonly types = new Map<Module, string>();

  constructor(
    private readonly netlist: Netlist,
    private readonly options: StructureOptions = {},
  ) {
    this.pinout = pinoutOf(netlist);
    this.instances = macroInstances(netlist, options);
    this.topName = this.names.take(netlist.name);
    const homes = new Map(this.instances.flatMap(({ macros, scope }) => macros.map((macro) => [macro, scope])));
    this.hierarchy = new Hierarchy(netlist, this.pinout.pins, (macro) => homes.get(macro) ?? 0, options.flat ?? false);
    this.gates = netlist.scopes.map(() => []);
    this.children = netlist.scopes.map(() => []);
    for (const [id, { parent }] of netlist.scopes.entries()) this.children[parent]?.push(id);
    for (let net = 0; net < netlist.netCount; net++) {
      if (netlist.cellOf[net] !== NO_CELL) this.gates[netlist.scopeOf[net]].push(net);
    }
    this.writeModule(this.hierarchy.top, this.topName);
    this.tieLooseNets();
    this.hierarchy.leadTheRest();
  }

  get cells(): UsedCell[] {
    return [...this.used.values()].flatMap((variants) => variants.filter(Boolean));
  }

  *text(): Generator<string> {
    for (const line of this.options.about ?? []) yield `// ${line.replace(/[^ -~]/g, '?')}\n`;
    yield timescale(this.netlist.tickFs);
    for (const [module, body] of this.bodies) {
      yield `\nmodule ${identifier(this.types.get(module) ?? '')} (\n${this.portList(module).join(',\n')}\n);\n`;
      yield* this.declarations(module);
      for (const piece of body) yield typeof piece === 'string' ? piece : piece();
      yield 'endmodule\n';
    }
  }

  private writeModule(module: Module, type: string): void {
    const body: (string | (() => string))[] = [];
    this.types.set(module, type);
    this.bodies.set(module, body);
    for (const { name, direction, nets } of module.aliases) {
      const head = direction ? `assign ${name}` : `wire ${range(nets.length)}${name}`;
      body.push(this.concatenation('  ', `${head} = `, this.hierarchy.parts(module, nets), ';'));
    }
    this.writeScope(module.scope, '  ', module.names, (piece) => body.push(piece));
  }

  private concatenation(indent: string, head: string, parts: readonly string[], tail: string): string {
    return parts.length > 1 ? wrapList(indent, `${head}{`, parts, `}${tail}`) : wrapList(indent, head, parts, tail);
  }

  private writeScope(scope: ScopeId, indent: string, names: Namespace, add: (piece: string | (() => string)) => void) {
    const { netlist, hierarchy } = this;
    const module = hierarchy.moduleOf[scope];
    const instances = this.instances.filter((instance) => instance.scope === scope);
    if (this.options.flat && this.gates[scope].length + instances.length > 0) {
      add(`\n  // ${plainName(pathOf(netlist, scope) || netlist.name)}\n`);
    }
    for (const gate of this.gates[scope]) add(indent + this.gateLine(gate, module, names));
    for (const instance of instances) add(this.macroLines(instance, module, indent, names));
    for (const child of this.children[scope]) {
      const inner = hierarchy.moduleOf[child];
      if (this.options.flat) this.writeScope(child, indent, names, add);
      else if (inner !== module) {
        const name = names.identifier(netlist.scopes[child].name);
        const type = this.names.take(`${this.topName}_${pathOf(netlist, child).replace(/\W+/g, '_')}`);
        add(() => wrapList(indent, `${identifier(type)} ${name} (`, this.connections(inner), ');'));
        this.writeModule(inner, type);
      } else if (this.holdsAnything(child)) {
        add(`${indent}if (1) begin : ${names.identifier(netlist.scopes[child].name)}\n`);
        // Instances take their names from the module's, so that none hides a wire.
        this.writeScope(child, `${indent}  `, names, add);
        add(`${indent}end\n`);
      }
    }
  }

  private holdsAnything(scope: ScopeId): boolean {
    const hasOwn = this.gates[scope].length > 0 || this.instances.some((instance) => instance.scope === scope);
    return hasOwn || this.children[scope].some((child) => this.holdsAnything(child));
  }

  private modelOf(gate: Net): UsedCell {
    const cell = cellAt(this.netlist, gate) as Cell;
    const initial = isStorage(cell) ? this.netlist.initial[gate] : 0;
    const variants = this.used.get(cell) ?? [];
    this.used.set(cell, variants);
    if (!variants[initial]) {
      const isBuiltIn = initial === 0 && findCell(cell.name) === cell;
      const name = isBuiltIn ? cell.name : this.names.take(initial ? `${cell.name}_from${initial}` : cell.name);
      variants[initial] = { cell, name, initial };
    }
    return variants[initial];
  }

  private gateLine(gate: Net, module: Module, names: Namespace): string {
    const { netlist, hierarchy } = this;
    const pins = [gate, ...inputsOf(netlist, gate)].map((net) => hierarchy.bit(module, net));
    const delays = pins.length > 1 ? this.options.delaysOf?.(gate) : undefined;
    const name = names.identifier((!this.options.flat && netlist.instanceNames[gate]) || `g${gate}`);
    return `${identifier(this.modelOf(gate).name)} ${delays ? `#(${delays.join(', ')}) ` : ''}${name} (${pins.join(', ')});\n`;
  }

  private macroLines(
    { type, name, parameters, pins }: MacroInstance,
    module: Module,
    indent: string,
    names: Namespace,
  ) {
    const given = Object.entries(parameters).flatMap(([key, value]) =>
      typeof value === 'object' ? `.${key}({${value.join()}})`.split(',') : [`.${key}(${value})`],
    );
    const head = given.length > 0 ? wrapList(indent, `${type} #(`, given, ')').trimEnd() : indent + type;
    const connections = Object.entries(pins).map(([pin, nets], i, all) => {
      const tail = i < all.length - 1 ? '),' : ')';
      return this.concatenation(`${indent}  `, `.${pin}(`, this.hierarchy.parts(module, nets), tail);
    });
    return `${head} ${names.identifier(name)} (\n${connections.join('')}${indent});\n`;
  }

  /** A net that nothing drives keeps the level that it starts with. */
  private tieLooseNets(): void {
    const { netlist, hierarchy } = this;
    const driven = new Set([
      ...this.pinout.pins.flatMap(({ direction, nets }) => (direction === 'input' ? nets : [])),
      ...netlist.macros.flatMap((macro) => macroPins(macro).outputs),
    ]);
    for (let net = 0; net < netlist.netCount; net++) {
      if (netlist.cellOf[net] !== NO_CELL || driven.has(net)) continue;
      const module = hierarchy.moduleOf[netlist.scopeOf[net]];
      this.bodies.get(module)?.push(`  assign ${hierarchy.bit(module, net)} = 1'b${netlist.initial[net]};\n`);
    }
  }

  private portsOf(module: Module) {
    const ports = wiresInOrder(module).filter(([, { direction }]) => direction);
    return ['input', 'output'].flatMap((side) => ports.filter(([, { direction }]) => direction === side));
  }

  private portList(module: Module): string[] {
    const ports = module.parent
      ? this.portsOf(module).map(([{ nets }, { name, direction }]) => ({ name, direction, width: nets.length }))
      : this.hierarchy.ports.map(({ name, pin }) => ({ name, direction: pin.direction, width: pin.nets.length }));
    const runs: { head: string; names: string[] }[] = [];
    for (const { name, direction, width } of ports) {
      const head = `${direction} ${range(width)}`;
      if (runs.at(-1)?.head !== head) runs.push({ head, names: [] });
      runs[runs.length - 1].names.push(name);
    }
    return runs.map(({ head, names }) => wrapList('  ', head, names, '').slice(0, -1));
  }

  private connections(module: Module): string[] {
    return this.portsOf(module).map(([wire, { name }]) => `.${name}(${module.parent?.wires.get(wire)?.name})`);
  }

  private *declarations(module: Module): Generator<string> {
    const byWidth = new Map<number, string[]>();
    for (const [{ nets }, { name, direction }] of wiresInOrder(module)) {
      if (direction) continue;
      if (!byWidth.has(nets.length)) byWidth.set(nets.length, []);
      byWidth.get(nets.length)?.push(name);
    }
    for (const [width, names] of [...byWidth].sort(([a], [b]) => b - a)) {
      // Some parsers take time quadratic in the length of a list.
      for (let i = 0; i < names.length; i += 100)
        yield wrapList('  ', `wire ${range(width)}`, names.slice(i, i + 100), ';');
    }
    if (byWidth.size > 0) yield '\n';
  }
}
