import { type Macro, macroPins } from '../netlist/macros.ts';
import { anonymousName, hasName, netName } from '../netlist/names.ts';
import type { Net, Netlist, ScopeId, Signal } from '../netlist/netlist.ts';
import type { Pin } from './ports.ts';
import { Namespace } from './text.ts';

/** Nets that are declared together, and are all driven from one module. Each net is in exactly one. */
export interface Wire {
  readonly name: string;
  /** The scope that knows it by `name` alone. Absent for one that has that name everywhere. */
  readonly scope?: ScopeId;
  readonly nets: readonly Net[];
  readonly driver: Module;
}

export interface Declared {
  readonly name: string;
  direction?: Pin['direction'];
}

export class Module {
  readonly names = new Namespace();
  readonly wires = new Map<Wire, Declared>();
  /** Second names for nets. */
  readonly aliases: (Declared & { nets: readonly Net[] })[] = [];

  constructor(
    readonly scope: ScopeId,
    readonly parent?: Module,
  ) {}
}

/**
 * Turns scopes into modules, and leads each wire through the ports between its driver and its readers. A scope with
 * no named signal, such as a register's gates, stays in its parent's module.
 */
export class Hierarchy {
  readonly top = new Module(0);
  /** For each scope, the module that holds its gates. */
  readonly moduleOf: Module[] = [this.top];
  /** The top's ports, in order. */
  readonly ports: { name: string; pin: Pin }[] = [];

  private readonly wireOf: (Wire | undefined)[];
  private readonly positionOf: Int32Array;
  private readonly driverScope: Int32Array;
  /** Wires that have their name in a module, but no way to their driver yet. */
  private readonly unled = new Map<Declared, { wire: Wire; module: Module }>();

  /** `homeOf` gives the scope in which a macro's instance stands. */
  constructor(
    private readonly netlist: Netlist,
    pins: readonly Pin[],
    homeOf: (macro: Macro) => ScopeId,
    private readonly flat: boolean,
  ) {
    this.wireOf = new Array(netlist.netCount);
    this.positionOf = new Int32Array(netlist.netCount);
    this.driverScope = netlist.scopeOf.slice();
    for (const macro of netlist.macros)
      for (const net of macroPins(macro).outputs) this.driverScope[net] = homeOf(macro);
    for (const { direction, nets } of pins)
      if (direction === 'input') for (const net of nets) this.driverScope[net] = 0;

    const portKeys = new Set(pins.map(({ nets }) => nets.join()));
    const isPort = ({ nets, name }: Signal) =>
      portKeys.has(nets.join()) && pins.some((pin) => pin.nets[0] === nets[0] && pin.name.endsWith(name));
    const signals = flat ? [] : netlist.signals.filter((signal) => signal.nets.length > 0 && !isPort(signal));
    this.makeModules(signals);
    const names = new Map<Pin, string>();
    for (const direction of ['input', 'output'] as const) {
      for (const pin of pins.filter((pin) => pin.direction === direction)) {
        names.set(pin, this.declare({ scope: 0, name: pin.name, nets: pin.nets }, pin));
      }
    }
    for (const pin of pins) this.ports.push({ name: names.get(pin) as string, pin });
    for (const signal of signals) this.declare(signal);
  }

  /** One net, as a module writes it. */
  bit(module: Module, net: Net): string {
    const wire = this.wireOf[net] ?? this.looseWire(net);
    const { name } = this.lead(wire, module);
    return wire.nets.length > 1 ? `${name}[${this.positionOf[net]}]` : name;
  }

  /** The parts of a concatenation of nets, the last net first. An absent net is 0. */
  parts(module: Module, nets: readonly (Net | undefined)[]): string[] {
    const parts: string[] = [];
    for (let start = 0, end = 1; start < nets.length; start = end++) {
      const first = nets[start];
      const wire = first === undefined ? undefined : (this.wireOf[first] ?? this.looseWire(first));
      const low = this.positionOf[first ?? 0];
      const continues = (i: number) =>
        wire ? nets[i] !== undefined && nets[i] === wire.nets[low + i - start] : nets[i] === undefined;
      while (end < nets.length && continues(end)) end++;
      const width = end - start;
      const select = width === 1 ? `[${low}]` : `[${low + width - 1}:${low}]`;
      parts.push(wire ? this.lead(wire, module).name + (width === wire.nets.length ? '' : select) : `${width}'b0`);
    }
    return parts.reverse();
  }

  /** What a module calls a wire, which is brought there if it is not there yet. */
  lead(wire: Wire, module: Module): Declared {
    const declared = module.wires.get(wire) ?? { name: module.names.identifier(this.nameIn(module, wire)) };
    if (!module.wires.has(wire)) module.wires.set(wire, declared);
    else if (!this.unled.delete(declared)) return declared;
    let child: Module | undefined = wire.driver;
    if (child === module) return declared;
    while (child && child.parent !== module) child = child.parent;
    if (child) this.lead(wire, child).direction = 'output';
    else if (module.parent) {
      declared.direction = 'input';
      this.lead(wire, module.parent);
    }
    return declared;
  }

  /** Connects the wires that are declared and that no gate of their module has asked for. */
  leadTheRest(): void {
    for (const { wire, module } of this.unled.values()) this.lead(wire, module);
  }

  private makeModules(signals: readonly Signal[]): void {
    const { scopes } = this.netlist;
    const isNamed = new Uint8Array(scopes.length);
    for (const { scope } of signals) for (let id = scope; id > 0; id = scopes[id].parent) isNamed[id] = 1;
    for (let id = 1; id < scopes.length; id++) {
      const outer = this.moduleOf[scopes[id].parent];
      this.moduleOf.push(isNamed[id] ? new Module(id, outer) : outer);
    }
  }

  private driverOf(net: Net): Module {
    return this.moduleOf[this.driverScope[net]];
  }

  /** Makes a signal the wire of its nets if it can be, and else a second name for them. */
  private declare({ scope, name, nets }: Signal, { direction, innerName }: Partial<Pin> = {}): string {
    const module = this.moduleOf[scope];
    const declared = { name: module.names.identifier(name), direction };
    const driver = this.driverOf(nets[0]);
    const isFree = nets.every((net) => !this.wireOf[net] && this.driverOf(net) === driver);
    if (!isFree || new Set(nets).size < nets.length || (this.flat && direction === 'output')) {
      module.aliases.push({ ...declared, nets });
    } else {
      const wire = this.addWire({ name: innerName ?? name, scope, nets, driver });
      module.wires.set(wire, declared);
      this.unled.set(declared, { wire, module });
    }
    return declared.name;
  }

  private looseWire(net: Net): Wire {
    const name = this.flat && hasName(this.netlist, net) ? netName(this.netlist, net) : anonymousName(net);
    return this.addWire({ name, nets: [net], driver: this.driverOf(net) });
  }

  private addWire(wire: Wire): Wire {
    for (const [position, net] of wire.nets.entries()) {
      this.wireOf[net] = wire;
      this.positionOf[net] = position;
    }
    return wire;
  }

  /** A wire's name, after the part of its path that the module does not share. */
  private nameIn(module: Module, { name, scope = 0 }: Wire): string {
    const { scopes } = this.netlist;
    const shared = new Set([0]);
    for (let id = module.scope; id > 0; id = scopes[id].parent) shared.add(id);
    const parts = [name];
    for (let id = scope; !shared.has(id); id = scopes[id].parent) parts.unshift(scopes[id].name);
    return parts.join('_');
  }
}
